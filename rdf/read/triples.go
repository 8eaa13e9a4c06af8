package read

import "example.com/trialdb/rdf/internal/lex"

// triples gathers what one goroutine parses of an RDF file, and sends it on in parts.
type triples struct {
	to      *job
	out     *part
	graph   []byte // the key of the graph being read; empty for the default one
	blanks  blankScope
	unnamed int64             // how many nodes have had no label
	renamed map[string]string // the nodes whose labels Turtle could not spell
}

func (j *job) newTriples() (triples, error) {
	out, err := j.take()
	return triples{to: j, out: out, blanks: newBlankScope(j.Scope), renamed: map[string]string{}}, err
}

// add adds a triple of keys, which it does not keep.
func (t *triples) add(subject, predicate, object string) (err error) {
	out := t.out
	out.Keys = append(out.Keys, subject...)
	out.end()
	out.Keys = append(out.Keys, predicate...)
	out.end()
	out.Keys = append(out.Keys, object...)
	out.end()
	if len(t.graph) > 0 {
		out.intoGraph(t.graph)
	}
	if len(out.Keys)+len(out.quads.Keys) >= t.to.chunk {
		t.to.send(out)
		t.out, err = t.to.take()
	}
	return err
}

// fresh returns the key of a new blank node.
func (t *triples) fresh() string {
	t.unnamed++
	return string(t.blanks.appendUnnamed(nil, t.unnamed))
}

// labelled returns the key of the blank node with a label, which may be any text.
func (t *triples) labelled(label string) string {
	if label != "" && lex.NameLen(label, lex.Start) == len(label) {
		return string(t.blanks.appendLabelled(nil, label))
	}
	if t.renamed[label] == "" {
		t.renamed[label] = t.fresh()
	}
	return t.renamed[label]
}

// list builds an RDF collection, a member at a time.
type list struct {
	*triples
	first, last string // the keys of cells
}

func (l *list) append(member string) error {
	cell := l.fresh()
	if l.first == "" {
		l.first = cell
	} else if err := l.add(l.last, rdfRest, cell); err != nil {
		return err
	}
	l.last = cell
	return l.add(cell, rdfFirst, member)
}

// close ends the collection, and returns its key.
func (l *list) close() (string, error) {
	if l.first == "" {
		return rdfNil, nil
	}
	return l.first, l.add(l.last, rdfRest, rdfNil)
}

// notePrefix reports a prefix, unless Turtle could not declare it.
func (j *job) notePrefix(prefix, namespace string) {
	if _, bad := checkedIRI(namespace); bad != nil || lex.SchemeLen(namespace) == 0 || lex.NameLen(prefix, lex.Letter) != len(prefix) {
		return
	}
	if j.report.Prefixes == nil {
		j.report.Prefixes = map[string]string{}
	}
	j.report.Prefixes[prefix] = namespace
}

package results

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/scan"
)

// statements is the layout of the RDF formats. Turtle and TriG share a subject or
// a predicate with the row before, so sorted rows give the shortest text.
type statements struct {
	format Format
	cells  *cells
	arity  int
	// What is open in Turtle and TriG; 0 for nothing.
	graph, subject, predicate uint32

	prefixes map[string]string // by namespace
	used     map[string]bool   // the namespaces spelled so far
}

func newStatements(format Format, term resolver, opts Options) (*statements, error) {
	s := &statements{format: format, arity: len(opts.Columns)}
	if s.arity != 3 && (s.arity != 4 || !format.HasGraphs()) {
		return nil, unwritableError(fmt.Sprintf("the format %s holds rows of 3 columns, and these have %d; tsv holds any rows", format, s.arity))
	}
	if format == NTriples || format == NQuads {
		s.cells = newCells(term, appendInFull)
		return s, nil
	}
	s.cells, s.prefixes, s.used = newCells(term, s.appendShort), map[string]string{}, map[string]bool{}
	declared := scan.Standard()
	maps.Copy(declared, opts.Prefixes)
	for _, prefix := range slices.Sorted(maps.Keys(declared)) {
		namespace := declared[prefix]
		if _, taken := s.prefixes[namespace]; !taken && isPrefix(prefix) && unfitForRDF(rdf.IRI(namespace)) == "" {
			s.prefixes[namespace] = prefix
		}
	}
	return s, nil
}

// isPrefix reports whether Turtle can declare a prefix.
func isPrefix(prefix string) bool {
	s := scan.New(&scan.Source{Text: "PREFIX " + prefix + ": <>"}, scan.Options{Dialect: scan.Turtle})
	err := s.Prologue()
	_, declared := s.Declared()[prefix]
	return err == nil && declared
}

// appendInFull spells a term as N-Triples does, which has no bare numbers.
func appendInFull(buf []byte, term rdf.Term) []byte {
	start := len(buf)
	if buf = term.Append(buf); term.Kind() == rdf.KindLiteral && buf[start] != '"' {
		return rdf.IRI(term.Datatype()).Append(append(appendQuoted(buf[:start], term.Value()), "^^"...))
	}
	return buf
}

// appendShort spells a term with a prefix, if one names its IRI up to the last /, # or colon.
func (s *statements) appendShort(buf []byte, term rdf.Term) []byte {
	start, iri := len(buf), ownIRI(term)
	cut := strings.LastIndexAny(iri, "/#:") + 1
	prefix, known := s.prefixes[iri[:cut]]
	if !known || !scan.IsLocalName(iri[cut:]) {
		return term.Append(buf)
	}
	if term.Kind() == rdf.KindLiteral {
		if buf = term.Append(buf); buf[len(buf)-1] != '>' {
			return buf
		}
		buf = append(appendQuoted(buf[:start], term.Value()), "^^"...)
	}
	s.used[iri[:cut]] = true
	return append(append(append(buf, prefix...), ':'), iri[cut:]...)
}

// head declares the prefixes: those in use if all the text is known, else every one.
func (s *statements) head(whole bool) []byte {
	var lines []string
	for namespace, prefix := range s.prefixes {
		if !whole || s.used[namespace] {
			lines = append(lines, "@prefix "+prefix+": "+rdf.IRI(namespace).String()+" .\n")
		}
	}
	if slices.Sort(lines); len(lines) > 0 {
		lines = append(lines, "\n")
	}
	return []byte(strings.Join(lines, ""))
}

// A position is a place in a statement, named as a message names it.
type position string

const (
	asGraph     position = "a graph's name must be an IRI or a blank node"
	asSubject   position = "a subject must be an IRI or a blank node"
	asPredicate position = "a predicate must be an IRI"
	asObject    position = "a triple must have an object"
)

// put appends a term, and then some text. The first byte of its spelling tells its kind.
func (s *statements) put(buf []byte, id uint32, at position, then string) ([]byte, error) {
	start := len(buf)
	buf, err := s.cells.append(buf, id)
	if err != nil {
		return nil, err
	}
	var term rdf.Term
	if id != 0 {
		c := buf[start]
		if literal := c == '"' || c == '-' || c-'0' <= 9; c == '<' || at == asObject || !literal && (c != '_' || at != asPredicate) {
			return append(buf, then...), nil
		}
		if term, err = s.cells.term(id); err != nil {
			return nil, err
		}
	}
	return nil, refuse(s.format, term, "in RDF "+string(at)+anyTerm)
}

func (s *statements) rows(buf []byte, ids []uint32) (_ []byte, n int, err error) {
	for ; len(ids) > 0 && (n == 0 || len(buf) < flushAt); ids, n = ids[s.arity:], n+1 {
		graph, triple := uint32(0), [3]uint32(ids[s.arity-3:])
		if s.arity == 4 {
			graph = ids[0]
		}
		if s.prefixes == nil {
			buf, err = s.line(buf, graph, triple)
		} else {
			buf, err = s.nested(buf, graph, triple)
		}
		if err != nil {
			return nil, 0, err
		}
	}
	return buf, n, nil
}

func (s *statements) line(buf []byte, graph uint32, triple [3]uint32) (_ []byte, err error) {
	for i, at := range [...]position{asSubject, asPredicate, asObject} {
		if buf, err = s.put(buf, triple[i], at, " "); err != nil {
			return nil, err
		}
	}
	if graph != 0 {
		buf, err = s.put(buf, graph, asGraph, " ")
	}
	return append(buf, ".\n"...), err
}

func (s *statements) nested(buf []byte, graph uint32, triple [3]uint32) (_ []byte, err error) {
	if buf, err = s.enter(buf, graph); err != nil {
		return nil, err
	}
	indent := "  "[:2*min(graph, 1)]
	switch {
	case triple[0] != s.subject || s.subject == 0:
		if buf, err = s.put(append(s.endStatement(buf), indent...), triple[0], asSubject, " "); err == nil {
			buf, err = s.putPredicate(buf, triple[1])
		}
	case triple[1] != s.predicate:
		buf, err = s.putPredicate(append(append(buf, " ;\n    "...), indent...), triple[1])
	default:
		buf = append(append(buf, ",\n        "...), indent...)
	}
	if s.subject, s.predicate = triple[0], triple[1]; err != nil {
		return nil, err
	}
	return s.put(buf, triple[2], asObject, "")
}

func (s *statements) putPredicate(buf []byte, id uint32) ([]byte, error) {
	start := len(buf)
	buf, err := s.put(buf, id, asPredicate, " ")
	if err == nil && string(buf[start:]) == "rdf:type " && s.prefixes[rdf.RDF] == "rdf" {
		buf = append(buf[:start], "a "...)
	}
	return buf, err
}

func (s *statements) endStatement(buf []byte) []byte {
	if s.subject != 0 {
		buf, s.subject = append(buf, " .\n"...), 0
	}
	return buf
}

// enter makes a graph the open one.
func (s *statements) enter(buf []byte, graph uint32) ([]byte, error) {
	if graph == s.graph {
		return buf, nil
	}
	buf = s.end(buf)
	if s.graph = graph; graph == 0 {
		return buf, nil
	}
	return s.put(buf, graph, asGraph, " {\n")
}

func (s *statements) end(buf []byte) []byte {
	if buf = s.endStatement(buf); s.graph != 0 {
		buf = append(buf, "}\n"...)
	}
	return buf
}

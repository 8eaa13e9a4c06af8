package trial

import (
	"bytes"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.com/trialdb/datalog/syntax"
	"example.com/trialdb/index"
	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/scan"
	"example.com/trialdb/storage"
)

// Quads is the reserved relation that has a row (graph, subject, predicate, object)
// for each triple in a named graph. A [Change] to named graphs bears its name.
const Quads = syntax.Quads

// The reserved relations that hold the named graphs. A write that adds to the
// first adds to the second too, and neither exists until there is a named graph.
const (
	quadsRelation = Quads
	// graphsRelation has a row (graph) for each named graph, so a graph can exist and be empty.
	graphsRelation = "@graphs"
)

// NamedGraph describes one named graph.
type NamedGraph struct {
	Name    rdf.Term // an IRI or a blank node
	Triples int64
}

// Graphs lists the named graphs as of the latest commit, sorted by name. It reads
// each of their triples, to count them.
func (db *DB) Graphs(ctx context.Context) (graphs []NamedGraph, err error) {
	defer settle(&err)
	view, err := db.store.View()
	if err != nil {
		return nil, err
	}
	defer view.Close()
	sizes := map[index.ID]int64{}
	err = scanRows(ctx, view, quadsRelation, 0, func(ids []index.ID, n int) error {
		for row := range n {
			sizes[ids[4*row]]++
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	keys := view.Keys()
	err = scanRows(ctx, view, graphsRelation, 0, func(ids []index.ID, _ int) error {
		for _, id := range ids {
			key, err := keys.Key(id)
			if err != nil {
				return err
			}
			graphs = append(graphs, NamedGraph{rdf.FromKey(key), sizes[id]})
		}
		return nil
	})
	slices.SortFunc(graphs, func(a, b NamedGraph) int { return strings.Compare(a.Name.Key(), b.Name.Key()) })
	return graphs, err
}

// graphNamed returns the graph that a relation's name, <iri>, stands for.
func graphNamed(relation string) (graph rdf.Term, ok bool) {
	if !strings.HasPrefix(relation, "<") {
		return graph, false
	}
	s := scan.New(&scan.Source{Text: relation}, scan.Options{Dialect: scan.Turtle})
	iri, err := s.IRI()
	return rdf.IRI(iri), err == nil && s.Rest() == ""
}

// relationFor returns the name, as a query has it, of what an option calls name:
// ex:g and http://example.org/g are <http://example.org/g>, unless a relation is called so.
func relationFor(name string, stored map[string]int, prefixes map[string]string) string {
	if _, ok := stored[name]; ok {
		return name
	}
	text := name
	if strings.Contains(name, "://") && name[0] != '<' {
		text = "<" + name + ">"
	}
	s := scan.New(&scan.Source{Text: text}, scan.Options{Dialect: scan.SPARQL, Prefixes: prefixes})
	if iri, err := s.IRI(); err == nil && s.Rest() == "" {
		return rdf.IRI(iri).String()
	}
	return name
}

// findGraph returns a named graph's id, or [index.Unbound] if there is no such graph.
func findGraph(view *storage.View, graph rdf.Term) (index.ID, error) {
	names, err := view.Relation(graphsRelation)
	if names == nil || err != nil {
		return index.Unbound, err
	}
	id, err := view.Lookup(graph)
	if id == index.Unbound || err != nil {
		return index.Unbound, err
	}
	cursor := names.Cursor(0)
	if !cursor.Seek(0, id) {
		id = index.Unbound
	}
	return id, cursor.Err()
}

// unknownGraph returns the error for a graph that is not there, which lists some that are.
func unknownGraph(view *storage.View, name string, pos scan.Pos) error {
	const shown = 5
	names, err := view.Relation(graphsRelation)
	if err != nil {
		return err
	} else if names == nil || names.Len() == 0 {
		return pos.Error("unknown graph "+name, "there are no named graphs; load one with <IRI>=FILE")
	}
	cursor := names.Cursor(0)
	first, _ := cursor.Values(0, 0)
	var known []string
	for _, id := range first.AppendTo(nil)[:min(first.Len(), shown)] {
		term, err := view.Term(id)
		if err != nil {
			return err
		}
		known = append(known, term.String())
	}
	if err := cursor.Err(); err != nil {
		return err
	}
	if more := names.Len() - int64(len(known)); more > 0 {
		known = append(known, fmt.Sprintf(`and %d more, which "trial info" lists`, more))
	}
	return pos.Error("unknown graph "+name, "the named graphs are "+strings.Join(known, ", "))
}

// graphViews lets a query read named graphs as relations of three columns. Only
// those that it mentions are looked up, however many there are.
type graphViews struct {
	view   *storage.View
	stored map[string]int
	used   map[string]rdf.Term // by the relation's name
}

// use makes a relation's name known to the lowering, if it is that of a named graph.
func (g *graphViews) use(relation string, pos scan.Pos) error {
	graph, named := graphNamed(relation)
	if _, known := g.stored[relation]; known || !named {
		return nil
	}
	id, err := findGraph(g.view, graph)
	if err != nil {
		return err
	} else if id == index.Unbound {
		return unknownGraph(g.view, relation, pos)
	}
	g.stored[relation], g.used[relation] = 3, graph
	return nil
}

// useAll calls use for each relation that a program reads or adds to.
func (g *graphViews) useAll(program *syntax.Program) error {
	var atoms []syntax.Literal
	for _, rule := range program.Rules {
		atoms = append(append(atoms, rule.Head), rule.Body...)
	}
	if program.Goal != nil {
		atoms = append(atoms, program.Goal.Body...)
	}
	for _, output := range program.Outputs {
		atoms = append(atoms, syntax.Literal{Pred: output.Pred, Pos: output.Pos})
	}
	for literal := range literals(atoms) {
		if err := g.use(literal.Pred, literal.Pos); err != nil {
			return err
		}
	}
	return nil
}

// define makes the graphs in use derived relations, and returns a rule for each:
//
//	<g>(s, p, o) :- @quads(<g>, s, p, o).
func (g *graphViews) define() (rules []syntax.Rule) {
	s, p, o := syntax.Var("s"), syntax.Var("p"), syntax.Var("o")
	for _, relation := range slices.Sorted(maps.Keys(g.used)) {
		delete(g.stored, relation)
		quad := syntax.Atom(quadsRelation, syntax.Const(g.used[relation]), s, p, o)
		rules = append(rules, syntax.Rule{Head: syntax.Atom(relation, s, p, o), Body: []syntax.Literal{quad}})
	}
	return rules
}

// graphWriter adds to named graphs, and keeps the list of their names complete.
type graphWriter struct {
	w     *storage.Write
	last  []byte // the key of the graph that was recorded last
	quads rdf.Batch
}

// create records that a graph, given by its key, exists.
func (g *graphWriter) create(key []byte) error {
	if bytes.Equal(key, g.last) {
		return nil
	}
	if g.last == nil {
		if err := g.w.Add(quadsRelation, &rdf.Batch{Arity: 4}); err != nil {
			return err
		}
	}
	g.last = append(g.last[:0], key...)
	return g.w.Add(graphsRelation, &rdf.Batch{Arity: 1, Keys: g.last, Ends: []uint32{uint32(len(key))}})
}

// addQuads adds rows of a graph and a triple.
func (g *graphWriter) addQuads(batch *rdf.Batch) error {
	for i, start := 0, uint32(0); i < len(batch.Ends); i, start = i+4, batch.Ends[i+3] {
		if err := g.create(batch.Keys[start:batch.Ends[i]]); err != nil {
			return err
		}
	}
	return g.w.Add(quadsRelation, batch)
}

// add adds rows to a relation, or to the named graph that its name stands for.
func (g *graphWriter) add(relation string, batch *rdf.Batch) error {
	graph, named := graphNamed(relation)
	if !named {
		return g.w.Add(relation, batch)
	} else if batch.Arity != 3 {
		return notTriples(relation, batch.Arity)
	}
	q := &g.quads
	q.Arity, q.Keys, q.Ends = 4, q.Keys[:0], q.Ends[:0]
	start := uint32(0)
	for ends := range slices.Chunk(batch.Ends, 3) {
		q.Keys = append(q.Keys, graph.Key()...)
		shift := uint32(len(q.Keys)) - start
		q.Keys, q.Ends = append(q.Keys, batch.Keys[start:ends[2]]...), append(q.Ends, start+shift, ends[0]+shift, ends[1]+shift, ends[2]+shift)
		start = ends[2]
	}
	if err := g.create([]byte(graph.Key())); err != nil {
		return err
	}
	return g.w.Add(quadsRelation, q)
}

func notTriples(graph string, columns int) error {
	return fmt.Errorf("%w: the graph %s has 3, and the new rows have %d", storage.ErrArity, graph, columns)
}

package trial

import (
	"bytes"
	"fmt"
	"slices"

	"example.com/trialdb/rdf"
	"example.com/trialdb/storage"
)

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
	}
	if err := toQuads(&g.quads, graph, batch); err != nil {
		return err
	}
	for i := 1; i < len(g.quads.Ends); i++ {
		if g.quads.Ends[i] == g.quads.Ends[i-1] {
			return unboundInGraph(relation)
		}
	}
	if err := g.create([]byte(graph.Key())); err != nil {
		return err
	}
	return g.w.Add(quadsRelation, &g.quads)
}

func (g *graphWriter) end(_ InputReport, prefixes map[string]string) error {
	for prefix, iri := range prefixes {
		g.w.SetPrefix(prefix, iri)
	}
	return nil
}

func (g *graphWriter) finish() error { return nil }

// toQuads fills q with a batch of triples, each after a graph's name.
func toQuads(q *rdf.Batch, graph rdf.Term, batch *rdf.Batch) error {
	if batch.Arity != 3 {
		return notTriples(graph.String(), batch.Arity)
	}
	q.Arity, q.Keys, q.Ends = 4, q.Keys[:0], q.Ends[:0]
	start := uint32(0)
	for ends := range slices.Chunk(batch.Ends, 3) {
		q.Keys = append(q.Keys, graph.Key()...)
		shift := uint32(len(q.Keys)) - start
		q.Keys, q.Ends = append(q.Keys, batch.Keys[start:ends[2]]...), append(q.Ends, start+shift, ends[0]+shift, ends[1]+shift, ends[2]+shift)
		start = ends[2]
	}
	return nil
}

func notTriples(graph string, columns int) error {
	return fmt.Errorf("%w: the graph %s has 3, and the new rows have %d", storage.ErrArity, graph, columns)
}

func unboundInGraph(graph string) error {
	return invalidf("the graph %s cannot hold a row with an unbound cell: leave such rows out, or store them in a relation", graph)
}

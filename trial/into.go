package trial

import (
	"slices"

	"example.com/trialdb/index"
	"example.com/trialdb/rdf"
	"example.com/trialdb/storage"
)

// storeInGraph commits the answer to a named graph, which it empties first if replace is set.
func (r *Rows) storeInGraph(w *storage.Write, graph rdf.Term, replace bool) (_ Change, err error) {
	if arity := len(r.answer.Columns); arity != 3 {
		return Change{}, notTriples(graph.String(), arity)
	}
	var rewritten int64
	if replace {
		if rewritten, err = r.clearGraph(w, graph); err != nil {
			return Change{}, err
		}
	}
	if err := r.sendToGraph(w, graph); err != nil {
		return Change{}, err
	}
	changes, err := commit(w)
	if err != nil {
		return Change{}, err
	}
	changes[0].Added -= rewritten
	return changes[0], nil
}

func (r *Rows) sendToGraph(w *storage.Write, graph rdf.Term) error {
	if err := (&graphWriter{w: w}).create([]byte(graph.Key())); err != nil {
		return err
	}
	id, err := r.p.view.Intern(graph)
	if err != nil {
		return err
	}
	var quads []index.ID
	return r.send(func(ids []index.ID, n int) error {
		quads = quads[:0]
		for triple := range slices.Chunk(ids[:3*n], 3) {
			quads = append(append(quads, id), triple...)
		}
		return w.AddIDs(quadsRelation, 4, r.p.view, quads)
	})
}

// clearGraph empties a graph by writing all the others anew, and returns their number of rows.
func (r *Rows) clearGraph(w *storage.Write, graph rdf.Term) (kept int64, err error) {
	// The query's own snapshot may be older than the write, and may hold its own data.
	latest, err := r.p.store.View()
	if err != nil {
		return 0, err
	}
	defer latest.Close()
	id, err := findGraph(latest, graph)
	if id == index.Unbound || err != nil {
		return 0, err
	}
	if _, err := w.Drop(quadsRelation); err != nil {
		return 0, err
	}
	var others []index.ID
	err = scanRows(r.ctx, latest, quadsRelation, 0, func(ids []index.ID, _ int) error {
		others = others[:0]
		for quad := range slices.Chunk(ids, 4) {
			if quad[0] != id {
				others, kept = append(others, quad...), kept+1
			}
		}
		return w.AddIDs(quadsRelation, 4, latest, others)
	})
	return kept, err
}

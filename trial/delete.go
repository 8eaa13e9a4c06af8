package trial

import (
	"context"
	"errors"
	"slices"

	"example.com/trialdb/index"
	"example.com/trialdb/rdf"
	"example.com/trialdb/storage"
)

// Delete removes the rows of the inputs from the relations and graphs that
// [DB.Load] would add them to. A row that is not there is no error, but a missing
// relation is. A blank node matches by the label that answers and exports give it.
// Like a load, it is all or nothing. [Rows.DeleteFrom] deletes the rows of a query.
func (db *DB) Delete(ctx context.Context, inputs ...Input) (_ *LoadReport, err error) {
	defer settle(&err)
	report, err := readInputs(ctx, db.store.Begin, "", inputs, func(w *storage.Write) (receiver, error) {
		before, err := w.View()
		return &deleter{w: w, before: before}, err
	})
	if err != nil {
		return nil, err
	}
	// RDF goes to E, which a database of named graphs alone lacks.
	report.Changes = slices.DeleteFunc(report.Changes, func(c Change) bool { return c.Columns == 0 })
	return report, nil
}

// deleter is the receiver that deletes rows.
type deleter struct {
	w      *storage.Write
	before *storage.View
	quads  rdf.Batch
}

func (d *deleter) add(relation string, batch *rdf.Batch) error {
	if graph, named := graphNamed(relation); named {
		if err := toQuads(&d.quads, graph, batch); err != nil {
			return err
		}
		return d.addQuads(&d.quads)
	}
	err := d.w.Delete(relation, batch)
	if errors.Is(err, storage.ErrArity) {
		// Wrapping the error would give it the mend of a load.
		return invalidf("%v; name another relation (NAME=FILE), or pick the columns (--columns)", err)
	}
	return err
}

func (d *deleter) addQuads(batch *rdf.Batch) error { return d.w.Delete(quadsRelation, batch) }
func (d *deleter) create([]byte) error             { return nil }
func (d *deleter) finish() error                   { return nil }

func (d *deleter) end(in InputReport, _ map[string]string) error {
	if in.Quads > 0 && in.Quads == in.Rows {
		return nil
	}
	return mustExist(d.before, in.Relation)
}

// Drop removes relations, and named graphs given as <iri>, with all their rows.
// If one of them does not exist, nothing changes. It reports on each name once.
func (db *DB) Drop(ctx context.Context, names ...string) (changes []Change, err error) {
	defer settle(&err)
	w, err := db.store.Begin(ctx)
	if err != nil {
		return nil, err
	}
	defer w.Abort()
	before, err := w.View()
	if err != nil {
		return nil, err
	}
	stored, err := arities(before)
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		name = relationFor(name, stored, before.Prefixes())
		if slices.ContainsFunc(changes, func(c Change) bool { return c.Name == name }) {
			continue
		}
		removed, err := drop(ctx, w, before, name)
		if err != nil {
			return nil, err
		}
		changes = append(changes, Change{Relation: Relation{Name: name}, Removed: removed})
	}
	if _, err := w.Commit(); err != nil {
		return nil, err
	}
	return changes, nil
}

// drop removes a relation or a named graph, and returns how many rows it had.
func drop(ctx context.Context, w *storage.Write, before *storage.View, name string) (int64, error) {
	if err := checkRelationName(name); err != nil {
		return 0, err
	}
	if err := mustExist(before, name); err != nil {
		return 0, err
	}
	if graph, named := graphNamed(name); named {
		if err := w.Delete(graphsRelation, &rdf.Batch{Arity: 1, Keys: []byte(graph.Key()), Ends: []uint32{uint32(len(graph.Key()))}}); err != nil {
			return 0, err
		}
		return emptyGraph(ctx, w, before, graph)
	}
	rel, err := before.Relation(name)
	if err != nil {
		return 0, err
	}
	_, err = w.Drop(name)
	return rel.Len(), err
}

// emptyGraph deletes the triples that a named graph has in a view, and returns their number.
func emptyGraph(ctx context.Context, w *storage.Write, view *storage.View, graph rdf.Term) (removed int64, err error) {
	id, err := findGraph(view, graph)
	if id == index.Unbound || err != nil {
		return 0, err
	}
	err = scanRows(ctx, view, quadsRelation, id, func(ids []index.ID, n int) error {
		removed += int64(n)
		return w.DeleteIDs(quadsRelation, 4, view, ids)
	})
	return removed, err
}

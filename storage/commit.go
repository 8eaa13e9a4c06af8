package storage

import (
	"example.com/trialdb/index"
	"example.com/trialdb/storage/internal/block"
	"example.com/trialdb/storage/internal/catalog"
	"example.com/trialdb/storage/internal/dict"
	"example.com/trialdb/storage/internal/rows"
	"example.com/trialdb/storage/internal/tree"
)

// target is where a write goes: a disk, a store in memory, or a view.
type target interface {
	// apply returns the write's base with its gathered changes, which nobody else sees.
	apply(w *Write) (*state, error)
	// publish makes the last state that apply returned the latest.
	publish(s *state) error
}

// diskTarget writes the dictionary, the relations and the catalog beside the old
// ones, and then makes the new catalog the root.
type diskTarget struct {
	sink   *block.Writer
	forest tree.Forest // reads through sink
}

func (t diskTarget) apply(w *Write) (*state, error) {
	ids, err := w.resolve(w.base.dict)
	if err != nil {
		return nil, err
	}
	update := catalog.Update{Prefixes: w.prefixes, Relations: map[string]*rows.Header{}}
	if update.Dictionary, err = w.base.dict.Store(t.sink, ids.adding); err != nil {
		return nil, err
	}
	for _, e := range w.edits {
		if !e.pending() {
			continue
		}
		header, err := w.store(t.sink, t.forest, e, ids)
		if err != nil {
			return nil, err
		}
		e.applied(header.Rows)
		if update.Relations[e.Name] = nil; e.Arity > 0 {
			update.Relations[e.Name] = &header
		}
	}
	top, err := w.base.stored.catalog.Write(t.sink, update)
	if err != nil {
		return nil, err
	}
	return openState(t.forest, top, w.serial)
}

func (t diskTarget) publish(s *state) error { return t.sink.Commit(s.stored.catalog.Top()) }

// resolved turns a write's own ids into a dictionary's.
type resolved struct{ adding, deleting *dict.Merge }

// resolve looks up the gathered terms. An unknown term in a row to delete gets an id
// that the relation cannot have, since it gains no rows at the same time.
func (w *Write) resolve(terms dict.Dictionary) (ids resolved, err error) {
	if ids.adding, err = terms.Merge(w.adding.terms, w.check); err == nil {
		ids.deleting, err = terms.Merge(w.deleting.terms, w.check)
	}
	return ids, err
}

func (r resolved) of(e *edit) *dict.Merge {
	if e.deletes {
		return r.deleting
	}
	return r.adding
}

// store applies an edit to a relation that is, or is to be, in blocks. The forest reads what the sink takes.
func (w *Write) store(sink block.Sink, forest tree.Forest, e *edit, ids resolved) (rows.Header, error) {
	old, err := w.base.relation(e.Name)
	if err != nil {
		return rows.Header{}, err
	}
	rel, _ := old.(*rows.Relation)
	if rel != nil && e.dropped {
		if err := rel.Free(sink); err != nil {
			return rows.Header{}, err
		}
	}
	if e.Arity == 0 {
		return rows.Header{}, nil
	}
	header := rows.Empty(e.Arity)
	if rel != nil && !e.dropped {
		header = rel.Header()
	}
	rel = rows.Open(forest, header)
	sorter := func(visit func(int, rows.Stream) error) error {
		return e.rows.Sort(w.ctx, rel.Orders(), ids.of(e).Translate, func(order int, next func() ([]index.ID, error)) error {
			return visit(order, next)
		})
	}
	if e.deletes {
		return rel.Delete(sink, sorter)
	}
	return rel.Insert(sink, sorter)
}

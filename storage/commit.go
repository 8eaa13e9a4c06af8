package storage

import (
	"maps"
	"slices"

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

type memoryTarget struct{ store *Store }

func (t memoryTarget) apply(w *Write) (*state, error) { return w.layer(w.base.dict) }

func (t memoryTarget) publish(s *state) error {
	if t.store.closed.Load() {
		return ErrClosed
	}
	t.store.latest.Store(s)
	return nil
}

// viewTarget shares one run of ids with the view's Intern. So the view gets the
// write's terms as soon as they have ids, and its rows at the commit.
type viewTarget struct{ view *View }

func (t viewTarget) apply(w *Write) (*state, error) {
	v := t.view
	v.mu.Lock()
	defer v.mu.Unlock()
	own, current := v.own, *v.state.Load()
	terms, err := current.dict.With(&own)
	if err != nil {
		return nil, err
	}
	next, err := w.layer(terms)
	if err != nil {
		return nil, err
	}
	current.dict, v.own = next.dict, dict.Table{}
	v.state.Store(&current)
	return next, nil
}

func (t viewTarget) publish(s *state) error {
	t.view.mu.Lock()
	defer t.view.mu.Unlock()
	t.view.state.Store(s)
	return nil
}

// layer returns the state after the write, with all that is new in memory, given the dictionary before it.
func (w *Write) layer(terms dict.Dictionary) (*state, error) {
	ids, err := w.resolve(terms)
	if err != nil {
		return nil, err
	}
	added, err := ids.adding.Layer()
	if err != nil {
		return nil, err
	}
	next := &state{commit: w.serial, prefixes: maps.Clone(w.prefixes), stored: w.base.stored, relations: map[string]index.Relation{}}
	if next.dict, err = terms.With(added); err != nil {
		return nil, err
	}
	maps.Copy(next.relations, w.base.relations)
	for _, e := range w.edits {
		switch {
		case !e.pending():
		case e.Arity == 0:
			next.relations[e.Name] = nil
		default:
			rel, err := w.build(e, ids)
			if err != nil {
				return nil, err
			}
			next.relations[e.Name] = rel
			e.applied(rel.Len())
		}
	}
	return next, w.check()
}

// build applies an edit in memory.
func (w *Write) build(e *edit, ids resolved) (index.Relation, error) {
	old, err := w.base.relation(e.Name)
	if err != nil {
		return nil, err
	} else if e.dropped {
		old = nil
	}
	if _, stored := old.(*rows.Relation); stored {
		// Only the blocks that change are copied, however large the relation is.
		header, err := w.store(w.base.stored.overlay, w.base.stored.forest, e, ids)
		if err != nil {
			return nil, err
		}
		return rows.Open(w.base.stored.forest, header), nil
	}
	result := e.rows.Take()
	ids.of(e).Translate(result)
	var unwanted []index.ID
	if e.deletes {
		result, unwanted = nil, index.SortRows(result, e.Arity)
	}
	if old != nil {
		if result, err = appendExcept(result, old, unwanted); err != nil {
			return nil, err
		}
	}
	return index.FromRows(e.Arity, result), nil
}

// appendExcept appends the rows of a relation, but for some, which are sorted.
func appendExcept(dst []index.ID, rel index.Relation, unwanted []index.ID) ([]index.ID, error) {
	var values []index.ID
	arity := rel.Arity()
	err := index.Scan(rel, 0, func(prefix []index.ID, last index.Set) error {
		values = last.AppendTo(values[:0])
		for _, id := range values {
			dst = append(append(dst, prefix...), id)
			row := dst[len(dst)-arity:]
			for len(unwanted) > 0 && slices.Compare(unwanted[:arity], row) < 0 {
				unwanted = unwanted[arity:]
			}
			if len(unwanted) > 0 && slices.Equal(unwanted[:arity], row) {
				dst = dst[:len(dst)-arity]
			}
		}
		return nil
	})
	return dst, err
}

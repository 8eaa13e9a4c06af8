package storage

import (
	"maps"
	"slices"

	"example.com/trialdb/index"
	"example.com/trialdb/storage/internal/dict"
	"example.com/trialdb/storage/internal/rows"
)

// memoryTarget makes each commit the latest state of a store in memory.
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

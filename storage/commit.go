package storage

import (
	"maps"

	"example.com/trialdb/index"
	"example.com/trialdb/storage/internal/block"
	"example.com/trialdb/storage/internal/catalog"
	"example.com/trialdb/storage/internal/dict"
	"example.com/trialdb/storage/internal/rows"
)

// commitToDisk writes the dictionary, the relations and the catalog beside the
// old ones, and then makes the new catalog the root.
func (s *Store) commitToDisk(w *Write) ([]Change, error) {
	sink, err := s.disk.NewWriter(w.ctx)
	if err != nil {
		return nil, err
	}
	defer sink.Abort()
	merge, err := w.base.dict.Merge(w.terms, w.check)
	if err != nil {
		return nil, err
	}
	update := catalog.Update{Prefixes: w.prefixes, Relations: map[string]*rows.Header{}}
	if update.Dictionary, err = w.base.dict.Store(sink, merge); err != nil {
		return nil, err
	}
	changes := make([]Change, len(w.edits))
	for i, e := range w.edits {
		header, err := w.store(sink, e, merge)
		if err != nil {
			return nil, err
		}
		changes[i], update.Relations[e.name] = e.change(header.Rows), nil
		if e.arity > 0 {
			update.Relations[e.name] = &header
		}
	}
	top, err := w.base.stored.catalog.Write(sink, update)
	if err != nil {
		return nil, err
	}
	if err := sink.Commit(top); err != nil {
		return nil, err
	}
	return changes, nil
}

// store applies an edit to a relation that is, or is to be, in blocks.
func (w *Write) store(sink block.Sink, e *edit, merge *dict.Merge) (rows.Header, error) {
	rel, _ := e.old.(*rows.Relation)
	if rel != nil && e.dropped {
		if err := rel.Free(sink); err != nil {
			return rows.Header{}, err
		}
	}
	if e.arity == 0 {
		return rows.Header{}, nil
	}
	if e.kept() == nil {
		rel = rows.Open(w.base.stored.forest, rows.Empty(e.arity))
	}
	return rel.Insert(sink, func(visit func(int, rows.Stream) error) error {
		return e.added.Sort(w.ctx, rel.Orders(), merge.Translate, func(order int, next func() ([]index.ID, error)) error {
			return visit(order, next)
		})
	})
}

func (s *Store) commitToMemory(w *Write) ([]Change, error) {
	if s.closed.Load() {
		return nil, ErrClosed
	}
	next, changes, err := w.layer(w.base.dict)
	if err == nil {
		s.latest.Store(next)
	}
	return changes, err
}

// commit applies a write to the view. The terms that Intern has met keep their ids, so they come first.
func (v *View) commit(w *Write) ([]Change, error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	own := v.own
	terms, err := w.base.dict.With(&own)
	if err != nil {
		return nil, err
	}
	next, changes, err := w.layer(terms)
	if err == nil {
		v.state.Store(next)
		v.own = dict.Table{}
	}
	return changes, err
}

// layer returns the state after the write, with all that is new in memory, given the dictionary before it.
func (w *Write) layer(terms dict.Dictionary) (*state, []Change, error) {
	merge, err := terms.Merge(w.terms, w.check)
	if err != nil {
		return nil, nil, err
	}
	added, err := merge.Layer()
	if err != nil {
		return nil, nil, err
	}
	next := &state{commit: w.Serial(), prefixes: w.prefixes, stored: w.base.stored, relations: map[string]index.Relation{}}
	if next.dict, err = terms.With(added); err != nil {
		return nil, nil, err
	}
	maps.Copy(next.relations, w.base.relations)
	changes := make([]Change, len(w.edits))
	for i, e := range w.edits {
		if e.arity == 0 {
			next.relations[e.name], changes[i] = nil, e.change(0)
			continue
		}
		rel, err := w.build(e, merge)
		if err != nil {
			return nil, nil, err
		}
		next.relations[e.name], changes[i] = rel, e.change(rel.Len())
	}
	if err := w.check(); err != nil {
		return nil, nil, err
	}
	return next, changes, nil
}

// build applies an edit in memory.
func (w *Write) build(e *edit, merge *dict.Merge) (index.Relation, error) {
	if _, stored := e.kept().(*rows.Relation); stored {
		// Only the blocks that change are copied, however large the relation is.
		header, err := w.store(w.base.stored.overlay, e, merge)
		if err != nil {
			return nil, err
		}
		return rows.Open(w.base.stored.forest, header), nil
	}
	ids := e.added.Take()
	merge.Translate(ids)
	if old := e.kept(); old != nil {
		var values []index.ID
		err := index.Scan(old, 0, func(prefix []index.ID, last index.Set) error {
			values = last.AppendTo(values[:0])
			for _, id := range values {
				ids = append(append(ids, prefix...), id)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return index.FromRows(e.arity, ids), nil
}

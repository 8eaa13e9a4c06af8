package storage

import (
	"cmp"
	"context"

	"example.com/trialdb/index"
	"example.com/trialdb/storage/internal/catalog"
	"example.com/trialdb/storage/internal/rows"
)

// Compact writes the database anew, in full blocks and without the terms that no row
// has, as one commit. It then gives back all the space that no open view needs.
// It returns how many terms it dropped.
func (s *Store) Compact(ctx context.Context) (dropped int64, err error) {
	if s.disk == nil {
		return 0, ErrInMemory
	} else if s.readOnly {
		return 0, ErrReadOnly
	}
	if err := s.turn.take(ctx); err != nil {
		return 0, err
	}
	defer s.turn.release()
	if dropped, err = s.rewrite(ctx); err != nil {
		return 0, err
	}
	return dropped, s.disk.Clean()
}

func (s *Store) rewrite(ctx context.Context) (dropped int64, err error) {
	snapshot, old, err := s.snapshot()
	if err != nil {
		return 0, err
	}
	sink, err := s.disk.NewWriter(ctx, snapshot)
	defer sink.End()
	defer snapshot.Close()
	if err != nil {
		return 0, err
	}
	ids := make([]index.ID, int(old.dict.Len())+1)
	if err := old.stored.each(func(_ string, rel *rows.Relation) error { return rel.MarkTerms(ctx, ids) }); err != nil {
		return 0, err
	}
	update := catalog.Update{Prefixes: old.prefixes, Relations: map[string]*rows.Header{}}
	if update.Dictionary, err = old.dict.Keep(ctx, sink, ids); err != nil {
		return 0, err
	}
	err = old.stored.each(func(name string, rel *rows.Relation) error {
		header, err := rel.Renumber(ctx, sink, ids)
		update.Relations[name] = &header
		return err
	})
	if err != nil {
		return 0, err
	}
	top, err := new(catalog.Catalog).Write(sink, update)
	if err := cmp.Or(err, old.free(sink)); err != nil {
		return 0, err
	}
	return int64(old.dict.Len() - update.Dictionary.Terms), sink.Commit(top)
}

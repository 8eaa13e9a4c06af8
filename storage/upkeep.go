package storage

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"example.com/trialdb/index"
	"example.com/trialdb/storage/internal/block"
	"example.com/trialdb/storage/internal/catalog"
	"example.com/trialdb/storage/internal/rows"
)

// Summary says how much one commit holds.
type Summary struct {
	Relations     []RelationInfo
	Terms         int64
	Blocks, Bytes int64 // as stored
}

// Check reads all of the latest commit, and fails with ErrCorrupt unless every
// file, block, order, count, column set and dictionary entry agrees with the others.
// Beyond a reference to each block, it holds a few blocks at a time.
func (s *Store) Check(ctx context.Context) (Summary, error) {
	return s.audited(func(_ *block.Snapshot, latest *state, _ *block.Census) error {
		if err := latest.dict.Check(ctx); err != nil {
			return err
		}
		err := latest.stored.each(func(name string, rel *rows.Relation) error {
			err := rel.Check(ctx, latest.dict.Len())
			if errors.Is(err, ErrCorrupt) {
				return fmt.Errorf("%w, in the relation %s", err, name)
			}
			return err
		})
		if err != nil {
			return err
		}
		return s.disk.CheckFiles()
	})
}

// audited lists the blocks of the latest commit, checks them against the root, and calls use.
func (s *Store) audited(use func(*block.Snapshot, *state, *block.Census) error) (sum Summary, err error) {
	if s.disk == nil {
		return sum, ErrInMemory
	}
	snapshot, latest, err := s.snapshot()
	if err != nil {
		return sum, err
	}
	defer snapshot.Close()
	var live block.Census
	if err := latest.free(&live); err != nil {
		return sum, err
	}
	if sum.Blocks, sum.Bytes, err = snapshot.Audit(&live); err != nil {
		return sum, err
	}
	sum.Terms = int64(latest.dict.Len())
	if sum.Relations, err = latest.list(); err != nil {
		return sum, err
	}
	return sum, use(snapshot, latest, &live)
}

// each visits the stored relations, by name.
func (s *storedState) each(visit func(name string, rel *rows.Relation) error) error {
	headers := map[string]rows.Header{}
	if err := s.catalog.Each(func(name string, h rows.Header) { headers[name] = h }); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(headers)) {
		if err := visit(name, rows.Open(s.forest, headers[name])); err != nil {
			return err
		}
	}
	return nil
}

// free frees every block of a state that is all on disk.
func (s *state) free(sink block.Sink) error {
	s.stored.catalog.Free(sink)
	return cmp.Or(s.dict.Free(sink), s.stored.each(func(_ string, rel *rows.Relation) error { return rel.Free(sink) }))
}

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

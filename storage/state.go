package storage

import (
	"cmp"
	"maps"
	"slices"
	"sync"

	"example.com/trialdb/index"
	"example.com/trialdb/storage/internal/block"
	"example.com/trialdb/storage/internal/catalog"
	"example.com/trialdb/storage/internal/dict"
	"example.com/trialdb/storage/internal/rows"
	"example.com/trialdb/storage/internal/tree"
)

// state is the contents of a database after one commit. It never changes.
type state struct {
	commit   uint64
	dict     dict.Dictionary
	prefixes map[string]string
	// relations are in memory, and hide stored ones of the same name. A nil one was dropped.
	relations map[string]index.Relation
	stored    *storedState // nil with no disk
}

// storedState is the part of a state that is on disk.
type storedState struct {
	overlay *block.Overlay // holds the blocks that a view's own writes change
	forest  tree.Forest
	catalog *catalog.Catalog

	mu     sync.Mutex
	opened map[string]*rows.Relation
}

// openState returns the state whose catalog is at top.
func openState(forest tree.Forest, top block.Ref, commit uint64) (*state, error) {
	names, err := catalog.Open(forest.Source, top)
	if err != nil {
		return nil, err
	}
	stored := newStoredState(forest, names)
	return &state{commit: commit, stored: stored, dict: dict.Open(stored.forest, names.Dictionary), prefixes: names.Prefixes}, nil
}

func newStoredState(forest tree.Forest, names *catalog.Catalog) *storedState {
	overlay := &block.Overlay{Base: forest.Source}
	forest.Source = overlay
	return &storedState{overlay: overlay, forest: forest, catalog: names}
}

// RelationInfo describes a relation.
type RelationInfo struct {
	Name  string
	Arity int
	Rows  int64
}

// relation returns the relation of that name, or nil.
func (s *state) relation(name string) (index.Relation, error) {
	if rel, ok := s.relations[name]; ok || s.stored == nil {
		return rel, nil
	}
	return s.stored.relation(name)
}

func (s *storedState) relation(name string) (index.Relation, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if rel, ok := s.opened[name]; ok {
		return rel, nil
	}
	header, found, err := s.catalog.Find(name)
	if !found {
		return nil, err
	}
	if s.opened == nil {
		s.opened = map[string]*rows.Relation{}
	}
	s.opened[name] = rows.Open(s.forest, header)
	return s.opened[name], nil
}

func (s *state) list() ([]RelationInfo, error) {
	var list []RelationInfo
	for name, rel := range s.relations {
		if rel != nil {
			list = append(list, RelationInfo{Name: name, Arity: rel.Arity(), Rows: rel.Len()})
		}
	}
	if s.stored != nil {
		err := s.stored.catalog.Each(func(name string, h rows.Header) {
			if _, hidden := s.relations[name]; !hidden {
				list = append(list, RelationInfo{Name: name, Arity: len(h.Columns), Rows: h.Rows})
			}
		})
		if err != nil {
			return nil, err
		}
	}
	slices.SortFunc(list, func(a, b RelationInfo) int { return cmp.Compare(a.Name, b.Name) })
	return list, nil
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

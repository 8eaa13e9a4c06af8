package algebra

import (
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"

	"example.com/trialdb/datalog"
	"example.com/trialdb/datalog/syntax"
	"example.com/trialdb/index"
	"example.com/trialdb/rdf"
)

// source holds a world's relations for the evaluator.
type source struct {
	relations map[string]index.Relation
	mu        sync.Mutex
	terms     []rdf.Term // by id
}

func newSource(t *testing.T, w *world) *source {
	s := &source{relations: map[string]index.Relation{}, terms: []rdf.Term{{}}}
	for _, name := range slices.Sorted(maps.Keys(w.relations)) {
		var ids []index.ID
		for _, cell := range slices.Concat(w.relations[name]...) {
			term := rdf.String(cell)
			if cell == "a" {
				term = rdf.IRI(property[1 : len(property)-1])
			}
			id, err := s.Intern(term)
			if err != nil {
				t.Fatal(err)
			}
			ids = append(ids, id)
		}
		s.relations[name] = index.FromRows(stored[name], ids)
	}
	return s
}

func (s *source) Relation(name string) (index.Relation, error) { return s.relations[name], nil }

func (s *source) Intern(term rdf.Term) (index.ID, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !slices.Contains(s.terms, term) {
		s.terms = append(s.terms, term)
	}
	return index.ID(slices.Index(s.terms, term)), nil
}

func (s *source) Term(id index.ID) (rdf.Term, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.terms[id], nil
}

func TestRandomExpressionsMatchTheDefinitions(t *testing.T) {
	const seeds = 1500
	answered := 0
	for seed := range uint64(seeds) {
		w := newWorld(seed)
		want := w.query()
		answered += min(1, len(want.triples))
		p, err := compile(want.text, stored, "")
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		checkPrinted(t, p)
		for _, plain := range []bool{true, false} {
			src, got := newSource(t, w), map[row]bool{}
			output := datalog.Output{Pred: p.Outputs[0].Pred, Rows: func(ids []index.ID, n int) error {
				for i := range n {
					var r row
					for j := range r {
						term, err := src.Term(ids[3*i+j])
						if err != nil {
							return err
						}
						r[j] = strings.TrimPrefix(term.Value(), "urn:")
					}
					got[r] = true
				}
				return nil
			}}
			result, err := datalog.Run(t.Context(), src, p.Rules, []datalog.Output{output}, datalog.Options{Plain: plain})
			if err != nil || !maps.Equal(got, want.triples) || result.Counts[0] != int64(len(got)) {
				t.Fatalf("seed %d, plain %v: %v\n%s\n%sover %v\ngot  %v, counted as %v\nwant %v",
					seed, plain, err, want.text, syntax.Format(p), w.relations, got, result.Counts, want.triples)
			}
		}
	}
	if answered < seeds/2 {
		t.Errorf("only %d of %d expressions have triples", answered, seeds)
	}
}

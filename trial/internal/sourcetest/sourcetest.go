// Package sourcetest is data in memory for rules to run over. Only tests import it.
package sourcetest

import (
	"sync"

	"example.com/trialdb/index"
	"example.com/trialdb/rdf"
)

// Source implements datalog.Source.
type Source struct {
	Relations map[string]index.Relation
	Arities   map[string]int // of the relations that [Source.Add] has made

	mu    sync.Mutex
	ids   map[rdf.Term]index.ID
	terms []rdf.Term // by id
}

// New returns a source with no relations.
func New() *Source {
	return &Source{Relations: map[string]index.Relation{}, Arities: map[string]int{}, ids: map[rdf.Term]index.ID{{}: index.Unbound}, terms: []rdf.Term{{}}}
}

// Add adds a relation, whose rows are laid end to end.
func (s *Source) Add(name string, arity int, cells []rdf.Term) {
	s.Relations[name], s.Arities[name] = index.FromRows(arity, s.IDs(cells...)), arity
}

// IDs returns the id of each term, and gives a new one to a term that has none.
func (s *Source) IDs(terms ...rdf.Term) []index.ID {
	s.mu.Lock()
	defer s.mu.Unlock()
	ids := make([]index.ID, len(terms))
	for i, term := range terms {
		if _, known := s.ids[term]; !known {
			s.ids[term], s.terms = index.ID(len(s.terms)), append(s.terms, term)
		}
		ids[i] = s.ids[term]
	}
	return ids
}

// Relation returns the relation of that name, or nil.
func (s *Source) Relation(name string) (index.Relation, error) { return s.Relations[name], nil }

// Intern is [Source.IDs] for one term.
func (s *Source) Intern(term rdf.Term) (index.ID, error) { return s.IDs(term)[0], nil }

// Term returns the term that has an id.
func (s *Source) Term(id index.ID) (rdf.Term, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.terms[id], nil
}

// Strings returns a plain string for each text.
func Strings(texts ...string) []rdf.Term {
	terms := make([]rdf.Term, len(texts))
	for i, text := range texts {
		terms[i] = rdf.String(text)
	}
	return terms
}

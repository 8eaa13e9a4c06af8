package tarski

import (
	"maps"
	"slices"
	"strings"

	"example.com/trialdb/rdf"
)

// A term is a variable, if it has a name, and otherwise a constant. The zero term is neither.
type term struct {
	name  string
	value rdf.Term
}

func (t term) isVariable() bool { return t.name != "" }

// speller writes constants, and remembers the prefixes that it has used.
type speller struct {
	known, used map[string]string
}

func newSpeller(prefixes map[string]string) *speller {
	return &speller{known: prefixes, used: map[string]string{}}
}

func (s *speller) constant(t rdf.Term) string {
	spelled := string(t.AppendShort(nil, s.known))
	name := spelled
	if t.Kind() == rdf.KindLiteral {
		_, name, _ = strings.Cut(spelled[strings.LastIndexByte(spelled, '"')+1:], "^^")
	}
	if prefix, _, ok := strings.Cut(name, ":"); ok && name[0] != '<' {
		s.used[prefix] = s.known[prefix]
	}
	return spelled
}

func (s *speller) term(t term) string {
	if t.isVariable() {
		return "?" + t.name
	}
	return s.constant(t.value)
}

// prologue declares the prefixes that have been used.
func (s *speller) prologue() string {
	var out strings.Builder
	for _, prefix := range slices.Sorted(maps.Keys(s.used)) {
		out.WriteString("PREFIX " + prefix + ": " + rdf.IRI(s.used[prefix]).String() + "\n")
	}
	return out.String()
}

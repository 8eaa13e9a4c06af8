package tarski

import "example.com/trialdb/rdf"

// A term is a variable, if it has a name, and otherwise a constant. The zero term is neither.
type term struct {
	name  string
	value rdf.Term
}

func (t term) isVariable() bool { return t.name != "" }

func (w *writer) term(t term) string {
	if t.isVariable() {
		return "?" + t.name
	}
	return w.Spell(t.value)
}

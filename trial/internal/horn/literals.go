package horn

import (
	"iter"

	"example.com/trialdb/datalog/syntax"
)

// Literals is [syntax.EachLiteral] for a loop that may stop early.
func Literals(body []syntax.Literal) iter.Seq[*syntax.Literal] {
	return func(yield func(*syntax.Literal) bool) { walk(body, yield) }
}

func walk(body []syntax.Literal, yield func(*syntax.Literal) bool) bool {
	for i := range body {
		if !yield(&body[i]) || !walk(body[i].Body, yield) {
			return false
		}
	}
	return true
}

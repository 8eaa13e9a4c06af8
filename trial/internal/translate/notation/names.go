package notation

import (
	"strings"

	"example.com/trialdb/trial/internal/sparql/pattern"
)

// Function returns a call as SPARQL writes it, where the parser has made it the evaluator's.
// The name is in lower case, or is an IRI. IRI() has its base as a second argument, which a text declares instead.
func Function(e *pattern.Expr) (name string, args []*pattern.Expr, base string) {
	switch {
	case e.Func == "newbnode":
		return "bnode", e.Args, ""
	case e.Func == "iri" && len(e.Args) == 2:
		return e.Func, e.Args[:1], e.Args[1].Term.Term.Value()
	}
	return e.Func, e.Args, ""
}

// MadeUp reports whether a variable has a name that no query can hold, such as a parser
// gives to a blank node, a path's middle or an aggregate.
func MadeUp(variable string) bool { return strings.Contains(variable, ":") }

// Package fragment says which of the papers' fragments a query lies in, and why it
// lies outside the others. Each fragment is a matter of syntax, so no row is read.
//
// Start with query.go, which decides what a fragment means for a query of each language.
// The grammars are in algebra.go, path.go, conjunctive.go and, for TripleDatalog¬,
// triple.go and split.go. The last three read rules as program.go holds them.
package fragment

import (
	"fmt"
	"slices"
	"strings"
)

// Fragment is a set of queries, by its name in the papers.
type Fragment string

// The fragments. Within a family, none is contained in an earlier one.
const (
	TriALEq   Fragment = "TriAL="
	TriAL     Fragment = "TriAL"
	ReachTA   Fragment = "reachTA="
	TriALStar Fragment = "TriAL*"

	NonRecursive Fragment = "non-recursive TripleDatalog¬"
	Reach        Fragment = "ReachTripleDatalog¬"
	Stratified   Fragment = "stratified Datalog"

	RPQ        Fragment = "RPQ"
	NRE        Fragment = "NRE"
	Difference Fragment = "NRE with difference"
	Complement Fragment = "NRE with complement"
	GXPath     Fragment = "GXPath(~)"

	CNRPQ   Fragment = "CNRPQ"
	FCNRPQ  Fragment = "FCNRPQ"
	UFCNRPQ Fragment = "UFCNRPQ"
)

// The families, each from its smallest fragment to its largest.
var (
	ofAlgebra     = []Fragment{TriALEq, TriAL, ReachTA, TriALStar}
	ofDatalog     = []Fragment{NonRecursive, Reach, Stratified}
	ofPaths       = []Fragment{RPQ, NRE, Difference, Complement, GXPath}
	ofConjunction = []Fragment{CNRPQ, FCNRPQ, UFCNRPQ}
)

const (
	linearBound      = "O(|G|·|exp|) from one start, or to check one pair (nSPARQL paper, Theorems 3.2 and 3.3)"
	conjunctiveBound = "checking one row is polynomial in the data, and NP-complete with the query (federated paper, Proposition 15)"
	negationBound    = "its paper gives none; written in TriAL* it takes O(|e|·|T|³) (TriAL paper, Theorems 3 and 7)"
)

// facts has, for each fragment, what the papers prove of its cost, and the name that a
// shell needs no quotes for. The other spellings are as [key] returns them.
var facts = map[Fragment]struct {
	ascii, bound string
	others       []string
}{
	TriALEq:   {"trial-eq", "O(|e|·|O|·|T|) (TriAL paper, Proposition 4)", nil},
	TriAL:     {"trial", "O(|e|·|T|²) (TriAL paper, Theorem 3)", nil},
	ReachTA:   {"reachta-eq", "O(|e|·|O|·|T|) (TriAL paper, Proposition 5)", []string{"reachta"}},
	TriALStar: {"trial-star", "O(|e|·|T|³) (TriAL paper, Theorem 3)", nil},
	NonRecursive: {
		"triple-datalog", "O(|Π|·|T|²) (TriAL paper, Corollary 1)",
		[]string{"tripledatalogneg", "nonrecursivetripledatalog", "nonrecursive"},
	},
	Reach:      {"reach-triple-datalog", "O(|Π|·|T|³) (TriAL paper, Corollary 1)", nil},
	Stratified: {"stratified", "the papers give none; like any fixed program without functions, it is polynomial in the data", []string{"datalog"}},
	RPQ:        {"rpq", linearBound, nil},
	NRE:        {"nre", linearBound, []string{"nrpq"}},
	Difference: {"nre-difference", negationBound, []string{"nreminus", "nrediff"}},
	Complement: {"nre-complement", negationBound, []string{"nreneg", "nrenegation", "nrewithnegation"}},
	GXPath:     {"gxpath", "the papers give none; written in TriAL* it takes O(|e|·|T|³) (TriAL paper, Theorem 3 and Corollary 4)", nil},
	CNRPQ:      {"cnrpq", "that of FCNRPQ: " + conjunctiveBound, nil},
	FCNRPQ:     {"fcnrpq", conjunctiveBound, nil},
	UFCNRPQ:    {"ufcnrpq", "that of FCNRPQ: " + conjunctiveBound, nil},
}

// Bound returns what the papers prove of the time that a query in f takes, and where.
func (f Fragment) Bound() string { return facts[f].bound }

// All lists the fragments, family by family.
func All() []Fragment { return slices.Concat(ofAlgebra, ofDatalog, ofPaths, ofConjunction) }

// Find returns the fragment that has a name. The error for an unknown one lists them all.
func Find(name string) (Fragment, error) {
	var list strings.Builder
	wanted := key(name)
	for _, f := range All() {
		if wanted == key(string(f)) || wanted == key(facts[f].ascii) || slices.Contains(facts[f].others, wanted) {
			return f, nil
		}
		fmt.Fprintf(&list, "\n  %-22s%s", facts[f].ascii, f)
	}
	return "", fmt.Errorf("unknown fragment %q: give a name from either column%s", name, list.String())
}

// key reduces the spellings of a name to one. A hyphen only joins words, except at the
// end, where it is the paper's mark for difference.
func key(name string) string {
	name = strings.ToLower(strings.TrimSpace(name))
	if stem, ok := strings.CutSuffix(name, "-"); ok {
		name = stem + "minus"
	}
	return strings.NewReplacer(
		"=", "eq", "⁼", "eq", "*", "star", "∗", "star", "⁻", "minus", "−", "minus", "¬", "neg", "!", "neg", "not", "neg",
		"(~)", "", "(∼)", "", " ", "", "-", "", "_", "", "^", "", ",", "",
	).Replace(name)
}

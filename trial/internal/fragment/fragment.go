// Package fragment says which of the papers' fragments a query lies in, and why it
// lies outside the others. Each fragment is a matter of syntax, so no row is read.
package fragment

import "example.com/trialdb/rdf/scan"

// Fragment is a set of queries, by its name in the papers.
type Fragment string

// The fragments of Datalog.
const (
	NonRecursive Fragment = "non-recursive TripleDatalog¬"
	Reach        Fragment = "ReachTripleDatalog¬"
)

// A fault is the part of a query that puts it outside a fragment.
type fault struct {
	pos        scan.Pos
	what, mend string
}

// in returns the error for a fault, or nil if there is none.
func (f *fault) in(fragment Fragment) error {
	if f == nil {
		return nil
	}
	return f.pos.Error("outside "+string(fragment)+": "+f.what, f.mend)
}

package fragment

import (
	"slices"

	"example.com/trialdb/trial/internal/algebra"
)

// algebraOutside returns the first operator that a fragment of TriAL* lacks. The paper
// defines U, complement and intersection by joins with no inequality, so all have those.
func algebraOutside(q *algebra.Query, f Fragment) (first *fault) {
	for _, e := range algebra.Nodes(q.Root) {
		closure := e.Op == algebra.OpRightClosure || e.Op == algebra.OpLeftClosure
		if closure && (f == TriALEq || f == TriAL) {
			first = earlier(first, &fault{pos: e.Pos, what: "this closure is recursive"})
		} else if closure && f == ReachTA {
			first = earlier(first, notReachability(e))
		}
		if f == TriALEq || f == ReachTA {
			first = earlier(first, inequality(e))
		}
	}
	return first
}

// inequality finds a != in a join. One in a selection is a difference of two selections
// that have none, and the paper restricts only joins.
func inequality(e *algebra.Expr) *fault {
	for _, c := range e.Conditions {
		if c.Negated && e.Op != algebra.OpSelect {
			return &fault{c.Left.Pos, "this condition of a join is an inequality", "a join may only have conditions with ="}
		}
	}
	return nil
}

// notReachability finds a fault in a closure that is neither of reachTA='s two.
func notReachability(e *algebra.Expr) *fault {
	const mend = "the only closures are (e join[1,2,3'; 3=1'])* and (e join[1,2,3'; 3=1', 2=2'])*"
	step, label := [2]algebra.Position{2, 3}, [2]algebra.Position{1, 4}
	switch {
	case e.Op == algebra.OpLeftClosure:
		return &fault{e.Pos, "this is a left closure", mend}
	case e.Output != [3]algebra.Position{0, 1, 5}:
		return &fault{e.Pos, "this closure does not keep the positions 1,2,3'", mend}
	}
	steps := false
	for _, c := range e.Conditions {
		pair := [2]algebra.Position{min(c.Left.Position, c.Right.Position), max(c.Left.Position, c.Right.Position)}
		if c.Negated || c.Left.Kind != algebra.Object || c.Right.Kind != algebra.Object || pair != step && pair != label {
			return &fault{c.Left.Pos, "this condition of a closure is neither 3=1' nor 2=2'", mend}
		}
		steps = steps || pair == step
	}
	if !steps {
		return &fault{e.Pos, "this closure lacks the condition 3=1'", mend}
	}
	return nil
}

// onlyEqualities reports whether no join has an inequality.
func onlyEqualities(q *algebra.Query) bool {
	return !slices.ContainsFunc(algebra.Nodes(q.Root), func(e *algebra.Expr) bool { return inequality(e) != nil })
}

// algebraDerivedValues finds a condition on data values that rules derive.
func algebraDerivedValues(q *algebra.Query, graph string, derived func(string) bool) (first *fault) {
	for _, e := range algebra.Nodes(q.Root) {
		for _, c := range e.Conditions {
			for _, o := range []algebra.Operand{c.Left, c.Right} {
				if o.Kind == algebra.Value && derived(o.Relation) || o.Kind == algebra.Property && derived(graph) {
					first = earlier(first, &fault{o.Pos, "this condition " + derivedValues, storedValues})
				}
			}
		}
	}
	return first
}

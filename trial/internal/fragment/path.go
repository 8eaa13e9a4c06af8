package fragment

import (
	"slices"

	"example.com/trialdb/rdf/scan"
	"example.com/trialdb/trial/internal/path"
)

// A need is an operator of a path, with the smallest fragment that has it or can define it.
type need struct {
	fragment Fragment
	what     string
}

var (
	nesting      = need{NRE, "this step has a nested test"}
	negatedLabel = need{Difference, "this step negates its labels, which takes difference"}
	pathNeeds    = map[path.Op]need{
		path.OpMinus:         {Difference, "this is a difference"},
		path.OpIntersect:     {Difference, "this is an intersection, which takes difference"},
		path.OpComplement:    {Complement, "this is a complement"},
		path.OpAll:           {Complement, "all pairs terms that nothing connects, which takes complement"},
		path.OpRightResidual: {Complement, "this is a residual, which takes complement"},
		path.OpLeftResidual:  {Complement, "this is a residual, which takes complement"},
		path.OpSameValue:     {GXPath, "eq compares data values"},
		path.OpOtherValue:    {GXPath, "neq compares data values"},
	}
	testNeeds = map[path.TestOp]need{
		path.TestNot:        {Difference, "this test is negated, which takes difference"},
		path.TestSameValue:  {GXPath, "this test compares data values"},
		path.TestOtherValue: {GXPath, "this test compares data values"},
	}
)

// pathOutside returns the first operator that a fragment of the path language lacks.
func pathOutside(e *path.Expr, f Fragment) (first *fault) {
	require := func(n need, pos scan.Pos) {
		if slices.Index(ofPaths, n.fragment) > slices.Index(ofPaths, f) {
			first = earlier(first, &fault{pos: pos, what: n.what})
		}
	}
	walk(e, func(e *path.Expr) {
		require(pathNeeds[e.Op], e.Pos)
		if e.Test != nil {
			require(nesting, e.Pos)
		} else if len(e.Except) > 0 {
			require(negatedLabel, e.Pos)
		}
	}, func(t *path.Test) { require(testNeeds[t.Op], t.Pos) })
	return first
}

// pathRecursion returns the first repetition that has no upper bound.
func pathRecursion(e *path.Expr) (first *fault) {
	walk(e, func(e *path.Expr) {
		if e.Op == path.OpRepeat && e.Max == path.Unbounded {
			first = earlier(first, &fault{pos: e.Pos, what: "this repetition has no upper bound, so it is recursive"})
		}
	}, func(*path.Test) {})
	return first
}

// walk visits every operator of a path and of its tests. The parser bounds the depth.
func walk(e *path.Expr, onPath func(*path.Expr), onTest func(*path.Test)) {
	onPath(e)
	for _, operand := range e.Args {
		walk(operand, onPath, onTest)
	}
	if e.Test == nil {
		return
	}
	for tests := []*path.Test{e.Test}; len(tests) > 0; tests = append(tests[1:], tests[0].Args...) {
		onTest(tests[0])
		for _, operand := range tests[0].Paths {
			walk(operand, onPath, onTest)
		}
	}
}

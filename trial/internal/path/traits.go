package path

import "slices"

// operands returns the paths directly inside e, those of a step's test included.
func (e *Expr) operands() []*Expr {
	if e.Test != nil {
		return e.Test.appendPaths(nil)
	}
	return e.Args
}

func (t *Test) appendPaths(paths []*Expr) []*Expr {
	for _, operand := range t.Args {
		paths = operand.appendPaths(paths)
	}
	return append(paths, t.Paths...)
}

func (t *Test) negates() bool {
	return t.Op == TestNot || t.Op == TestOtherValue || slices.ContainsFunc(t.Args, (*Test).negates)
}

// Negates reports whether more data can take a pair out of e.
func (e *Expr) Negates() bool { return traitTable{}.of(e).negates }

// Loops reports whether e, outside its tests, lowers to recursion.
func (e *Expr) Loops() bool { return traitTable{}.of(e).loops }

// Leaps reports whether e can arrive at terms that no steps connect to its start.
func (e *Expr) Leaps() bool { return traitTable{}.of(e).leaps }

// Strays reports whether e can hold of a term outside the graph, as self::a does.
func (e *Expr) Strays() bool { return traitTable{}.of(e).strays }

// MayBeEmpty reports whether one of the W3C's paths has a walk of no steps.
func (e *Expr) MayBeEmpty() bool {
	if e.Op == OpSequence {
		return !slices.ContainsFunc(e.Args, func(part *Expr) bool { return !part.MayBeEmpty() })
	}
	return e.Op == OpRepeat && e.Min == 0 || slices.ContainsFunc(e.Args, (*Expr).MayBeEmpty)
}

// traits are what the lowering asks of a path before it chooses a form.
type traits struct {
	negates bool
	// leaps: it can arrive at terms that no steps connect to its start.
	leaps bool
	// strays: it can hold of a term outside the graph, as self::a does. Such a pair
	// always has the same term at both ends.
	strays bool
	// loops: it lowers to recursion, outside its tests.
	loops bool
	// moves is the greatest number of triples on a way through it, if it does not loop.
	moves int
	// size counts its nodes, with each copy that a short repetition makes.
	size int
}

// traitTable remembers traits, so that asking at every node takes linear time.
type traitTable map[*Expr]traits

func (table traitTable) of(e *Expr) traits {
	t, known := table[e]
	if known {
		return t
	}
	t.size = 1
	for _, operand := range e.operands() {
		inner := table.of(operand)
		t.size += inner.size
		t.negates = t.negates || inner.negates
	}
	allLeap, allStray := true, true
	for _, operand := range e.Args {
		inner := table.of(operand)
		t.leaps, t.strays, t.loops = t.leaps || inner.leaps, t.strays || inner.strays, t.loops || inner.loops
		allLeap, allStray = allLeap && inner.leaps, allStray && inner.strays
		if e.Op == OpSequence {
			t.moves += inner.moves
		} else {
			t.moves = max(t.moves, inner.moves)
		}
	}
	switch e.Op {
	case OpStep:
		t.negates = t.negates || e.Test != nil && e.Test.negates()
		t.strays = e.Axis == Self && e.Label != nil
		if e.Axis != Self {
			t.moves = 1
		}
	case OpAll:
		t.leaps, t.moves = true, 1
	case OpComplement, OpRightResidual, OpLeftResidual:
		t.negates, t.leaps, t.strays, t.moves = true, true, false, 1
	case OpSequence:
		t.strays = allStray
	case OpIntersect:
		t.leaps, t.strays = allLeap, allStray
	case OpMinus:
		first := table.of(e.Args[0])
		t.negates, t.leaps, t.strays = true, first.leaps, first.strays
	case OpOtherValue:
		t.negates = true
	case OpRepeat:
		t.loops = t.loops || e.Max == Unbounded || table.counted(e)
		if !table.counted(e) {
			t.size, t.moves = 1+(t.size-1)*copies(e), t.moves*copies(e)
		}
	case OpInverse, OpUnion, OpSameValue:
	}
	table[e] = t
	return t
}

// maxUnrolled is the size up to which a repetition is written out. It keeps the
// rules linear in the path, however bounds nest.
const maxUnrolled = 32

// copies returns how often writing out a repetition writes its operand.
func copies(e *Expr) int { return max(e.Min, e.Max, 1) }

// counted reports whether a repetition is too large to write out.
func (table traitTable) counted(e *Expr) bool {
	return copies(e) > 1 && copies(e)*table.of(e.Args[0]).size > maxUnrolled
}

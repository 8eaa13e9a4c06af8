package shortest

import (
	"fmt"
	"slices"

	"example.com/trialdb/rdf/scan"
	"example.com/trialdb/trial/internal/path"
)

// normal returns a copy of e, or of its inverse, in which ^ stands only on a move or a
// residual. Outside tests it shares no node, so a node names one place in the path.
func normal(e *path.Expr, inverse bool) *path.Expr {
	own := *e
	switch e.Op {
	case path.OpInverse:
		return normal(e.Args[0], !inverse)
	case path.OpStep, path.OpRightResidual, path.OpLeftResidual:
		if inverse && (e.Op != path.OpStep || e.Axis != path.Self) {
			return path.Inverse(&own)
		}
		return &own
	default:
	}
	own.Args = make([]*path.Expr, len(e.Args))
	for i, operand := range e.Args {
		own.Args[i] = normal(operand, inverse)
	}
	if inverse && e.Op == path.OpSequence {
		slices.Reverse(own.Args)
	}
	return &own
}

// stepOf returns the step that e is, or is the inverse of, and otherwise nil.
func stepOf(e *path.Expr) *path.Expr {
	if e.Op == path.OpInverse {
		e = e.Args[0]
	}
	if e.Op != path.OpStep {
		return nil
	}
	return e
}

// isJump reports whether the root of a normal path needs both of its ends at once.
func isJump(e *path.Expr) bool {
	return stepOf(e) == nil && e.Op != path.OpSequence && e.Op != path.OpUnion && e.Op != path.OpRepeat
}

// isMove reports whether a normal path is one step along a triple.
func isMove(e *path.Expr) bool {
	step := stepOf(e)
	return step != nil && step.Axis != path.Self
}

// varies reports whether it takes a search to count the moves of a jump's operand.
func varies(e *path.Expr) bool { return stepOf(e) == nil && (!isJump(e) || len(walked(e)) > 0) }

// fixedMoves returns how many operands of a jump are one move each.
func fixedMoves(e *path.Expr) (n int) {
	for _, operand := range walked(e) {
		if isMove(operand) {
			n++
		}
	}
	return n
}

// walked returns the operands of a jump that have walks of their own in its proof.
func walked(e *path.Expr) []*path.Expr {
	switch e.Op {
	case path.OpIntersect:
		return e.Args
	case path.OpMinus, path.OpSameValue, path.OpOtherValue:
		return e.Args[:1]
	default:
		return nil
	}
}

// role says what taking an arc does.
type role uint8

const (
	pass role = iota // nothing
	rest             // no repetition at all, which holds only within the domain
	leaf             // a step or a jump
	wait             // nothing, but it counts as a move of the jump after it
	// all is two arcs, through the unbound term, so that it costs the domain and not its square.
	takeOff
	land
)

// arc is all the transitions that ask the same of the graph. The copies of a counted
// repetition share their arcs, so the rules are linear in the path as it is written.
type arc struct {
	role   role
	expr   *path.Expr // nil for pass, rest and wait
	states [][2]int   // each transition's, from and to
}

// automaton accepts the walks of a normal path. It starts in state 0.
type automaton struct {
	arcs        []*arc
	byLabel     map[arcLabel]*arc
	states      int
	accept      int
	transitions int
	padded      bool // no arc stands for more than one move
}

type arcLabel struct {
	role role
	expr *path.Expr
}

// maxTransitions keeps a long path under large bounds from taking all memory.
const maxTransitions = 1 << 22

// fresh asks [automaton.build] to choose the state in which it ends.
const fresh = -1

func newAutomaton(e *path.Expr, padded bool) (*automaton, error) {
	a := &automaton{byLabel: map[arcLabel]*arc{}, states: 1, padded: padded}
	if a.accept = a.build(e, 0, fresh); a.transitions > maxTransitions {
		return nil, fmt.Errorf("%w: with its repetitions written out, the path has more than %d steps", scan.ErrLimit, maxTransitions)
	}
	return a, nil
}

func (a *automaton) state(wanted int) int {
	if wanted != fresh {
		return wanted
	}
	a.states++
	return a.states - 1
}

func (a *automaton) link(r role, e *path.Expr, from, to int) int {
	label := arcLabel{r, e}
	if a.byLabel[label] == nil {
		a.byLabel[label] = &arc{role: r, expr: e}
		a.arcs = append(a.arcs, a.byLabel[label])
	}
	to = a.state(to)
	a.byLabel[label].states = append(a.byLabel[label].states, [2]int{from, to})
	a.transitions++
	return to
}

// build adds the ways from one state to another by e, and returns the latter. It adds no
// transition into from, nor out of a given to, so other paths can share both.
func (a *automaton) build(e *path.Expr, from, to int) int {
	if a.transitions > maxTransitions {
		return from
	}
	switch e.Op {
	case path.OpSequence:
		last := len(e.Args) - 1
		for _, part := range e.Args[:last] {
			from = a.build(part, from, fresh)
		}
		return a.build(e.Args[last], from, to)
	case path.OpUnion:
		to = a.state(to)
		for _, branch := range e.Args {
			a.build(branch, from, to)
		}
		return to
	case path.OpRepeat:
		return a.repeat(e, from, to)
	case path.OpAll:
		return a.link(land, e, a.link(takeOff, e, from, fresh), to)
	default:
		for n := fixedMoves(e); a.padded && n > 1; n-- {
			from = a.link(wait, nil, from, fresh)
		}
		return a.link(leaf, e, from, to)
	}
}

func (a *automaton) repeat(e *path.Expr, from, to int) int {
	operand := e.Args[0]
	if e.Max == path.Unbounded && e.Min == 0 && !operand.Strays() {
		loop := a.link(rest, nil, from, fresh)
		return a.leave(a.build(operand, loop, loop), to)
	}
	if e.Min == 0 {
		to = a.link(rest, nil, from, to)
	}
	if e.Max == path.Unbounded {
		for range e.Min - 1 {
			from = a.build(operand, from, fresh)
		}
		return a.leave(a.plus(operand, from), to)
	}
	to = a.state(to)
	for n := 1; n < e.Max; n++ {
		if from = a.build(operand, from, fresh); n >= e.Min {
			a.link(pass, nil, from, to)
		}
	}
	if e.Max > 0 {
		a.build(operand, from, to)
	}
	return to
}

// plus builds e+. As e/e* it has one state less to visit, but nested loops would double at each level.
func (a *automaton) plus(e *path.Expr, from int) int {
	if !e.Loops() {
		loop := a.build(e, from, a.state(fresh))
		return a.build(e, loop, loop)
	}
	again := a.link(pass, nil, from, fresh)
	done := a.build(e, again, fresh)
	a.link(pass, nil, done, again)
	return done
}

// leave ends a loop, whose own state serves unless another is wanted.
func (a *automaton) leave(loop, to int) int {
	if to == fresh {
		return loop
	}
	return a.link(pass, nil, loop, to)
}

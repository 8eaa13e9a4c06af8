package tarski

import "example.com/trialdb/trial/internal/path"

var self = &path.Expr{Axis: path.Self}

func (w *writer) stays(e *path.Expr) bool { return e == self || w.shapes[e].stays }

// walk says that e leads from x to y, within the graph. It writes each part of e once,
// but for the operand of a counted repetition.
func (g *group) walk(e *path.Expr, x, y term) {
	if g.stays(e) {
		x = g.equate(x, y)
		y = x
	}
	switch e.Op {
	case path.OpStep:
		g.step(e, x, y)
	case path.OpInverse:
		g.walk(e.Args[0], y, x)
	case path.OpSequence:
		g.sequence(e, x, y)
	case path.OpRepeat:
		g.repeat(e, x, y)
	case path.OpUnion:
		if g.stays(e) {
			g.need(x)
			g.where(anyOf(each(e.Args, func(choice *path.Expr) condition { return g.leads(choice, x, x) })))
		} else {
			g.join(g.union(e.Args, x, y), x, y)
		}
	case path.OpIntersect:
		// An operand that would list all terms only filters, if another lists the pairs.
		for _, operand := range e.Args {
			if g.shapes[operand].leaps && !g.shapes[e].leaps {
				g.where(g.leads(operand, x, y))
			} else {
				g.walk(operand, x, y)
			}
		}
	case path.OpMinus:
		g.walk(e.Args[0], x, y)
		for _, operand := range e.Args[1:] {
			g.where(g.leads(operand, x, y).not())
		}
	case path.OpComplement:
		g.need(x, y)
		g.where(g.leads(e.Args[0], x, y).not())
	case path.OpRightResidual, path.OpLeftResidual:
		g.residual(e, x, y)
	default: // all, since measure has refused the rest
		g.need(x, y)
	}
}

func (g *group) step(e *path.Expr, x, y term) {
	label := x
	switch {
	case e.Label != nil:
		label = term{value: e.Label.Term}
	case e.Axis == path.Next:
		label = g.fresh("p")
	case e.Axis != path.Self:
		label = g.fresh("v")
	}
	switch e.Axis {
	case path.Next:
		g.triple(x, label, y)
	case path.Edge:
		g.triple(x, y, label)
	case path.Node:
		g.triple(label, x, y)
	case path.Self:
		if g.need(x); label != x {
			g.pin(x, label)
		}
	}
	if e.Test != nil {
		g.bound[label] = g.bound[label] || e.Axis != path.Self
		g.test(e.Test, label)
	}
}

// test says that a term, which is needed or bound, passes t.
func (g *group) test(t *path.Test, at term) {
	switch t.Op {
	case path.TestAnd:
		for _, operand := range t.Args {
			g.test(operand, at)
		}
	case path.TestPath:
		g.tests = append(g.tests, pendingTest{at, t.Paths[0]})
	default:
		g.where(g.passes(t, at))
	}
}

// passes returns the condition that a term of the graph passes t.
func (w *writer) passes(t *path.Test, at term) condition {
	operands := each(t.Args, func(operand *path.Test) condition { return w.passes(operand, at) })
	switch t.Op {
	case path.TestNot:
		return operands[0].not()
	case path.TestAnd:
		return allOf(operands)
	case path.TestOr:
		return anyOf(operands)
	default:
		return w.starts(t.Paths[0], at)
	}
}

func (w *writer) starts(e *path.Expr, at term) condition {
	g := w.newGroup([]term{at})
	g.walk(e, at, w.farEnd(e, at))
	return g.asCondition()
}

// farEnd returns a term for the end of e, when only its start matters.
func (w *writer) farEnd(e *path.Expr, start term) term {
	if w.stays(e) {
		return start
	} else if end := w.shapes[e].ends[1]; end != (term{}) {
		return end
	}
	return w.fresh("v")
}

// leads returns the condition that e leads from one term of the graph to another.
func (w *writer) leads(e *path.Expr, x, y term) condition {
	if e.Op == path.OpUnion {
		return anyOf(each(e.Args, func(choice *path.Expr) condition { return w.leads(choice, x, y) }))
	}
	g := w.newGroup([]term{x, y})
	g.walk(e, x, y)
	return g.asCondition()
}

// union leaves out the branches that ask for two different constants to be one.
func (g *group) union(choices []*path.Expr, x, y term) *text {
	var branches []*text
	var last *text
	for _, choice := range choices {
		branch := g.newGroup(g.given)
		branch.walk(choice, x, y)
		if last = braces(branch.close()...); !branch.isEmpty() {
			branches = append(branches, last)
		}
	}
	if len(branches) == 0 {
		g.where(never)
		return last
	}
	return separated(branches, " UNION ")
}

// residual says that no term v is a counterexample:
//
//	rres(a, b): b leads from y to v, and a does not lead from x to v
//	lres(a, b): a leads from v to x, and b does not lead from v to y
func (g *group) residual(e *path.Expr, x, y term) {
	g.need(x, y)
	a, b, v, counter := e.Args[0], e.Args[1], g.fresh("v"), g.newGroup([]term{x, y})
	if e.Op == path.OpRightResidual {
		counter.walk(b, y, v)
		counter.where(g.leads(a, x, v).not())
	} else {
		counter.walk(a, v, x)
		counter.where(g.leads(b, v, y).not())
	}
	g.where(counter.asCondition().not())
}

// repeat writes e{0,n} as self | e{1,n}, so that the graph's terms are listed at most once.
func (g *group) repeat(e *path.Expr, x, y term) {
	operand := e.Args[0]
	switch {
	case e.Min == 0 && g.stays(e):
		g.need(x)
	case g.stays(e):
		g.walk(operand, x, y)
	case e.Min == 0 && e.Max == 1:
		g.optional(operand, x, y)
	case e.Min == 0:
		some := path.Repeat(operand, 1, e.Max)
		g.join(g.union([]*path.Expr{self, some}, x, y), x, y)
	default:
		g.sequence(e, x, y)
	}
}

func (g *group) optional(e *path.Expr, x, y term) {
	if !g.shapes[e].plain {
		g.join(g.union([]*path.Expr{self, e}, x, y), x, y)
		return
	}
	g.optionals = append(g.optionals, optional{x, y, e, len(g.patterns)})
	g.join(nil, x, y)
}

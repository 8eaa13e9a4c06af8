package tarski

import "example.com/trialdb/trial/internal/path"

// A leg is one part of a sequence.
type leg struct {
	e                  *path.Expr
	backward, optional bool
}

// legs appends the parts of e, with sequences and repetitions taken apart.
func (w *writer) legs(legs []leg, e *path.Expr, backward bool) []leg {
	switch {
	case e.Op == path.OpInverse:
		return w.legs(legs, e.Args[0], !backward)
	case e.Op == path.OpSequence:
		for i := range e.Args {
			if backward {
				i = len(e.Args) - 1 - i
			}
			legs = w.legs(legs, e.Args[i], backward)
		}
	case e.Op == path.OpRepeat && !w.stays(e) && (e.Min > 0 || w.shapes[e.Args[0]].plain):
		for range e.Min {
			legs = w.legs(legs, e.Args[0], backward)
		}
		for range e.Max - e.Min {
			legs = append(legs, leg{e.Args[0], backward, true})
		}
	default:
		legs = append(legs, leg{e, backward, false})
	}
	return legs
}

const (
	// An engine lists every walk through a join. So after each few moves a subquery keeps
	// only the different pairs so far, which makes the cost of a long sequence polynomial.
	fewMoves = 3
	// maxStages is about the most subqueries in one sequence. Each is two levels of nesting.
	maxStages = 100
)

// cuts returns the indexes of the legs that start a new stage.
func (w *writer) cuts(legs []leg) (cuts []int) {
	total, moves := 0, 0
	for _, l := range legs {
		total += w.shapes[l.e].moves
	}
	for i, l := range legs {
		if w.stays(l.e) {
			continue
		}
		if moves > 0 && moves+w.shapes[l.e].moves > max(fewMoves, total/maxStages) {
			cuts, moves = append(cuts, i), 0
		}
		moves += w.shapes[l.e].moves
	}
	return cuts
}

// sequence says that e's legs lead from x to y. It starts at an end that is known, if one is.
func (g *group) sequence(e *path.Expr, x, y term) {
	backward := g.isOwn(x) && !g.isOwn(y)
	if backward {
		x, y = y, x
	}
	legs := g.legs(nil, e, backward)
	first, last := -1, -1 // of the legs that move
	for i, l := range legs {
		if !g.stays(l.e) {
			if last = i; first < 0 {
				first = i
			}
		}
	}
	stage, cuts, at := g, g.cuts(legs), x
	// An engine may not show a subquery what is given. That changes nothing if triples bind it again.
	if len(cuts) > 0 && (g.isOwn(x) || !x.isVariable() || !legs[first].optional && g.shapes[legs[first].e].solid) {
		stage = g.newGroup(g.given)
	}
	for i, l := range legs {
		if stage != g && i == cuts[0] {
			cuts = cuts[1:]
			stage = g.nextStage(stage, x, at, len(cuts) == 0)
		}
		next := at
		if i == last {
			next = y
		} else if !g.stays(l.e) {
			next = g.stop(l, legs[i+1])
		}
		stage.leg(l, at, next)
		at = next
	}
}

// nextStage joins the pairs of a stage into a new one, or into g if that is the last.
func (g *group) nextStage(stage *group, x, at term, last bool) *group {
	next := g
	if !last {
		next = g.newGroup(g.given)
	}
	next.project(stage, x, at)
	return next
}

// stop returns the term between two legs: the constant of a self::a, or a new variable.
func (w *writer) stop(before, after leg) term {
	if pin := w.endOf(after, 0); pin != (term{}) {
		return pin
	} else if pin := w.endOf(before, 1); pin != (term{}) {
		return pin
	}
	return w.fresh("v")
}

func (w *writer) endOf(l leg, end int) term {
	if l.optional {
		return term{}
	} else if l.backward {
		end = 1 - end
	}
	return w.shapes[l.e].ends[end]
}

func (g *group) leg(l leg, x, y term) {
	if l.backward {
		x, y = y, x
	}
	if l.optional {
		g.optional(l.e, x, y)
	} else {
		g.walk(l.e, x, y)
	}
}

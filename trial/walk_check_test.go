package trial_test

import (
	"maps"
	"slices"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial"
	"example.com/trialdb/trial/internal/path"
	"example.com/trialdb/trial/internal/path/define"
)

// walkChecker verifies the proofs of paths from the definitions alone.
type walkChecker struct {
	graph define.Graph
	steps []trial.Step
	least map[*path.Expr]lengths
}

// lengths has the fewest moves for each pair of a path.
type lengths map[define.Pair]int

func (l lengths) offer(ends define.Pair, n int) {
	if old, ok := l[ends]; !ok || n < old {
		l[ends] = n
	}
}

func (l lengths) then(next lengths) lengths {
	out := lengths{}
	for a, m := range l {
		for b, n := range next {
			if a[1] == b[0] {
				out.offer(define.Pair{a[0], b[1]}, m+n)
			}
		}
	}
	return out
}

func (l lengths) add(other lengths) {
	for ends, n := range other {
		l.offer(ends, n)
	}
}

var stayPut = &path.Expr{Axis: path.Self}

// fewest is the meaning of a path in the algebra of least sums.
func (c *walkChecker) fewest(e *path.Expr) lengths {
	if known, ok := c.least[e]; ok {
		return known
	}
	out := lengths{}
	switch e.Op {
	case path.OpInverse:
		for ends, n := range c.fewest(e.Args[0]) {
			out[define.Pair{ends[1], ends[0]}] = n
		}
	case path.OpSequence:
		out = c.fewest(e.Args[0])
		for _, part := range e.Args[1:] {
			out = out.then(c.fewest(part))
		}
	case path.OpUnion:
		for _, branch := range e.Args {
			out.add(c.fewest(branch))
		}
	case path.OpRepeat:
		if e.Min == 0 {
			out.add(c.fewest(stayPut))
		}
		power := c.fewest(e.Args[0])
		for n := 1; n <= e.Max || e.Max == path.Unbounded; n++ {
			before := maps.Clone(out)
			if n >= e.Min {
				out.add(power)
			}
			if power = power.then(c.fewest(e.Args[0])); n > e.Min && maps.Equal(before, out) {
				break
			}
		}
	default:
		for ends := range c.graph.Pairs(e) {
			if out[ends] = 0; e.Op == path.OpStep && e.Axis != path.Self {
				out[ends] = 1
			}
			for _, operand := range walkedOperands(e) {
				out[ends] += c.fewest(operand)[ends]
			}
		}
	}
	c.least[e] = out
	return out
}

func walkedOperands(e *path.Expr) []*path.Expr {
	switch e.Op {
	case path.OpIntersect:
		return e.Args
	case path.OpMinus, path.OpSameValue, path.OpOtherValue:
		return e.Args[:1]
	default:
		return nil
	}
}

func (c *walkChecker) moves(i int) (n int) {
	switch step := c.steps[i]; step.Kind {
	case trial.StepMove:
		return 1
	case trial.StepWalk, trial.StepDerived:
		for _, premise := range step.Premises {
			n += c.moves(premise)
		}
	default:
	}
	return n
}

func (c *walkChecker) ends(i int) define.Pair {
	row := c.steps[i].Row
	return define.Pair{row[0], row[len(row)-1]}
}

// oriented returns the ends of a step as e has them, where the step is of e's inverse.
func (c *walkChecker) oriented(i int, inverse bool) define.Pair {
	ends := c.ends(i)
	if inverse {
		slices.Reverse(ends[:])
	}
	return ends
}

// proves reports whether a step is a shortest walk by e, or by its inverse, between its own ends.
func (c *walkChecker) proves(i int, e *path.Expr, inverse bool) bool {
	if n, ok := c.fewest(e)[c.oriented(i, inverse)]; !ok || n != c.moves(i) {
		return false
	}
	hops := []int{i}
	if c.steps[i].Kind == trial.StepWalk {
		hops = c.steps[i].Premises
	}
	stops := []rdf.Term{c.ends(i)[0]}
	for _, hop := range hops {
		if c.ends(hop)[0] != stops[len(stops)-1] {
			return false
		}
		stops = append(stops, c.ends(hop)[1])
	}
	return stops[len(hops)] == c.ends(i)[1] && c.match(e, inverse, hops, stops, map[int]bool{0: true})[len(hops)]
}

// match returns how far along the hops e can get from any of some places.
func (c *walkChecker) match(e *path.Expr, inverse bool, hops []int, stops []rdf.Term, from map[int]bool) map[int]bool {
	to := map[int]bool{}
	switch e.Op {
	case path.OpInverse:
		return c.match(e.Args[0], !inverse, hops, stops, from)
	case path.OpSequence:
		parts := slices.Clone(e.Args)
		if inverse {
			slices.Reverse(parts)
		}
		for _, part := range parts {
			from = c.match(part, inverse, hops, stops, from)
		}
		return from
	case path.OpUnion:
		for _, branch := range e.Args {
			maps.Copy(to, c.match(branch, inverse, hops, stops, from))
		}
	case path.OpRepeat:
		for at := range from {
			if _, inDomain := c.fewest(stayPut)[define.Pair{stops[at], stops[at]}]; inDomain && e.Min == 0 {
				to[at] = true
			}
		}
		for n := 1; len(from) > 0 && (n <= e.Max || e.Max == path.Unbounded && n <= e.Min+len(hops)); n++ {
			if from = c.match(e.Args[0], inverse, hops, stops, from); n >= e.Min {
				maps.Copy(to, from)
			}
		}
	default:
		for at := range from {
			if at < len(hops) && c.isHop(hops[at], e, inverse) {
				to[at+1] = true
			}
		}
	}
	return to
}

// isHop reports whether a step proves one use of an operator that is not regular, or of an axis.
func (c *walkChecker) isHop(i int, e *path.Expr, inverse bool) bool {
	step, ends := c.steps[i], c.oriented(i, inverse)
	if _, ok := c.fewest(e)[ends]; !ok {
		return false
	}
	switch premises := step.Premises; {
	case e.Op != path.OpStep:
		operands := walkedOperands(e)
		for k, operand := range operands {
			if len(premises) < len(e.Args) || c.ends(premises[k]) != c.ends(i) || !c.proves(premises[k], operand, inverse) {
				return false
			}
		}
		return len(step.Row) == 2 && (e.Op != path.OpSameValue || c.shareValue(premises[1:], c.ends(i)))
	case e.Axis != path.Self:
		if step.Kind != trial.StepMove {
			return false
		}
		order := map[path.Axis][3]int{path.Next: {0, 2, 1}, path.Edge: {0, 1, 2}, path.Node: {1, 2, 0}}[e.Axis]
		triple := c.steps[premises[0]].Row
		label := triple[order[2]]
		return ends == define.Pair{triple[order[0]], triple[order[1]]} && (e.Label == nil || e.Label.Term == label) &&
			(e.Test == nil || len(premises) == 2 && c.passes(premises[1], e.Test, label))
	case e.Test != nil && e.Test.Op == path.TestPath:
		return len(step.Row) == 1 && len(premises) == 1 && c.passes(premises[0], e.Test, ends[0])
	default:
		return len(step.Row) == 1 && (e.Test == nil || c.passes(i, e.Test, ends[0]))
	}
}

func (c *walkChecker) shareValue(rows []int, terms define.Pair) bool {
	return len(rows) == 2 && c.steps[rows[0]].Relation == "rho" && c.steps[rows[1]].Relation == "rho" &&
		c.ends(rows[0])[0] == terms[0] && c.ends(rows[1]) == define.Pair{terms[1], c.ends(rows[0])[1]}
}

// passes reports whether a step proves that a term passes a test.
func (c *walkChecker) passes(i int, t *path.Test, term rdf.Term) bool {
	step := c.steps[i]
	if step.Row[0] != term || !c.graph.Pairs(&path.Expr{Axis: path.Self, Test: t})[define.Pair{term, term}] {
		return false
	}
	switch premises := step.Premises; t.Op {
	case path.TestPath:
		for ends, n := range c.fewest(t.Paths[0]) {
			if ends[0] == term && n < c.moves(i) {
				return false
			}
		}
		return c.proves(i, t.Paths[0], false)
	case path.TestNot:
		return step.Kind == trial.StepAbsent
	case path.TestAnd:
		return slices.EqualFunc(premises, t.Args, func(premise int, operand *path.Test) bool { return c.passes(premise, operand, term) })
	case path.TestOr:
		return len(premises) == 1 && slices.ContainsFunc(t.Args, func(operand *path.Test) bool { return c.passes(premises[0], operand, term) })
	default:
		walks := func(premise int, e *path.Expr) bool { return c.ends(premise)[0] == term && c.proves(premise, e, false) }
		if len(premises) < 2 || !slices.EqualFunc(premises[:2], t.Paths, walks) {
			return false
		}
		ends := define.Pair{c.ends(premises[0])[1], c.ends(premises[1])[1]}
		if t.Op == path.TestSameValue {
			return c.shareValue(premises[2:], ends)
		}
		return !slices.ContainsFunc(c.graph.Values, func(row [2]rdf.Term) bool {
			return row[0] == ends[0] && slices.Contains(c.graph.Values, [2]rdf.Term{ends[1], row[1]})
		})
	}
}

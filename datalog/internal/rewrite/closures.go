package rewrite

import (
	"slices"

	"example.com/trialdb/datalog/syntax"
)

// closures writes every transitive closure in one form: linear, with the later
// of its two ends moving.
func (p *program) closures() {
	for _, name := range p.relations() {
		if p.sealed[name] {
			continue
		}
		p.linearise(name)
		if rec := linear(p.rules[name]); rec != nil {
			if from, to, pure := rec.ends(); pure && to < from {
				p.rules[name] = rec.turned(from, to)
			}
		}
	}
}

// linearise replaces T(x, z) :- T(x, y), T(y, z) and the other rules of T by
//
//	T_edge(x, y) :- the other rules.
//	T(x, y) :- T_edge(x, y).
//	T(x, z) :- T(x, y), T_edge(y, z).
//
// Composition is associative, so every row of T is a chain of rows that the
// other rules derive. That holds even if those rules depend on T.
func (p *program) linearise(name string) {
	rules := p.rules[name]
	for at, r := range rules {
		c, ok := asComposition(r)
		if !ok {
			continue
		}
		edge := p.invent(name + "_edge")
		for _, other := range c.withoutImplied(slices.Concat(rules[:at], rules[at+1:])) {
			other.Head.Pred = edge
			p.add(other)
		}
		p.rules[name] = []syntax.Rule{
			{Head: r.Head, Body: []syntax.Literal{recast(r.Head, edge, r.Head.Args)}},
			{Head: r.Head, Body: []syntax.Literal{c.left, recast(c.right, edge, c.right.Args)}},
		}
		return
	}
}

// composition is a rule that joins a relation with itself, end to end.
type composition struct {
	left, right syntax.Literal
	from, to    int // left's column to meets right's column from
}

// asComposition recognises a doubly recursive rule whose operation is
// associative: apart from the two ends, each column of the head comes from the
// same column of one atom, or of both.
func asComposition(r syntax.Rule) (composition, bool) {
	if len(r.Body) != 2 || !distinctVars(r.Head.Args) {
		return composition{}, false
	}
	for _, l := range r.Body {
		if l.Pred != r.Head.Pred || !distinctVars(l.Args) {
			return composition{}, false
		}
	}
	c := composition{left: r.Body[0], right: r.Body[1], to: -1}
	for i, arg := range r.Head.Args {
		inLeft, inRight := indexOf(c.left.Args, arg), indexOf(c.right.Args, arg)
		if inLeft >= 0 && inLeft != i || inRight >= 0 && inRight != i {
			return c, false
		}
	}
	for i, arg := range c.left.Args {
		j := indexOf(c.right.Args, arg)
		if j < 0 || same(arg, r.Head.Args[i]) {
			continue
		}
		if c.to >= 0 {
			return c, false
		}
		c.from, c.to = j, i
	}
	if c.to < c.from && c.to >= 0 {
		c = composition{left: c.right, right: c.left, from: c.to, to: c.from}
	}
	// The head has a value in every column, so the ends differ, and it takes
	// column from from the left and column to from the right.
	return c, c.to >= 0
}

// withoutImplied drops the linear rules that only extend a path by an edge that
// another rule lists, which the composition does anyway.
func (c composition) withoutImplied(rules []syntax.Rule) []syntax.Rule {
	rec := linear(rules)
	if rec == nil {
		return rules
	}
	edges, kept := ruleKeys(rec.bases), rec.bases
	for _, s := range rec.steps {
		from, to := c.from, c.to
		if s.motions[from] == moving {
			from, to = to, from
		}
		elsewhere := slices.Concat(s.motions[:to], s.motions[to+1:])
		if s.motions[from] != ignored || slices.Contains(elsewhere, moving) || !edges[ruleKey(s.asBase(from, to))] {
			kept = append(kept, s.rule())
		}
	}
	return kept
}

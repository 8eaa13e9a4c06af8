package pattern

import (
	"slices"

	"example.com/trialdb/datalog/syntax"
)

// A clash is a variable on both sides of a join that one of them may leave unbound.
type clash struct {
	name        string
	left, right binding
}

// overlap divides the variables of both a and b into those that are certain in both, and the rest.
func overlap(a, b *solutions) (plain, clashing []string) {
	for _, name := range b.names {
		switch {
		case !a.has(name):
		case a.bindings[name].certain && b.bindings[name].certain:
			plain = append(plain, name)
		default:
			clashing = append(clashing, name)
		}
	}
	return plain, clashing
}

// combine joins a and b on the variables that are certain in both, and returns the clashes.
func combine(a, b *solutions) (*solutions, []clash) {
	plain, clashing := overlap(a, b)
	a.and(b.unify(a, plain).body...)
	a.hidden = append(a.hidden, b.hidden...)
	clashes := make([]clash, len(clashing))
	for i, name := range clashing {
		clashes[i] = clash{name, a.bindings[name], b.bindings[name]}
	}
	for _, name := range b.names {
		if !a.has(name) {
			a.bind(name, b.bindings[name])
		}
	}
	return a, clashes
}

const (
	// Beside a certain variable in common, so few clashes get a rule of their own.
	fewClashes = 2
	// Where no variable is bound on both sides, each clash that both may leave
	// unbound doubles the rules. Past this many, a test takes the place of that.
	fewDoublings = 2
)

// join returns the compatible pairs. Where all common variables are certain, that is
// both bodies as one. A test for compatibility would be tried on every pair, so clashes
// get a rule for each that can be the first to be bound on both sides, and one for none:
//
//	join(x, y, z) :- a(x, y), b(y, z), y != UNDEF.
//	join(x, y, z) :- a(x, UNDEF), b(y, z).
func (l *lowering) join(a, b *solutions, sc scope) *solutions {
	plain, _ := overlap(a, b)
	s, clashes := combine(a, b)
	clashes = slices.DeleteFunc(clashes, func(c clash) bool { return same(c.left.arg, c.right.arg) })
	if len(clashes) == 0 {
		return s
	}
	// Two pairs can differ only in which side bound a variable.
	for _, c := range clashes {
		s.hide(sc.set, c.left.arg, c.right.arg)
	}
	split := len(clashes)
	if slices.ContainsFunc(plain, func(name string) bool { return !isInternal(name) }) {
		split = min(split, fewClashes)
	}
	cases := l.meetings(s, clashes, split)
	for _, c := range clashes[split:] {
		l.agree(s, c)
	}
	return l.define("join", sc.within, append(cases, l.partings(s, clashes[:split])...)...)
}

// meetings returns, for each of the first n clashes, the compatible pairs in which it is
// the first that both sides bind. It leaves s as it is.
func (l *lowering) meetings(s *solutions, clashes []clash, n int) []*solutions {
	cases := make([]*solutions, n)
	for i, met := range clashes[:n] {
		cases[i] = s.clone().and(syntax.Equal(met.left.arg, met.right.arg), syntax.Differ(met.left.arg, undef))
		cases[i].bind(met.name, binding{arg: met.left.arg, certain: true})
		for _, c := range clashes[:i] {
			l.part(cases[i], c)
		}
		for _, c := range clashes[i+1:] {
			l.agree(cases[i], c)
		}
	}
	return cases
}

// partings returns the pairs in which no clash is bound on both sides.
func (l *lowering) partings(s *solutions, clashes []clash) []*solutions {
	cases := []*solutions{s}
	for _, c := range clashes {
		double := !c.left.certain && !c.right.certain && len(cases) < 1<<fewDoublings
		for _, s := range cases {
			if !double {
				l.part(s, c)
				continue
			}
			other := s.clone().and(syntax.Equal(c.left.arg, undef))
			other.bind(c.name, c.right)
			s.and(syntax.Equal(c.right.arg, undef), syntax.Differ(c.left.arg, undef))
			cases = append(cases, other)
		}
	}
	return cases
}

// part keeps the pairs in which at most one side binds a clash.
func (l *lowering) part(s *solutions, c clash) {
	switch {
	case c.left.certain:
		s.and(syntax.Equal(c.right.arg, undef))
	case c.right.certain:
		s.and(syntax.Equal(c.left.arg, undef))
	default:
		s.and(syntax.Not(syntax.Differ(c.left.arg, undef), syntax.Differ(c.right.arg, undef)))
	}
	l.settle(s, c)
}

// agree keeps the pairs that are compatible in a clash.
func (l *lowering) agree(s *solutions, c clash) {
	conflict := []syntax.Literal{syntax.Differ(c.left.arg, c.right.arg)}
	for _, side := range []binding{c.left, c.right} {
		if !side.certain {
			conflict = append(conflict, syntax.Differ(side.arg, undef))
		}
	}
	l.settle(s.and(syntax.Not(conflict...)), c)
}

// settle gives a clash its value in a compatible pair.
func (l *lowering) settle(s *solutions, c clash) {
	switch {
	case c.left.certain:
		s.bind(c.name, c.left)
	case c.right.certain:
		s.bind(c.name, c.right)
	default:
		value := l.newVariable(c.name)
		s.bind(c.name, binding{arg: value})
		s.and(syntax.Literal{
			Op: syntax.OpBind, Args: []Term{value, c.left.arg, c.right.arg, undef},
			Expr: &syntax.Expr{Func: "coalesce", Args: []syntax.Expr{{Input: 1}, {Input: 2}, {Input: 3}}},
		})
	}
}

// merge joins each solution with one more binding, to a value that s has computed.
func (l *lowering) merge(s *solutions, name string, value binding, sc scope) *solutions {
	if !s.has(name) {
		s.bind(name, value)
		return s
	}
	alias := l.newVariable(name)
	other := unit().and(syntax.Equal(alias, value.arg))
	other.bind(name, binding{arg: alias, certain: value.certain})
	return l.join(s, other, sc)
}

package triples

import (
	"example.com/trialdb/trial/internal/algebra"
	"example.com/trialdb/trial/internal/path"
)

// A set is the terms that pass a test, each paired with itself or, if negated is set,
// all the others of the graph.
type set struct {
	pairs
	negated bool
}

func (s set) not() set { return set{s.pairs, !s.negated} }

func (w *walker) passing(s set) pairs {
	if s.negated {
		return w.combine(algebra.OpMinus, w.terms, s.pairs)
	}
	return s.pairs
}

func (w *walker) test(t *path.Test) set {
	switch t.Op {
	case path.TestPath:
		r := w.positive(w.path(t.Paths[0]))
		if r.reflexive {
			return set{negated: true}
		}
		return set{pairs: r.starts()}
	case path.TestSameValue, path.TestOtherValue:
		p, end := w.link(w.whole(w.path(t.Paths[0])), w.operand(w.whole(w.path(t.Paths[1]))), func(p pairs) position { return p.from })
		p.view, w.compares = p.where(sameValue(end, p.to, t.Op == path.TestOtherValue)), &t.Pos
		return set{pairs: p.starts()}
	case path.TestNot:
		return w.test(t.Args[0]).not()
	default:
	}
	s := w.test(t.Args[0])
	for _, operand := range t.Args[1:] {
		if t.Op == path.TestAnd {
			s = w.and(s, w.test(operand))
		} else {
			s = w.and(s.not(), w.test(operand).not()).not()
		}
	}
	return s
}

func (w *walker) and(a, b set) set {
	switch {
	case a.negated && b.negated:
		return set{w.combine(algebra.OpUnion, a.pairs, b.pairs), true}
	case a.negated:
		return w.and(b, a)
	case b.negated:
		return set{pairs: w.combine(algebra.OpMinus, a.pairs, b.pairs)}
	}
	return set{pairs: w.compose(a.pairs, b.pairs)}
}

package tarski

import (
	"fmt"
	"slices"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial/internal/path"
)

// maxCopied bounds the steps that writing out counted repetitions adds to a path.
const maxCopied = 10_000

// A shape is what the writer asks of a path before it chooses a form.
type shape struct {
	stays bool    // both ends of each pair are one term
	leaps bool    // triples alone do not list its pairs
	plain bool    // it is a property path of the W3C's, with IRIs, ^, / and |
	solid bool    // triples bind both its ends, in every branch
	ends  [2]term // the constant, if any, at which every pair starts, and ends
	steps int     // with repetitions written out
	moves int     // on the longest way through it
}

const noValues = "a comparison of data values reads the relation rho, which is no part of an RDF graph, so SPARQL cannot make it"

// measure notes the shape of e and of all within it, or refuses what SPARQL cannot say.
func (w *writer) measure(e *path.Expr) (s shape, err error) {
	parts := make([]shape, len(e.Args))
	for i, operand := range e.Args {
		if parts[i], err = w.measure(operand); err != nil {
			return s, err
		}
		if s.steps += parts[i].steps; e.Op == path.OpSequence {
			s.moves += parts[i].moves
		} else {
			s.moves = max(s.moves, parts[i].moves)
		}
	}
	some := func(has func(shape) bool) bool { return slices.ContainsFunc(parts, has) }
	switch e.Op {
	case path.OpStep:
		s.stays, s.plain = e.Axis == path.Self, e.Axis == path.Next && e.Label != nil && e.Label.Term.Kind() == rdf.KindIRI
		if s.solid = !s.stays; s.stays && e.Label != nil {
			s.ends = [2]term{{value: e.Label.Term}, {value: e.Label.Term}}
		}
		s.steps, err = w.measureTest(e.Test)
		s.steps++
	case path.OpAll, path.OpComplement, path.OpLeftResidual, path.OpRightResidual:
		s.leaps = true
		s.steps++
	case path.OpSameValue, path.OpOtherValue:
		err = e.Pos.Error(noValues, "")
	case path.OpInverse:
		s = parts[0]
		slices.Reverse(s.ends[:])
	case path.OpSequence, path.OpUnion:
		s.stays, s.plain = !some(func(p shape) bool { return !p.stays }), !some(func(p shape) bool { return !p.plain })
		s.leaps, s.solid = some(func(p shape) bool { return p.leaps }), !some(func(p shape) bool { return !p.solid })
		if e.Op == path.OpSequence {
			s.ends = [2]term{parts[0].ends[0], parts[len(parts)-1].ends[1]}
		}
	case path.OpIntersect:
		s.stays, s.leaps = some(func(p shape) bool { return p.stays }), !some(func(p shape) bool { return !p.leaps })
	case path.OpMinus:
		s.stays, s.leaps, s.ends = parts[0].stays, parts[0].leaps, parts[0].ends
	case path.OpRepeat:
		s.stays, s.leaps = parts[0].stays || e.Max == 0, parts[0].leaps
		err = w.countCopies(e, &s)
	}
	if s.moves = max(s.moves, 1); s.stays {
		s.moves = 0
	}
	w.shapes[e] = s
	return s, err
}

func (w *writer) countCopies(e *path.Expr, s *shape) error {
	if e.Max == path.Unbounded {
		return e.Pos.Error("a repetition with no upper bound has no translation: plain SPARQL is first-order, and only a star-free path is",
			"give a bound, as in e{1,5}; or run the path as it is")
	}
	if s.stays {
		return nil
	}
	w.copied += s.steps * (e.Max - 1)
	s.steps, s.moves = s.steps*e.Max, s.moves*e.Max
	if w.copied <= maxCopied {
		return nil
	}
	err := e.Pos.Error(fmt.Sprintf("SPARQL has no counted repetition, and writing them out adds %d steps, past the limit of %d", w.copied, maxCopied),
		"lower the bounds")
	err.Limit = true
	return err
}

func (w *writer) measureTest(t *path.Test) (steps int, err error) {
	switch {
	case t == nil:
		return 0, nil
	case t.Op == path.TestSameValue || t.Op == path.TestOtherValue:
		return 0, t.Pos.Error(noValues, "")
	case t.Op == path.TestPath:
		s, err := w.measure(t.Paths[0])
		return s.steps, err
	}
	for _, operand := range t.Args {
		more, err := w.measureTest(operand)
		if err != nil {
			return 0, err
		}
		steps += more
	}
	return steps, nil
}

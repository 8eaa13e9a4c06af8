package tarski

import (
	"fmt"
	"slices"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial/internal/path"
)

// straysOf returns each constant c for which e has the pair (c, c) while c is not in the
// graph. No triple can change that, but a data value can, and then ok is false.
func straysOf(e *path.Expr) (strays []rdf.Term, ok bool) {
	switch e.Op {
	case path.OpStep:
		if e.Axis == path.Self && e.Label != nil {
			return []rdf.Term{e.Label.Term}, true
		}
		return nil, true
	case path.OpAll, path.OpComplement, path.OpLeftResidual, path.OpRightResidual:
		return nil, true
	case path.OpSameValue, path.OpOtherValue:
		strays, ok = straysOf(e.Args[0])
		return nil, ok && len(strays) == 0
	case path.OpRepeat:
		if e.Max == 0 {
			return nil, true
		}
	default:
	}
	strays, ok = straysOf(e.Args[0])
	for _, operand := range e.Args[1:] {
		if !ok || len(strays) == 0 && e.Op != path.OpUnion {
			break
		}
		var more []rdf.Term
		if more, ok = straysOf(operand); e.Op == path.OpUnion {
			strays = append(strays, more...)
		} else {
			others := setOf(more)
			strays = slices.DeleteFunc(strays, func(c rdf.Term) bool { return others[c] == (e.Op == path.OpMinus) })
		}
	}
	return distinct(strays), ok
}

// withStrays returns a path that is e within the graph, and has just some strays.
func withStrays(e *path.Expr, strays []rdf.Term) *path.Expr {
	wanted := setOf(strays)
	own, ok := straysOf(e)
	if !ok || slices.ContainsFunc(own, func(c rdf.Term) bool { return !wanted[c] }) {
		e, own = path.Sequence(self, e), nil
	}
	choices, has := []*path.Expr{e}, setOf(own)
	for _, c := range strays {
		if !has[c] {
			choices = append(choices, &path.Expr{Op: path.OpMinus, Args: []*path.Expr{selfAt(term{value: c}), self}})
		}
	}
	return path.Union(choices...)
}

// maxStrays bounds the constants that a query may give as ends without finding them in
// the graph. Each takes a pass over the query.
const maxStrays = 1_000

// strayRows returns each constant c for which s has the row (c, c) while c is not in the
// graph. It is an error if s may have any other row with such a term, or has that one for
// only some graphs.
func (r *reader) strayRows(s *solutions, from, to string) (strays []rdf.Term, err error) {
	if s.within[term{name: from}] && s.within[term{name: to}] {
		return nil, nil
	}
	s.inside = s.within
	constants := distinct(s.loose(nil, from, to))
	if len(constants) > maxStrays {
		err := s.pos.Error(fmt.Sprintf("the query's ends may be %d terms that are not in the graph, past the limit of %d", len(constants), maxStrays), "")
		err.Limit = true
		return nil, err
	}
	for _, c := range constants {
		rows := func(start, end verdict) verdict { return s.judge(c, map[string]verdict{from: start, to: end}) }
		loop, name := rows(yes, yes), from
		if rows(no, yes) != no {
			name = to
		} else if loop != perhaps && rows(yes, no) == no {
			if loop == yes {
				strays = append(strays, c)
			}
			continue
		}
		return nil, r.refuse(name, "may be "+c.String()+" even if that is not in the graph, and a path can pair such a term only with itself, whatever the graph",
			"use it in a triple")
	}
	return strays, nil
}

// loose appends the constants that f could give to two variables without a triple.
func (f *formula) loose(constants []rdf.Term, from, to string) []rdf.Term {
	if !slices.Contains(f.free, from) && !slices.Contains(f.free, to) {
		return constants
	}
	constants = append(constants, f.strays...)
	for _, t := range f.terms {
		if f.op == opEqual && !t.isVariable() {
			constants = append(constants, t.value)
		}
	}
	for _, arg := range f.args {
		constants = arg.loose(constants, from, to)
	}
	return constants
}

// A verdict is a truth value that may be unknown. The zero verdict is.
type verdict int8

const (
	no verdict = iota - 1
	perhaps
	yes
)

func verdictOf(holds bool) verdict {
	if holds {
		return yes
	}
	return no
}

// judge says whether f holds of a graph that lacks c, given which variables are c.
func (f *formula) judge(c rdf.Term, isAbsent map[string]verdict) verdict {
	for name, absent := range isAbsent {
		if absent == yes && f.inside[term{name: name}] {
			return no
		}
	}
	if inlined, _ := f.inlined(); inlined != f && inlined.judge(c, isAbsent) == no {
		return no
	}
	absent := each(f.terms, func(t term) verdict {
		if t.isVariable() {
			return isAbsent[t.name]
		}
		return verdictOf(t.value == c)
	})
	switch f.op {
	case opNot:
		return -f.args[0].judge(c, isAbsent)
	case opAnd, opOr:
		outcome := verdictOf(f.op == opAnd)
		for _, arg := range f.args {
			if v := arg.judge(c, isAbsent); f.op == opAnd {
				outcome = min(outcome, v)
			} else {
				outcome = max(outcome, v)
			}
		}
		return outcome
	case opExists:
		inner := map[string]verdict{}
		for _, name := range f.free {
			inner[name] = isAbsent[name]
		}
		return f.args[0].judge(c, inner)
	default:
	}
	switch {
	case !slices.Contains(absent, yes):
		return perhaps
	case f.op == opEqual || f.op == opPath && slices.Contains(f.strays, c):
		return slices.Min(absent)
	}
	return no
}

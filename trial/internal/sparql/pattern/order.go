package pattern

import (
	"slices"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial/internal/path"
)

// manyParts is the most parts that are compared to choose the next one to lower.
const manyParts = 16

// joinAll lowers the parts of a join, each in the context of those before it. The order
// only decides which part restricts which: the planner orders the body that results.
func (l *lowering) joinAll(j *Join, sc scope) *solutions {
	parts := flatten(nil, j)
	if sc.set {
		parts = l.chainPaths(parts, sc)
	}
	s := unit()
	parts = slices.DeleteFunc(parts, func(p Pattern) bool {
		if !isPlain(p) {
			return false
		}
		s = l.join(s, l.lower(p, sc), sc)
		return true
	})
	for len(parts) > 0 {
		inner := sc
		inner.within = sc.within.beside(s)
		i := l.next(parts[:min(len(parts), manyParts)], s, inner.within)
		s = l.join(s, l.lower(parts[i], inner), sc)
		parts[i], parts = parts[0], parts[1:]
	}
	return s
}

// flatten appends the parts of a join that are not joins, with each single step as a triple.
func flatten(parts []Pattern, p Pattern) []Pattern {
	switch p := p.(type) {
	case *Join:
		for _, part := range p.Parts {
			parts = flatten(parts, part)
		}
		return parts
	case *Path:
		if e := p.Expr; e.Op == path.OpStep && e.Axis == path.Next && e.Label != nil {
			return append(parts, &Triple{p.S, *e.Label, p.O})
		}
	}
	return append(parts, p)
}

// isPlain reports whether a part is certain of all its variables, and has no use for a context.
func isPlain(p Pattern) bool {
	switch p := p.(type) {
	case *Triple:
		return true
	case *Values:
		return !slices.ContainsFunc(p.Rows, func(row []rdf.Term) bool { return slices.Contains(row, rdf.Term{}) })
	}
	return false
}

// next chooses the part that constants restrict most, and among those one that joins with s.
func (l *lowering) next(parts []Pattern, s *solutions, within *context) int {
	if len(parts) == 1 {
		return 0
	}
	best, bestScore := 0, -1
	for i, p := range parts {
		g, joins := l.promise(p), 0
		for _, name := range InScope(p) {
			if seed := l.seedFor(within, name); seed != nil {
				g = max(g, seed.grade)
			}
			if s.has(name) {
				joins = 1
			}
		}
		if score := 2*int(g) + joins; score > bestScore {
			best, bestScore = i, score
		}
	}
	return best
}

// promise guesses how far a pattern's own constants restrict it.
func (l *lowering) promise(p Pattern) grade {
	g, known := l.promises[p]
	if known {
		return g
	}
	switch p := p.(type) {
	case *Triple:
		g = tripleGrade(p.S, p.P, p.O)
	case *Path:
		g = pathGrade(p)
	case *onwardPath:
		g = l.promise(p.source)
	case *Values:
		g = bySubject
	case *Join:
		for _, part := range p.Parts {
			g = max(g, l.promise(part))
		}
	case *Union:
		g = bySubject
		for _, part := range p.Parts {
			g = min(g, l.promise(part))
		}
	case *Graph:
		g = l.promise(p.Pattern)
	case *Group:
		g = l.promise(p.Pattern)
	case *Select:
		if g = l.promise(p.Pattern); p.Limited {
			g = bySubject
		}
	case *Filter:
		g = l.promise(p.Pattern)
		for _, c := range conditions(p) {
			if name, _ := choices(c.expr); name != "" {
				g = bySubject
			}
		}
	default:
		g = l.promise(leftOf(p))
	}
	l.promises[p] = g
	return g
}

package derive_test

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"example.com/trialdb/trial"
)

// solution is a solution of a pattern, with the premises that a proof of it has.
type solution struct {
	bindings
	premises []string // a triple's terms, or the start of a condition's text
	height   int
}

func (s solution) and(premise string) solution {
	return solution{s.bindings, append(slices.Clone(s.premises), premise), max(s.height, 1)}
}

// merge reports false unless two solutions are compatible.
func merge(a, b solution) (both solution, shares, ok bool) {
	both = solution{maps.Clone(a.bindings), slices.Concat(a.premises, b.premises), max(a.height, b.height)}
	for name, value := range b.bindings {
		old, bound := both.bindings[name]
		if bound && old != value {
			return both, true, false
		}
		both.bindings[name], shares = value, shares || bound
	}
	return both, shares, true
}

var patternVariables = []string{"?x", "?y", "?z"}

// randomPattern returns a group and its solutions, by the definitions of the algebra.
func (w *world) randomPattern(r *rand.Rand, depth int) (text string, all []solution) {
	if depth == 0 {
		place := func() string { return pick(r, "?x", "?y", "?z", "?x", "?y", "?z", node(r, 5)) }
		triple := []string{place(), pick(r, "?z", node(r, 3), rdfsWords.Replace(pick(r, "type", "sc", "sp"))), place()}
		w.each(bindings{}, "E", triple, func(b bindings, height int) {
			all = append(all, solution{b, []string{strings.Join(b.fill(triple), " ")}, height + 1})
		})
		return "{ " + strings.Join(triple, " ") + " }", all
	}
	a, left := w.randomPattern(r, depth-1)
	b, right := w.randomPattern(r, r.IntN(depth))
	operator := pick(r, "", "UNION", "UNION", "OPTIONAL", "OPTIONAL", "MINUS", "DIFF", "FILTER", "SELECT")
	switch name := pick(r, patternVariables...); operator {
	case "UNION":
		all = slices.Concat(left, right)
	case "FILTER":
		other := node(r, 5)
		for _, s := range left {
			if value, bound := s.bindings[name]; !bound {
				all = append(all, s.and("FILTER (!bound("+name+") || ("+name))
			} else if value != other {
				all = append(all, s.and("FILTER (!bound("+value+") || ("+value))
			}
		}
		return "{ { " + a + " FILTER (!bound(" + name + ") || " + name + " != " + other + ") } {} }", all
	case "SELECT":
		for _, s := range left {
			s.bindings = maps.Clone(s.bindings)
			maps.DeleteFunc(s.bindings, func(key, _ string) bool { return key == name })
			all = append(all, s)
		}
		return "{ SELECT " + strings.Replace("?x ?y ?z", name, "", 1) + " " + a + " }", all
	default:
		all = combine(operator, left, right)
	}
	return "{ " + a + " " + operator + " " + b + " }", all
}

func combine(operator string, left, right []solution) (all []solution) {
	for _, s := range left {
		matched := false
		for _, other := range right {
			both, shares, ok := merge(s, other)
			if matched = matched || ok && (shares || operator != "MINUS"); ok && (operator == "" || operator == "OPTIONAL") {
				all = append(all, both)
			}
		}
		if !matched && operator != "" {
			all = append(all, s.and(operator))
		}
	}
	return all
}

func (s solution) row() (row []string) {
	for _, name := range patternVariables {
		row = append(row, s.bindings[name])
	}
	return row
}

// shownBy reports whether the premises of a proof's first step are those of the solution.
func (s solution) shownBy(steps []trial.Step) bool {
	return slices.EqualFunc(s.premises, steps[0].Premises, func(want string, at int) bool {
		switch step := steps[at]; step.Kind {
		case trial.StepAbsent, trial.StepCondition:
			return strings.HasPrefix(step.Rule, shortWords.Replace(want)) && (step.Kind == trial.StepCondition) == strings.HasPrefix(want, "FILTER")
		default:
			return step.Relation == "E" && strings.Join(rowOf(step), " ") == want
		}
	})
}

var shortWords = strings.NewReplacer(
	rdfsWords.Replace("sp"), "rdfs:subPropertyOf", rdfsWords.Replace("sc"), "rdfs:subClassOf", rdfsWords.Replace("type"), "rdf:type",
	rdfsWords.Replace("dom"), "rdfs:domain", rdfsWords.Replace("range"), "rdfs:range")

func TestRandomPatternsHaveLeastProofs(t *testing.T) {
	eachSeed(t, *seeds, func(t *testing.T, r *rand.Rand) {
		w, options := newWorld(), []trial.QueryOption{trial.RDFS()}
		if w.addRDFS(r); r.IntN(3) > 0 {
			w.rules, options = nil, nil
		}
		w.derive()
		text, all := w.randomPattern(r, r.IntN(4))
		t.Logf("%s\n%v", text, w.stored)
		db, q := w.open(t), must(trial.Parse(trial.SPARQL, "SELECT ?x ?y ?z "+text))(t)
		slices.SortFunc(all, func(a, b solution) int { return slices.Compare(a.row(), b.row()) })
		rows := [][]string{{node(r, 5), pick(r, "", node(r, 5)), pick(r, "", node(r, 5))}}
		for range min(len(all), 2) {
			rows = append(rows, pick(r, all...).row())
		}
		for _, row := range rows {
			ways := slices.DeleteFunc(slices.Clone(all), func(s solution) bool { return !slices.Equal(s.row(), row) })
			steps := prove(t, db, q, row, options...)
			if (steps == nil) != (len(ways) == 0) {
				t.Fatalf("%q has %d solutions, and the proof %v", row, len(ways), steps)
			} else if steps == nil {
				continue
			}
			least := slices.MinFunc(ways, func(a, b solution) int { return a.height - b.height }).height
			const compared = 64 // of more solutions, the lowest may be missed
			if w.check(t, steps, 1); heights(steps)[0] != least && len(ways) <= compared || !slices.ContainsFunc(ways, func(s solution) bool { return s.shownBy(steps) }) {
				t.Fatalf("%q has the solutions %v, and the proof %v", row, ways, steps)
			}
		}
	})
}

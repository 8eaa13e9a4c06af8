package rewrite

import (
	"maps"
	"slices"

	"example.com/trialdb/datalog/syntax"
)

// recursion is the rules of a linearly recursive relation: no rule reads the
// relation twice. In
//
//	T(x, c, y) :- E(x, c, y).
//	T(x, c, z) :- T(x, c, y), E(y, c, z).
//
// the first rule is a base and the second a step. The last column moves, and the
// others are passive: the step copies them to the head. Of those, c is carried,
// because the step also looks at it.
type recursion struct {
	bases   []syntax.Rule
	steps   []step
	motions []motion // for each column, the most that any step does
}

// step is the rule head :- self, rest.
type step struct {
	head, self syntax.Literal
	rest       []syntax.Literal
	motions    []motion
}

// motion is what a step does with a column.
type motion uint8

const (
	ignored motion = iota // copies it unseen
	carried               // copies it, and looks at it
	moving                // may change it
)

// linear analyses the rules of one relation. It returns nil unless some of them
// read the relation, each once.
func linear(rules []syntax.Rule) *recursion {
	if !slices.ContainsFunc(rules, func(r syntax.Rule) bool { return countAtoms(r.Body, r.Head.Pred) > 0 }) {
		return nil
	}
	rec := &recursion{motions: make([]motion, len(rules[0].Head.Args))}
	for _, r := range rules {
		switch countAtoms(r.Body, r.Head.Pred) {
		case 0:
			rec.bases = append(rec.bases, r)
		case 1:
			s := newStep(r)
			rec.steps = append(rec.steps, s)
			for i, m := range s.motions {
				rec.motions[i] = max(rec.motions[i], m)
			}
		default:
			return nil
		}
	}
	return rec
}

func newStep(r syntax.Rule) step {
	at := slices.IndexFunc(r.Body, func(l syntax.Literal) bool { return l.Pred == r.Head.Pred })
	s := step{head: r.Head, self: r.Body[at], rest: slices.Concat(r.Body[:at], r.Body[at+1:])}
	uses := tallyOf(r)
	for i, arg := range s.head.Args {
		m := carried
		if !same(arg, s.self.Args[i]) {
			m = moving
		} else if uses[arg.Var] == 2 {
			m = ignored
		}
		s.motions = append(s.motions, m)
	}
	return s
}

// asBase returns the rule for the single edge that the step follows, from the
// value that column to had to the value it gets, with the former in column from.
func (s step) asBase(from, to int) syntax.Rule {
	return syntax.Rule{Head: withArg(s.head, from, s.self.Args[to]), Body: s.rest}
}

// ends finds the two ends of a pure closure: one whose steps follow exactly the
// edges that its bases list. Column to is the one that moves.
func (rec *recursion) ends() (from, to int, pure bool) {
	from, to = slices.Index(rec.motions, ignored), slices.Index(rec.motions, moving)
	if from < 0 || to < 0 || slices.Contains(rec.motions[to+1:], moving) {
		return 0, 0, false
	}
	edges := map[string]bool{}
	for _, s := range rec.steps {
		edges[ruleKey(s.asBase(from, to))] = true
	}
	return from, to, maps.Equal(edges, ruleKeys(rec.bases))
}

func ruleKeys(rules []syntax.Rule) map[string]bool {
	keys := make(map[string]bool, len(rules))
	for _, r := range rules {
		keys[ruleKey(r)] = true
	}
	return keys
}

// turned returns the rules of a pure closure with its other end moving. A path
// is the same whichever end it grows from.
func (rec *recursion) turned(from, to int) []syntax.Rule {
	rules := slices.Clone(rec.bases)
	for _, r := range rec.bases {
		far := tallyOf(r).fresh("z")
		head := withArg(r.Head, to, far)
		self := withArg(head, from, r.Head.Args[to])
		rules = append(rules, syntax.Rule{Head: head, Body: slices.Concat([]syntax.Literal{self}, r.Body)})
	}
	return rules
}

func withArg(l syntax.Literal, i int, arg syntax.Arg) syntax.Literal {
	l.Args = slices.Clone(l.Args)
	l.Args[i] = arg
	return l
}

func (s step) rule() syntax.Rule {
	return syntax.Rule{Head: s.head, Body: slices.Concat([]syntax.Literal{s.self}, s.rest)}
}

func (rec *recursion) rules() []syntax.Rule {
	rules := slices.Clone(rec.bases)
	for _, s := range rec.steps {
		rules = append(rules, s.rule())
	}
	return rules
}

// carries reports whether some step carries a column.
func (rec *recursion) carries(i int) bool {
	return slices.ContainsFunc(rec.steps, func(s step) bool { return s.motions[i] == carried })
}

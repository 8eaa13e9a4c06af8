package fragment

import (
	"fmt"
	"slices"

	"example.com/trialdb/datalog/syntax"
	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/scan"
)

// The limits of a TripleDatalog¬ rule, which make it one join of triples.
const (
	maxColumns = 3
	maxAtoms   = 2
)

// The words of faults that several grammars share.
const (
	factsAreData  = "load the fact as data"
	derivedValues = "compares data values that rules derive"
	storedValues  = "data values are stored"
)

// Parts is the body of a TripleDatalog¬ rule.
type Parts struct {
	// Atoms has one or two literals: atoms, and negations of one atom, in which a variable
	// that no positive atom has means "any". Every variable and constant of the head, and
	// every variable of a comparison, stands in a positive one.
	Atoms       []syntax.Literal
	Comparisons []Comparison
}

// Comparison is Left = Right or, if Negated, its negation. If just one side is a
// data value, it is Left, and Right is a constant.
type Comparison struct {
	Left, Right Side
	Negated     bool
}

// Side is a term or, if Relation is set, a data value of that term: one that the
// two-column Relation gives it, or else one that it has for Property in the graph.
type Side struct {
	Arg      syntax.Arg
	Relation string
	Property *syntax.Arg
}

// terms returns what an atom must give a comparison: its variables, and any term whose value it reads.
func (c Comparison) terms() (args []syntax.Arg) {
	for _, side := range []Side{c.Left, c.Right} {
		if side.Arg.Var != "" || side.Relation != "" {
			args = append(args, side.Arg)
		}
	}
	return args
}

// Split takes apart one rule of a program that [ReachTripleDatalog] accepts. Derived says
// which relations have rules, and so hold no data values.
func Split(r syntax.Rule, graph string, derived func(pred string) bool) (Parts, error) {
	parts, f := split(r, graph, derived, "")
	return parts, f.in(Reach)
}

// splitting tells the atoms of a rule from its comparisons. Both may be written as atoms:
// rho(x, "red") compares a data value with a constant, and age(x, v), size(y, v) two values.
type splitting struct {
	rule    syntax.Rule
	graph   string
	derived func(string) bool
	joined  string         // a relation to take for an atom, where there is a choice
	uses    map[string]int // how often each variable stands in the rule
	Parts
	either []reading
}

// A reading is one or two literals that can count as atoms or as a comparison.
type reading struct {
	literals []syntax.Literal
	Comparison
}

func split(r syntax.Rule, graph string, derived func(string) bool, joined string) (Parts, *fault) {
	s := &splitting{rule: r, graph: graph, derived: derived, joined: joined, uses: map[string]int{}}
	syntax.EachLiteral(append([]syntax.Literal{r.Head}, r.Body...), func(l syntax.Literal) {
		for _, a := range l.Args {
			s.uses[a.Var]++
		}
	})
	for _, step := range []func() *fault{s.head, s.sort, s.choose, s.contained} {
		if f := step(); f != nil {
			return Parts{}, f
		}
	}
	return s.Parts, nil
}

func (s *splitting) refuse(pos scan.Pos, mend, format string, args ...any) *fault {
	return faultIn(s.rule, pos, fmt.Sprintf(format, args...), mend)
}

func (s *splitting) head() *fault {
	r := s.rule
	if f := extended(r); f != nil {
		return f
	}
	switch test, tests := having(syntax.OpTest)(r); {
	case tests:
		return s.refuse(test.Pos, "", "has a test other than =, !=, ~ and !~")
	case len(r.Body) == 0:
		return s.refuse(r.Head.Pos, factsAreData, "is a fact")
	case len(r.Head.Args) > maxColumns:
		return s.refuse(r.Head.Args[maxColumns].Pos, "a relation has at most 3", "has %d columns", len(r.Head.Args))
	}
	return nil
}

// sort puts each literal among the atoms, the comparisons, or those that can be either.
func (s *splitting) sort() *fault {
	waiting := map[string]syntax.Literal{} // by the variable that a second atom may share
	for _, l := range s.rule.Body {
		inner := []syntax.Literal{l}
		if l.Op == syntax.OpNot {
			inner = l.Body
		}
		c, compares := s.comparison(inner)
		c.Negated = c.Negated != (l.Op == syntax.OpNot)
		_, value, isValue := s.value(l)
		switch atom := len(inner) == 1 && inner[0].Op == syntax.OpAtom; {
		case compares && atom:
			s.either = append(s.either, reading{[]syntax.Literal{l}, c})
		case compares && c.Left.Relation != "" && s.derived(c.Left.Relation):
			return s.refuse(l.Pos, storedValues, derivedValues)
		case compares:
			s.Comparisons = append(s.Comparisons, c)
		case !atom:
			return s.refuse(l.Pos, "give the negated part a rule of its own", "negates more than one atom or comparison")
		case len(inner[0].Args) > maxColumns:
			return s.refuse(inner[0].Pos, "a relation has at most 3", "reads %s, which has %d columns", relationName(inner[0].Pred), len(inner[0].Args))
		case isValue && s.links(value):
			first, found := waiting[value.Var]
			if waiting[value.Var] = l; found {
				pair := []syntax.Literal{first, l}
				c, _ = s.comparison(pair)
				s.either = append(s.either, reading{pair, c})
				delete(waiting, value.Var)
			}
		default:
			s.Atoms = append(s.Atoms, l)
		}
	}
	for _, l := range s.rule.Body {
		if _, value, isValue := s.value(l); isValue && waiting[value.Var].Pred != "" {
			s.Atoms = append(s.Atoms, l)
		}
	}
	return nil
}

// comparison reads a conjunction as one comparison, if it can be.
func (s *splitting) comparison(body []syntax.Literal) (Comparison, bool) {
	if len(body) == 0 || len(body) > 2 {
		return Comparison{}, false
	}
	l := body[0]
	left, value, isValue := s.value(l)
	switch {
	case len(body) == 2:
		right, same, ok := s.value(body[1])
		return Comparison{Left: left, Right: right}, isValue && ok && s.links(value) && value.Var == same.Var
	case l.Op == syntax.OpEqual, l.Op == syntax.OpDiffer, l.Op == syntax.OpSameValue:
		return Comparison{Side{Arg: l.Args[0], Relation: l.Pred}, Side{Arg: l.Args[1], Relation: l.Pred}, l.Op == syntax.OpDiffer}, true
	}
	return Comparison{Left: left, Right: Side{Arg: value}}, isValue && value.Var == ""
}

// value reads an atom as saying that a term has a data value.
func (s *splitting) value(l syntax.Literal) (of Side, value syntax.Arg, ok bool) {
	switch {
	case l.Op != syntax.OpAtom || s.derived(l.Pred) || len(l.Args) < 2 || l.Args[0].Var == syntax.Any:
	case len(l.Args) == 2:
		return Side{Arg: l.Args[0], Relation: l.Pred}, l.Args[1], true
	case len(l.Args) == 3 && l.Pred == s.graph && l.Args[1].Var == "" && l.Args[1].Term.Kind() == rdf.KindIRI:
		return Side{Arg: l.Args[0], Relation: l.Pred, Property: &l.Args[1]}, l.Args[2], true
	}
	return of, value, false
}

// links reports whether a variable can do no more than link two atoms.
func (s *splitting) links(a syntax.Arg) bool { return isNamed(a) && s.uses[a.Var] == 2 }

// has reports whether a variable or a constant stands in a positive atom.
func has(atoms []syntax.Literal, a syntax.Arg) bool {
	return slices.ContainsFunc(atoms, func(l syntax.Literal) bool {
		return slices.ContainsFunc(l.Args, func(b syntax.Arg) bool { return same(a, b) })
	})
}

func same(a, b syntax.Arg) bool { return a.Var == b.Var && a.Var != syntax.Any && a.Term == b.Term }

// choose settles what can be either. As many as fit count as atoms: those that give the
// rule a term it lacks, and then the others in the order of the text.
func (s *splitting) choose() *fault {
	if len(s.Atoms) <= maxAtoms {
		s.promote()
	}
	chosen := s.Atoms[:min(len(s.Atoms), maxAtoms+1)]
	for _, r := range s.either {
		if slices.ContainsFunc(r.terms(), func(a syntax.Arg) bool { return !has(chosen, a) }) {
			s.Atoms = append(s.Atoms, r.literals...)
		} else {
			s.Comparisons = append(s.Comparisons, r.Comparison)
		}
	}
	slices.SortStableFunc(s.Atoms, func(a, b syntax.Literal) int { return a.Pos.Offset - b.Pos.Offset })
	switch {
	case len(s.Atoms) > maxAtoms:
		return s.refuse(s.Atoms[maxAtoms].Pos, "a rule has at most 2: join two of them in a rule of their own", "has %d atoms", len(s.Atoms))
	case !slices.ContainsFunc(s.Atoms, func(l syntax.Literal) bool { return l.Op == syntax.OpAtom }):
		return s.refuse(s.rule.Body[0].Pos, "a rule has one or two", "has no positive atom")
	}
	return nil
}

// promote fills the room that is left among the atoms, so as to leave the fewest terms lacking.
func (s *splitting) promote() {
	needed := slices.Clone(s.rule.Head.Args)
	need := func(c Comparison) {
		for _, a := range c.terms() {
			// Two atoms cannot give more terms than this, so a longer list would only cost time.
			if len(needed) <= maxColumns*(maxAtoms+1) && !slices.ContainsFunc(needed, func(b syntax.Arg) bool { return same(a, b) }) {
				needed = append(needed, a)
			}
		}
	}
	for _, c := range s.Comparisons {
		need(c)
	}
	for _, r := range s.either {
		need(r.Comparison)
	}
	for len(s.Atoms) < maxAtoms {
		needed = slices.DeleteFunc(needed, func(a syntax.Arg) bool { return has(s.Atoms, a) })
		best, bestLack := -1, len(needed)+1
		for i, r := range s.either {
			lack := 0
			for _, a := range needed {
				if !has(r.literals, a) {
					lack++
				}
			}
			better := lack < bestLack || lack == bestLack && r.literals[0].Pred == s.joined && s.joined != ""
			// Two atoms leave no room for more, so they are taken only if they do the whole job.
			if better && len(s.Atoms)+len(r.literals) <= maxAtoms && (len(r.literals) == 1 || lack == 0) {
				best, bestLack = i, lack
			}
		}
		if best < 0 {
			return
		}
		s.Atoms, s.either = append(s.Atoms, s.either[best].literals...), slices.Delete(s.either, best, best+1)
	}
}

// contained checks that the head and the comparisons take their terms from the atoms.
func (s *splitting) contained() *fault {
	const mend = "a rule only rearranges the terms of its one or two atoms"
	for _, a := range s.rule.Head.Args {
		if !has(s.Atoms, a) {
			return s.refuse(a.Pos, mend, "has %s in its head but in no positive atom", argName(a))
		}
	}
	for _, c := range s.Comparisons {
		for _, a := range c.terms() {
			if !has(s.Atoms, a) {
				return s.refuse(a.Pos, mend, "compares %s, which is in no positive atom", argName(a))
			}
		}
	}
	return nil
}

func argName(a syntax.Arg) string {
	if a.Var != "" {
		return a.Var
	}
	return string(a.Term.AppendShort(nil, scan.Standard()))
}

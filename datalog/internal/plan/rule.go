// Package plan turns one rule into steps that bind its variables one at a time.
//
// [Lower] numbers a rule's variables, once. [Make] then searches for the cheapest
// order of them, given the sizes that the relations have now, and lays out the
// steps for that order. It runs again when those sizes have changed greatly.
package plan

import (
	"errors"
	"maps"
	"slices"

	"example.com/trialdb/datalog/syntax"
	"example.com/trialdb/index"
	"example.com/trialdb/rdf"
)

// Slot is a place for the value of one variable or constant.
type Slot = int

// Rule is a rule over slots. An atom of no columns has one here, which holds
// [index.Unbound], so that nothing below has to know about them.
type Rule struct {
	Head     []Slot
	Body     Goal
	Initial  []index.ID // the constants' ids, by slot
	constant []bool
	uses     []int
}

// Goal is a conjunction. It binds Locals, and finds its other slots bound.
type Goal struct {
	Locals  []Slot
	Atoms   []*Atom
	Filters []*Filter
}

// Atom is a positive atom.
type Atom struct {
	Pred string
	Args []Slot
}

// Filter is any other literal.
type Filter struct {
	Op   syntax.Op
	Args []Slot // for a negation, the slots that it takes from outside
	Body *Goal
	Call Call
}

// Call returns a function, for one goroutine, that gives a built-in literal's
// meaning. For a test, ok is whether it holds. For a binding, it is whether there
// is a value; args[0] is then not yet known.
type Call func() func(args []index.ID) (value index.ID, ok bool, err error)

// Terms is what lowering needs to know about terms.
type Terms interface {
	Intern(term rdf.Term) (index.ID, error)
	Compile(literal syntax.Literal) (Call, error)
}

var errUnsafe = errors.New("a rule has a variable that nothing binds")

// Lower numbers the variables of a safe rule, and makes those that it equates one.
func Lower(r syntax.Rule, terms Terms) (*Rule, error) {
	l := &lowering{terms: terms, rule: &Rule{}, constants: map[index.ID]Slot{}}
	l.rule.Body, l.rule.Head = l.goal(r.Body, map[string]Slot{}, &r.Head)
	return l.rule, l.err
}

type lowering struct {
	terms     Terms
	rule      *Rule
	constants map[index.ID]Slot
	same      []Slot // a slot that each one equals, or itself
	err       error
}

func (l *lowering) fresh(id index.ID, constant bool) Slot {
	r := l.rule
	r.Initial, r.constant, r.uses = append(r.Initial, id), append(r.constant, constant), append(r.uses, 0)
	l.same = append(l.same, len(l.same))
	return len(l.same) - 1
}

func (l *lowering) slot(arg syntax.Arg, scope map[string]Slot) Slot {
	switch arg.Var {
	case syntax.Any:
		return l.fresh(0, false)
	case "":
		id, err := l.terms.Intern(arg.Term)
		l.err = errors.Join(l.err, err)
		if _, known := l.constants[id]; !known {
			l.constants[id] = l.fresh(id, true)
		}
		return l.constants[id]
	}
	if _, known := scope[arg.Var]; !known {
		scope[arg.Var] = l.fresh(0, false)
	}
	s := scope[arg.Var]
	for l.same[s] != s {
		s = l.same[s]
	}
	scope[arg.Var] = s
	return s
}

func (l *lowering) slots(args []syntax.Arg, scope map[string]Slot) []Slot {
	if len(args) == 0 {
		args = []syntax.Arg{{}}
	}
	slots := make([]Slot, len(args))
	for i, arg := range args {
		slots[i] = l.slot(arg, scope)
		l.rule.uses[slots[i]]++
	}
	return slots
}

// goal lowers a conjunction, and the head if it is a rule's body. The variables
// that it meets first, outside its own negations, are its locals.
func (l *lowering) goal(body []syntax.Literal, scope map[string]Slot, head *syntax.Literal) (g Goal, headSlots []Slot) {
	first := len(l.same)
	local := func(s Slot) bool { return s >= first && !l.rule.constant[s] }
	var rest, negations []syntax.Literal
	for _, lit := range body {
		if lit.Op == syntax.OpNot {
			negations = append(negations, lit)
		} else if lit.Op != syntax.OpEqual || !l.unify(l.slot(lit.Args[0], scope), l.slot(lit.Args[1], scope), local) {
			rest = append(rest, lit)
		}
	}
	for _, lit := range rest {
		args := l.slots(lit.Args, scope)
		if lit.Op == syntax.OpAtom {
			g.Atoms = append(g.Atoms, &Atom{lit.Pred, args})
			continue
		}
		f := &Filter{Op: lit.Op, Args: args}
		if lit.Expr != nil {
			var err error
			f.Call, err = l.terms.Compile(lit)
			l.err = errors.Join(l.err, err)
		}
		g.Filters = append(g.Filters, f)
	}
	if head != nil {
		headSlots = l.slots(head.Args, scope)
	}
	end := len(l.same)
	for _, lit := range negations {
		inner, _ := l.goal(lit.Body, maps.Clone(scope), nil)
		g.Filters = append(g.Filters, &Filter{Op: syntax.OpNot, Args: inner.outside(), Body: &inner})
	}
	for s := first; s < end; s++ {
		if local(s) && l.rule.uses[s] > 0 {
			g.Locals = append(g.Locals, s)
		}
	}
	return g, headSlots
}

// unify makes two slots one, unless both come from outside and need comparing.
func (l *lowering) unify(a, b Slot, local func(Slot) bool) bool {
	switch {
	case local(a):
		l.same[a] = b
	case local(b):
		l.same[b] = a
	default:
		return a == b
	}
	return true
}

// outside lists the slots that a goal reads and does not bind.
func (g *Goal) outside() []Slot {
	var slots []Slot
	for _, a := range g.Atoms {
		slots = append(slots, a.Args...)
	}
	for _, f := range g.Filters {
		slots = append(slots, f.Args...)
	}
	slices.Sort(slots)
	return slices.DeleteFunc(slices.Compact(slots), func(s Slot) bool {
		_, local := slices.BinarySearch(g.Locals, s)
		return local
	})
}

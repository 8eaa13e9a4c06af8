package rewrite

import (
	"slices"

	"example.com/trialdb/datalog/syntax"
)

// factoring sorts the steps of a linear recursion by what they do to the bound
// columns. Those that leave them alone run forwards, from the wanted base rows.
// Those that move them, and only them, run backwards from the seed.
type factoring struct {
	forward, backward []step
	moves             []bool // the bound columns that backward steps change
	watched           []bool // the free columns that backward steps look at
}

// factor reports false unless every step is of one of the two kinds, and the two
// kinds can be taken in either order.
func (rec *recursion) factor(columns []binding) (factoring, bool) {
	f := factoring{moves: make([]bool, len(columns)), watched: make([]bool, len(columns))}
	for _, s := range rec.steps {
		movesBound, movesFree := false, false
		for i, m := range s.motions {
			movesBound = movesBound || m == moving && columns[i] != free
			movesFree = movesFree || m == moving && columns[i] == free
		}
		if !movesBound {
			f.forward = append(f.forward, s)
			continue
		}
		if movesFree {
			return f, false
		}
		f.backward = append(f.backward, s)
		for i, m := range s.motions {
			f.moves[i] = f.moves[i] || m == moving
			f.watched[i] = f.watched[i] || m == carried && columns[i] == free
		}
	}
	for _, s := range f.forward {
		for i, m := range s.motions {
			if f.watched[i] || f.moves[i] && m != ignored {
				return f, false
			}
		}
	}
	return f, !slices.ContainsFunc(f.backward, func(s step) bool { return !s.reversible(columns, f.watched) })
}

// reversible reports whether the step's own atoms give the earlier values of the
// bound columns, and the watched ones, from the later values of the bound columns.
func (s step) reversible(columns []binding, watched []bool) bool {
	known := tally{}
	known.addArgs(pick(s.head.Args, func(i int) bool { return columns[i] != free }), 1)
	for _, l := range s.rest {
		if computes(l) {
			return false // it might fail on a value that the recursion never reaches
		}
		if isAtom(l) {
			known.addArgs(l.Args, 1)
		}
	}
	wanted := pick(s.self.Args, func(i int) bool { return columns[i] != free || watched[i] })
	return !slices.ContainsFunc(wanted, func(a syntax.Arg) bool { return a.Var != "" && known[a.Var] == 0 })
}

// defineFactored writes a version of a linear recursion. For T(x, "b"), where
//
//	T(x, y) :- B(x, y).
//	T(x, z) :- T(x, y), S(y, z).
//
// it writes
//
//	T_b_back("b").
//	T_b_back(y) :- T_b_back(z), S(y, z).
//	T_b(x)      :- T_b_back(y), B(x, y).
//
// With many seeds that the reader tells apart, T_b_back also has a column for the
// seed that each search began from.
func (a *attempt) defineFactored(v *version) {
	f, _ := v.factored.factor(v.columns)
	// A recursion that keeps a long list of seeds apart is nearly the whole
	// relation, and its rows restrict nothing.
	inner := v.grade
	if slices.Contains(v.columns, dropped) && !v.keeps() {
		inner = restricted
	} else if v.grade == spanning {
		inner = unbound
	}
	a.out.settled[v.name] = inner
	if len(f.backward) == 0 {
		for _, r := range v.factored.bases {
			a.emit(v, v.atom(r.Head), v.entry(r.Head), r.Body)
		}
	} else {
		s := search{attempt: a, version: v, factoring: f, back: a.out.invent(v.name + "_back"), inner: inner}
		a.owner[s.back], a.out.settled[s.back] = v.pred, inner
		s.define()
	}
	for _, s := range f.forward {
		in := entry{guard: []syntax.Literal{v.atom(s.self)}, grade: inner, equalities: v.fixings(s.head, nil)}
		a.emit(v, v.atom(s.head), in, s.rest)
	}
}

// search writes the relation that runs a version's backward steps.
type search struct {
	*attempt
	*version
	factoring
	back  string
	inner grade
}

func (s search) define() {
	if !slices.Contains(s.watched, true) {
		start := generalAtom(s.pred, syntax.Literal{Args: slices.Concat(s.context, s.backward[0].head.Args), Pos: s.backward[0].head.Pos})
		start.Args = start.Args[len(s.context):]
		s.emit(s.version, s.backAtom(start, start), s.entry(start), nil)
	}
	for _, st := range s.backward {
		s.eachEntry(st.rule(), func(in entry, origin syntax.Literal) {
			s.emit(s.version, s.backAtom(origin, st.self), in, st.rest)
		})
	}
	for _, r := range s.factored.bases {
		s.eachEntry(r, func(in entry, origin syntax.Literal) {
			s.emit(s.version, s.atom(origin), in, r.Body)
		})
	}
}

// eachEntry visits the ways in which the search can reach a rule's head. Origin
// is that head with the seed's values in the columns that move.
func (s search) eachEntry(r syntax.Rule, visit func(in entry, origin syntax.Literal)) {
	if slices.Contains(s.watched, true) {
		// A watched column has no value until a step gives it one, so the seeds
		// themselves are not rows of the search.
		visit(s.entry(r.Head), r.Head)
	}
	origin, used := r.Head, tallyOf(r)
	for i, moves := range s.moves {
		if moves {
			origin = withArg(origin, i, used.fresh("seed"))
		}
	}
	guard := []syntax.Literal{s.backAtom(origin, r.Head)}
	visit(entry{guard: guard, grade: s.inner, equalities: s.fixings(r.Head, s.moves)}, origin)
}

// backAtom says that a row such as at leads to a wanted row such as origin.
func (s search) backAtom(origin, at syntax.Literal) syntax.Literal {
	seeds := pick(origin.Args, func(i int) bool { return s.moves[i] && s.columns[i] == kept })
	state := pick(at.Args, func(i int) bool {
		return s.moves[i] || s.watched[i] || s.columns[i] == kept || s.columns[i] == dropped
	})
	return recast(at, s.back, slices.Concat(s.context, seeds, state))
}

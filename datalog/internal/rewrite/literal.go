package rewrite

import (
	"slices"

	"example.com/trialdb/datalog/syntax"
)

func isAtom(l syntax.Literal) bool { return l.Op == syntax.OpAtom }

// same reports whether two arguments are one variable or one constant.
func same(a, b syntax.Arg) bool { return a.Var == b.Var && (a.Var != "" || a.Term == b.Term) }

// eachAtom visits the atoms of a body, each with the number of negations around it.
func eachAtom(body []syntax.Literal, visit func(atom syntax.Literal, negations int)) {
	eachAtomBelow(body, 0, visit)
}

func eachAtomBelow(body []syntax.Literal, negations int, visit func(syntax.Literal, int)) {
	for i := range body {
		if l := &body[i]; l.Pred != "" {
			visit(*l, negations)
		} else {
			eachAtomBelow(l.Body, negations+1, visit)
		}
	}
}

// mapLiterals returns a body with f(l) for each literal l that is not a negation.
func mapLiterals(body []syntax.Literal, f func(syntax.Literal) syntax.Literal) []syntax.Literal {
	out := slices.Clone(body)
	for i, l := range out {
		if l.Op == syntax.OpNot {
			out[i].Body = mapLiterals(l.Body, f)
		} else {
			out[i] = f(l)
		}
	}
	return out
}

// mapAtoms returns a body with f(atom) for each atom, negated or not.
func mapAtoms(body []syntax.Literal, f func(syntax.Literal) syntax.Literal) []syntax.Literal {
	return mapLiterals(body, func(l syntax.Literal) syntax.Literal {
		if isAtom(l) {
			return f(l)
		}
		return l
	})
}

// mapVars returns l with f(v) for each variable v among its own arguments.
func mapVars(l syntax.Literal, f func(syntax.Arg) syntax.Arg) syntax.Literal {
	shared := true
	for i, arg := range l.Args {
		if arg.Var == "" {
			continue
		}
		if to := f(arg); !same(to, arg) {
			if shared {
				l.Args, shared = slices.Clone(l.Args), false
			}
			l.Args[i] = syntax.Arg{Var: to.Var, Term: to.Term, Pos: arg.Pos}
		}
	}
	return l
}

// generalAtom returns an atom of pred with as many arguments as like has, all
// of them different variables.
func generalAtom(pred string, like syntax.Literal) syntax.Literal {
	atom := syntax.Literal{Pred: pred, Pos: like.Pos}
	used := tally{}
	for _, arg := range like.Args {
		atom.Args = append(atom.Args, used.fresh(arg.Var))
	}
	return atom
}

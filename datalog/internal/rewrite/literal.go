package rewrite

import (
	"slices"

	"example.com/trialdb/datalog/syntax"
)

func isAtom(l syntax.Literal) bool { return l.Op == syntax.OpAtom }

func isNegation(l syntax.Literal) bool { return l.Op == syntax.OpNot }

// computes reports whether a literal makes a value for its first argument.
func computes(l syntax.Literal) bool { return l.Op == syntax.OpBind || l.Op == syntax.OpAggregate }

// same reports whether two arguments are one variable or one constant.
func same(a, b syntax.Arg) bool { return a.Var == b.Var && (a.Var != "" || a.Term == b.Term) }

// eachAtom visits the atoms of a body, each with the number of negations around
// it. An aggregate counts as a negation: it too must see all of what it reads.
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

// mapLiterals returns a body with f(l) for each literal l, at any depth.
func mapLiterals(body []syntax.Literal, f func(syntax.Literal) syntax.Literal) []syntax.Literal {
	out := slices.Clone(body)
	for i, l := range out {
		l.Body = mapLiterals(l.Body, f)
		out[i] = f(l)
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

// mapBodyVars returns a body with f(v) for each variable v, at any depth.
func mapBodyVars(body []syntax.Literal, f func(syntax.Arg) syntax.Arg) []syntax.Literal {
	return mapLiterals(body, func(l syntax.Literal) syntax.Literal { return mapVars(l, f) })
}

func mapRuleVars(r syntax.Rule, f func(syntax.Arg) syntax.Arg) syntax.Rule {
	return syntax.Rule{Head: mapVars(r.Head, f), Body: mapBodyVars(r.Body, f)}
}

// anyLiteral reports whether a literal at any depth passes a test.
func anyLiteral(body []syntax.Literal, test func(syntax.Literal) bool) bool {
	return slices.ContainsFunc(body, func(l syntax.Literal) bool { return test(l) || anyLiteral(l.Body, test) })
}

// size counts the literals at any depth.
func size(body []syntax.Literal) int {
	n := len(body)
	for i := range body {
		n += size(body[i].Body)
	}
	return n
}

// countAtoms counts the atoms of one relation.
func countAtoms(body []syntax.Literal, pred string) (n int) {
	eachAtom(body, func(atom syntax.Literal, _ int) {
		if atom.Pred == pred {
			n++
		}
	})
	return n
}

func indexOf(args []syntax.Arg, arg syntax.Arg) int {
	return slices.IndexFunc(args, func(a syntax.Arg) bool { return same(a, arg) })
}

// distinctVars reports whether args has no constant and no variable twice.
func distinctVars(args []syntax.Arg) bool {
	for i, arg := range args {
		if arg.Var == "" || indexOf(args[:i], arg) >= 0 {
			return false
		}
	}
	return true
}

// pick returns the arguments in the columns that keep accepts.
func pick(args []syntax.Arg, keep func(column int) bool) []syntax.Arg {
	var out []syntax.Arg
	for i, arg := range args {
		if keep(i) {
			out = append(out, arg)
		}
	}
	return out
}

// recast returns an atom that stands where l stood in the source.
func recast(l syntax.Literal, pred string, args []syntax.Arg) syntax.Literal {
	return syntax.Literal{Pred: pred, Args: args, Pos: l.Pos}
}

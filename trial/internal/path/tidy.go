package path

import (
	"slices"
	"strconv"

	"example.com/trialdb/datalog/syntax"
)

// substitute returns a copy of body in which each named variable v is replace(v).
func substitute(body conjunction, replace func(syntax.Arg) syntax.Arg) conjunction {
	body = slices.Clone(body)
	for i := range body {
		l := &body[i]
		l.Args = slices.Clone(l.Args)
		for j, a := range l.Args {
			if isNamed(a) {
				l.Args[j] = replace(a)
			}
		}
		l.Body = substitute(l.Body, replace)
	}
	return body
}

func rename(body conjunction, old, to syntax.Arg) conjunction {
	return substitute(body, func(a syntax.Arg) syntax.Arg {
		if a.Var == old.Var {
			return to
		}
		return a
	})
}

func substituteRule(r syntax.Rule, replace func(syntax.Arg) syntax.Arg) syntax.Rule {
	return syntax.Rule{Head: substitute(conjunction{r.Head}, replace)[0], Body: substitute(r.Body, replace)}
}

// weight counts literals, those under a negation too.
func weight(body conjunction) int {
	n := len(body)
	for _, l := range body {
		n += weight(l.Body)
	}
	return n
}

// tidy writes a rule as a person would: with no equation that a shared variable can
// say, and with short names in order of appearance.
func tidy(r syntax.Rule) syntax.Rule {
	r = hideUnused(solveEquations(r))
	names := map[string]syntax.Arg{}
	return substituteRule(r, func(a syntax.Arg) syntax.Arg {
		const letters = "xyzuvw"
		if _, known := names[a.Var]; !known {
			n := len(names)
			name := letters[n%len(letters):][:1]
			if n >= len(letters) {
				name += strconv.Itoa(n/len(letters) + 1)
			}
			names[a.Var] = syntax.Var(name)
		}
		return names[a.Var]
	})
}

func solveEquations(r syntax.Rule) syntax.Rule {
	solved := map[string]syntax.Arg{}
	resolve := func(a syntax.Arg) syntax.Arg {
		for {
			next, ok := solved[a.Var]
			if !ok {
				return a
			}
			a = next
		}
	}
	var rest conjunction
	for _, l := range r.Body {
		if l.Op != syntax.OpEqual {
			rest = append(rest, l)
			continue
		}
		switch x, y := resolve(l.Args[0]), resolve(l.Args[1]); {
		case x.Var == y.Var && x.Term == y.Term:
		case !isConstant(x):
			solved[x.Var] = y
		case !isConstant(y):
			solved[y.Var] = x
		default:
			rest = append(rest, l)
		}
	}
	return substituteRule(syntax.Rule{Head: r.Head, Body: rest}, resolve)
}

// hideUnused writes _ for each variable that stands once, in an atom.
func hideUnused(r syntax.Rule) syntax.Rule {
	uses := map[string]int{}
	var count func(body ...syntax.Literal)
	count = func(body ...syntax.Literal) {
		for _, l := range body {
			for _, a := range l.Args {
				if uses[a.Var]++; l.Op != syntax.OpAtom {
					uses[a.Var]++
				}
			}
			count(l.Body...)
		}
	}
	count(r.Head)
	count(r.Body...)
	return substituteRule(r, func(a syntax.Arg) syntax.Arg {
		if uses[a.Var] == 1 {
			return anything
		}
		return a
	})
}

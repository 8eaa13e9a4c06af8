package path

import (
	"strconv"

	"example.com/trialdb/datalog/syntax"
	"example.com/trialdb/trial/internal/horn"
)

func rename(body conjunction, old, to syntax.Arg) conjunction {
	return horn.Substitute(body, func(a syntax.Arg) syntax.Arg {
		if a.Var == old.Var {
			return to
		}
		return a
	})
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
	r = horn.HideUnused(solveEquations(r))
	names := map[string]syntax.Arg{}
	return horn.SubstituteRule(r, func(a syntax.Arg) syntax.Arg {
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
		case horn.Same(x, y):
		case !isConstant(x):
			solved[x.Var] = y
		case !isConstant(y):
			solved[y.Var] = x
		default:
			rest = append(rest, l)
		}
	}
	return horn.SubstituteRule(syntax.Rule{Head: r.Head, Body: rest}, resolve)
}

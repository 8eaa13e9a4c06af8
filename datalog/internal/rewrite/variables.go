package rewrite

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"example.com/trialdb/datalog/syntax"
)

// tally counts how often each variable stands in some part of a rule.
type tally map[string]int

func tallyOf(r syntax.Rule) tally {
	t := tally{}
	t.addArgs(r.Head.Args, 1)
	t.add(r.Body, 1)
	return t
}

func (t tally) addArgs(args []syntax.Arg, n int) {
	for i := range args {
		if v := args[i].Var; v != "" {
			t[v] += n
		}
	}
}

func (t tally) add(body []syntax.Literal, n int) {
	for i := range body {
		t.addArgs(body[i].Args, n)
		t.add(body[i].Body, n)
	}
}

// single reports whether arg is a variable that stands just once.
func (t tally) single(arg syntax.Arg) bool { return arg.Var != "" && t[arg.Var] == 1 }

// fresh returns a variable, named after like, that is not yet counted, and counts it.
func (t tally) fresh(like string) syntax.Arg {
	if like == "" || like == syntax.Any {
		like = "v"
	}
	name := like
	for n := max(2, len(t)/4); t[name] > 0; n++ {
		name = strings.TrimRight(like, "0123456789'") + strconv.Itoa(n)
	}
	t[name] = 1
	return syntax.Var(name)
}

// nameVariables gives a name of its own to each [syntax.Any], and to each local
// variable of a negation that another negation also uses.
func nameVariables(r syntax.Rule) syntax.Rule {
	if len(r.Body) == 0 {
		return r
	}
	used, claimed := tallyOf(r), map[string]bool{}
	var scope func(body []syntax.Literal, names map[string]syntax.Arg) []syntax.Literal
	scope = func(body []syntax.Literal, names map[string]syntax.Arg) []syntax.Literal {
		rename := func(v syntax.Arg) syntax.Arg {
			if v.Var == syntax.Any {
				return used.fresh(v.Var)
			}
			if _, known := names[v.Var]; !known {
				names[v.Var] = v
				if claimed[v.Var] {
					names[v.Var] = used.fresh(v.Var)
				}
				claimed[v.Var] = true
			}
			return names[v.Var]
		}
		out := make([]syntax.Literal, len(body))
		for i, l := range body {
			out[i] = mapVars(l, rename)
		}
		for i, l := range out {
			if l.Body != nil {
				out[i].Body = scope(l.Body, maps.Clone(names))
			}
		}
		return out
	}
	r.Body = scope(r.Body, map[string]syntax.Arg{})
	return r
}

// hideSingletons writes [syntax.Any] for each variable that only one atom uses, once.
func hideSingletons(r syntax.Rule) syntax.Rule {
	if len(r.Body) == 0 {
		return r
	}
	uses := tallyOf(r)
	r.Body = mapAtoms(r.Body, func(atom syntax.Literal) syntax.Literal {
		return mapVars(atom, func(v syntax.Arg) syntax.Arg {
			if uses.single(v) {
				return syntax.Var(syntax.Any)
			}
			return v
		})
	})
	return r
}

// mentions reports whether a literal has a counted variable, at any depth.
func (t tally) mentions(l syntax.Literal) bool {
	return slices.ContainsFunc(l.Args, func(a syntax.Arg) bool { return t[a.Var] > 0 }) || slices.ContainsFunc(l.Body, t.mentions)
}

// connected marks the literals that a chain of shared variables links to one of
// the given arguments, and counts the variables in those literals.
func connected(body []syntax.Literal, from []syntax.Arg) ([]bool, tally) {
	linked, reached := make([]bool, len(body)), tally{}
	reached.addArgs(from, 1)
	// Sweeping each way in turn follows a chain in one sweep, whichever way it runs.
	for grew, backwards := true, true; grew; backwards = !backwards {
		grew = false
		for i := range body {
			if backwards {
				i = len(body) - 1 - i
			}
			if !linked[i] && reached.mentions(body[i]) {
				reached.add(body[i:i+1], 1)
				linked[i], grew = true, true
			}
		}
	}
	reached.addArgs(from, -1)
	return linked, reached
}

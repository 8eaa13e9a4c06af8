package pattern_test

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial/internal/path/define"
	"example.com/trialdb/trial/internal/sparql/pattern"
)

// This file is the meaning of patterns, written as directly from the definitions as it can be.

type solution map[string]rdf.Term

type graph = [][3]rdf.Term

// definition evaluates patterns over one active graph.
type definition struct {
	active graph
	named  map[rdf.Term]graph
	values [][2]rdf.Term
	fuel   *int // runs out on a pattern whose bags are too large to be worth listing
}

func merged(a, b solution) (solution, bool) {
	for name, term := range b {
		if other, ok := a[name]; ok && other != term {
			return nil, false
		}
	}
	out := solution{}
	maps.Copy(out, a)
	maps.Copy(out, b)
	return out, true
}

func (s solution) only(names []string) solution {
	out := solution{}
	for _, name := range names {
		if term, ok := s[name]; ok {
			out[name] = term
		}
	}
	return out
}

func (s solution) key() string { return fmt.Sprint(map[string]rdf.Term(s)) }

func (d definition) join(as, bs []solution) (out []solution) {
	if *d.fuel -= len(as) * len(bs); *d.fuel < 0 {
		return nil
	}
	for _, a := range as {
		for _, b := range bs {
			if both, ok := merged(a, b); ok {
				out = append(out, both)
			}
		}
	}
	return out
}

// matches returns the solutions that make terms equal to each of the rows.
func matches(terms []pattern.Term, rows [][]rdf.Term) (out []solution) {
	for _, row := range rows {
		s, ok := solution{}, true
		for i, t := range terms {
			if t.Var == "" {
				ok = ok && t.Term == row[i]
			} else if ok && row[i] != (rdf.Term{}) {
				s, ok = merged(s, solution{t.Var: row[i]})
			}
		}
		if ok {
			out = append(out, s)
		}
	}
	return out
}

// eval returns the solutions of p when the variables of outer stay bound.
func (d definition) eval(p pattern.Pattern, outer solution) (out []solution) {
	start := []solution{outer}
	var rows [][]rdf.Term
	switch p := p.(type) {
	case *pattern.Triple:
		for _, t := range d.active {
			rows = append(rows, t[:])
		}
		return d.join(start, matches([]pattern.Term{p.S, p.P, p.O}, rows))
	case *pattern.Path:
		g := define.Graph{Triples: d.active, Values: d.values, Domain: p.Domain}
		for _, end := range []pattern.Term{p.S, p.O} {
			if end.Var == "" {
				g.Constants = append(g.Constants, end.Term)
			}
		}
		*d.fuel -= 100
		for pair := range g.Pairs(p.Expr) {
			rows = append(rows, pair[:])
		}
		return d.join(start, matches([]pattern.Term{p.S, p.O}, rows))
	case *pattern.Values:
		var terms []pattern.Term
		for _, name := range p.Vars {
			terms = append(terms, pattern.Term{Var: name})
		}
		return d.join(start, matches(terms, p.Rows))
	case *pattern.Join:
		for _, part := range p.Parts {
			start = d.join(start, d.eval(part, outer))
		}
		return start
	case *pattern.Union:
		for _, part := range p.Parts {
			out = append(out, d.eval(part, outer)...)
		}
	case *pattern.Filter:
		return d.filter(d.eval(p.Pattern, outer), p.Condition)
	case *pattern.LeftJoin:
		right := d.eval(p.Right, outer)
		for _, s := range d.eval(p.Left, outer) {
			pairs := d.filter(d.join([]solution{s}, right), p.Condition)
			if len(pairs) == 0 {
				pairs = []solution{s}
			}
			out = append(out, pairs...)
		}
	case *pattern.Diff:
		right := d.eval(p.Right, outer)
		return slices.DeleteFunc(d.eval(p.Left, outer), func(s solution) bool { return len(d.join([]solution{s}, right)) > 0 })
	case *pattern.Minus:
		right := d.eval(p.Right, outer)
		return slices.DeleteFunc(d.eval(p.Left, outer), func(s solution) bool {
			bound := slices.Collect(maps.Keys(s.only(pattern.InScope(p.Left)).only(pattern.InScope(p.Right))))
			return slices.ContainsFunc(right, func(r solution) bool {
				return len(r.only(bound)) > 0 && len(d.join([]solution{s}, []solution{r})) > 0
			})
		})
	case *pattern.Extend:
		for _, s := range d.eval(p.Pattern, outer) {
			out = append(out, d.join([]solution{s}, []solution{bind(p.Var, d.value(p.Expr, s))})...)
		}
	case *pattern.Graph:
		for name, g := range d.named {
			d.active = g
			out = append(out, d.join(d.eval(p.Pattern, outer), matches([]pattern.Term{p.Name}, [][]rdf.Term{{name}}))...)
		}
	case *pattern.Group:
		return d.join(start, d.group(p, d.eval(p.Pattern, outer)))
	case *pattern.Select:
		return d.join(start, d.selection(p, d.eval(p.Pattern, outer.only(p.Vars))))
	}
	return out
}

func bind(name string, term rdf.Term) solution {
	if term == (rdf.Term{}) {
		return solution{}
	}
	return solution{name: term}
}

func (d definition) filter(all []solution, e *pattern.Expr) []solution {
	return slices.DeleteFunc(all, func(s solution) bool { return e != nil && d.value(e, s) != truth(true) })
}

func distinct[T any](all []T, key func(T) string) []T {
	seen := map[string]bool{}
	return slices.DeleteFunc(all, func(item T) bool {
		defer func() { seen[key(item)] = true }()
		return seen[key(item)]
	})
}

func (d definition) selection(p *pattern.Select, all []solution) []solution {
	slices.SortStableFunc(all, func(a, b solution) int {
		for _, key := range p.Order {
			if c := order(d.value(key.Expr, a), d.value(key.Expr, b)); c != 0 && key.Descending {
				return -c
			} else if c != 0 {
				return c
			}
		}
		return 0
	})
	for i, s := range all {
		all[i] = s.only(p.Vars)
	}
	if p.Distinct {
		all = distinct(all, solution.key)
	}
	if all = all[min(int(p.Offset), len(all)):]; p.Limited {
		all = all[:min(int(p.Limit), len(all))]
	}
	return all
}

func (d definition) group(p *pattern.Group, all []solution) (out []solution) {
	groups := map[string][]solution{}
	if len(p.Keys) == 0 {
		groups[solution{}.key()] = nil
	}
	for _, s := range all {
		groups[s.only(p.Keys).key()] = append(groups[s.only(p.Keys).key()], s)
	}
	for _, members := range groups {
		s := solution{}
		if len(members) > 0 {
			s = members[0].only(p.Keys)
		}
		for _, a := range p.Aggregates {
			maps.Copy(s, bind(a.Var, d.aggregate(a, members)))
		}
		out = append(out, s)
	}
	return out
}

func (d definition) aggregate(a pattern.Aggregate, members []solution) rdf.Term {
	var values []rdf.Term
	for _, s := range members {
		if a.Arg == nil {
			values = append(values, rdf.String(s.key()))
		} else {
			values = append(values, d.value(a.Arg, s))
		}
	}
	if a.Distinct {
		values = distinct(values, rdf.Term.Key)
	}
	if a.Func == "sum" {
		sum := number(0)
		for _, v := range values {
			sum = add(sum, v)
		}
		return sum
	}
	values = slices.DeleteFunc(values, func(t rdf.Term) bool { return t == rdf.Term{} })
	switch {
	case a.Func == "count":
		return number(len(values))
	case len(values) == 0:
		return rdf.Term{}
	case a.Func == "min":
		return slices.MinFunc(values, order)
	}
	return slices.MaxFunc(values, order)
}

func truth(b bool) rdf.Term { return rdf.Literal(strconv.FormatBool(b), rdf.XSD+"boolean") }

func number(n int) rdf.Term { return rdf.Literal(strconv.Itoa(n), rdf.XSD+"integer") }

func asNumber(t rdf.Term) (int, bool) {
	n, _ := strconv.Atoi(t.Value())
	return n, t.Datatype() == rdf.XSD+"integer"
}

func add(a, b rdf.Term) rdf.Term {
	x, okA := asNumber(a)
	if y, okB := asNumber(b); okA && okB {
		return number(x + y)
	}
	return rdf.Term{}
}

// order compares the kinds of term that the tests use, as ORDER BY does.
func order(a, b rdf.Term) int {
	rank := func(t rdf.Term) int {
		return slices.Index([]string{"", rdf.XSD + "integer", rdf.XSD + "boolean", rdf.XSD + "string"}, t.Datatype())
	}
	x, _ := asNumber(a)
	y, _ := asNumber(b)
	return cmp.Or(cmp.Compare(a.Kind(), b.Kind()), cmp.Compare(rank(a), rank(b)), cmp.Compare(x, y), cmp.Compare(a.Value(), b.Value()))
}

// value returns the zero Term for an error.
func (d definition) value(e *pattern.Expr, s solution) (none rdf.Term) {
	var args []rdf.Term
	for _, arg := range e.Args {
		args = append(args, d.value(arg, s))
	}
	switch {
	case e.Exists != nil:
		*d.fuel -= 10
		return truth(*d.fuel > 0 && len(d.eval(e.Exists, s)) > 0)
	case e.Term.Var != "":
		return s[e.Term.Var]
	case e.Func == "":
		return e.Term.Term
	case e.Func == "bound":
		return truth(args[0] != none)
	case e.Func == "coalesce":
		return cmp.Or(args...)
	case e.Func == "in":
		either := pattern.Call("||")
		for _, member := range e.Args[1:] {
			either.Args = append(either.Args, pattern.Call("=", e.Args[0], member))
		}
		return d.value(either, s)
	case (e.Func == "&&" || e.Func == "||") && slices.Contains(args, truth(e.Func == "||")):
		return truth(e.Func == "||")
	case slices.Contains(args, none):
		return none
	}
	return apply(e.Func, args)
}

// apply computes a function whose arguments all have values.
func apply(name string, args []rdf.Term) rdf.Term {
	switch name {
	case "&&", "||":
		return truth(name == "&&")
	case "!":
		return truth(args[0] == truth(false))
	case "sameterm":
		return truth(args[0] == args[1])
	case "+":
		return add(args[0], args[1])
	}
	x, okX := asNumber(args[0])
	y, okY := asNumber(args[1])
	return truth((args[0] == args[1] || okX && okY && x == y) == (name == "="))
}

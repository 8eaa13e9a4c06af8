package attach

import (
	"maps"
	"reflect"
	"slices"
	"strings"

	"example.com/trialdb/datalog/syntax"
)

// use is one atom of a table, with what its rule says of its columns.
type use struct {
	selection
	rule int
	atom *syntax.Literal
	// own is the conjunction that has the atom, and around is that with those that enclose
	// it. A row matters only if all of them hold.
	own    *[]syntax.Literal
	around []*syntax.Literal
	depth  int // how many enclose it

	fetch   *fetch
	settled []string // the variables that the fetch keeps from being missing
}

// usesIn finds the uses in a rule. It first copies the body, so that they may change it.
func (c *Catalog) usesIn(r *syntax.Rule, number int) (uses []*use) {
	counts := map[string]int{}
	syntax.EachLiteral(append([]syntax.Literal{r.Head}, r.Body...), func(l syntax.Literal) {
		for _, a := range l.Args {
			counts[a.Var]++
		}
	})
	var visit func(body *[]syntax.Literal, outer []*syntax.Literal, depth int)
	visit = func(body *[]syntax.Literal, outer []*syntax.Literal, depth int) {
		*body = slices.Clone(*body)
		var around []*syntax.Literal
		for i := range *body {
			around = append(around, &(*body)[i])
		}
		around = append(around, outer...)
		for _, l := range around[:len(*body)] {
			if t := c.tables[l.Pred]; t != nil {
				u := &use{selection: selection{table: t}, rule: number, atom: l, own: body, around: around, depth: depth}
				u.read(counts)
				uses = append(uses, u)
			} else if len(l.Body) > 0 {
				visit(&l.Body, around, depth+1)
			}
		}
	}
	visit(&r.Body, nil, 0)
	return uses
}

// read fills in the selection, given how often each variable stands in the rule.
func (u *use) read(counts map[string]int) {
	for i, a := range u.atom.Args {
		if a.Var == "" {
			u.constants = append(u.constants, constant{i, a.Term})
		}
		if !named(a) {
			continue
		}
		others := counts[a.Var] - 1
		for j, l := range u.around {
			if guardedBy(*l) == a.Var {
				if !slices.Contains(u.present, i) {
					u.present = append(u.present, i)
				}
				if j < len(*u.own) {
					others--
				}
			} else if other, ok := equated(*l, a.Var); ok {
				u.constants = append(u.constants, constant{i, other.Term})
			} else if b, ok := bounded(*l, a.Var); ok {
				b.column = i
				u.bounds = append(u.bounds, b)
			}
		}
		if others > 0 {
			u.kept = append(u.kept, i)
		}
	}
	// The missing value is less than any other, and a database would leave it out.
	u.bounds = slices.DeleteFunc(u.bounds, func(b bound) bool { return !slices.Contains(u.present, b.column) })
}

// equated returns the constant that a literal makes a variable equal to.
func equated(l syntax.Literal, name string) (syntax.Arg, bool) {
	for i := 0; l.Op == syntax.OpEqual && i < 2; i++ {
		if l.Args[i].Var == name && l.Args[1-i].Var == "" {
			return l.Args[1-i], true
		}
	}
	return syntax.Arg{}, false
}

// compared returns the lesser and the greater side of a literal that only compares two arguments.
func compared(l syntax.Literal) (less, more syntax.Arg, ok bool) {
	if l.Op != syntax.OpTest || len(l.Expr.Args) != 2 || l.Expr.Args[0].Func != "" || l.Expr.Args[1].Func != "" {
		return less, more, false
	}
	left, right := l.Args[l.Expr.Args[0].Input], l.Args[l.Expr.Args[1].Input]
	switch strings.TrimPrefix(l.Expr.Func, syntax.Strict) {
	case "<", "<=":
		return left, right, true
	case ">", ">=":
		return right, left, true
	}
	return less, more, false
}

func bounded(l syntax.Literal, name string) (bound, bool) {
	less, more, ok := compared(l)
	if less.Var == name {
		return bound{term: more.Term}, ok && more.Var == ""
	}
	return bound{term: less.Term, lower: true}, ok && less.Var == "" && more.Var == name
}

// seed is a conjunction that lists at least the values that matter in a column.
type seed struct {
	column   int
	variable string
	body     []syntax.Literal
	pred     string
}

// seeds returns a seed for each column that atoms of ready relations restrict.
func (u *use) seeds(ready func(pred string) bool) (seeds []seed) {
	for i, a := range u.atom.Args {
		if named(a) && !slices.ContainsFunc(u.constants, func(k constant) bool { return k.column == i }) {
			if body := u.connected(a.Var, ready); body != nil {
				seeds = append(seeds, seed{column: i, variable: a.Var, body: body})
			}
		}
	}
	return seeds
}

// connected returns the ready atoms that shared variables connect to one, and the
// conditions on their variables. None of those can end a run, as arithmetic might.
func (u *use) connected(name string, ready func(pred string) bool) (body []syntax.Literal) {
	bound, taken := map[string]bool{name: true}, make([]bool, len(u.around))
	for grown := true; grown; {
		grown = false
		for i, l := range u.around {
			if !taken[i] && l.Op == syntax.OpAtom && ready(l.Pred) && slices.ContainsFunc(l.Args, func(a syntax.Arg) bool { return bound[a.Var] }) {
				taken[i], grown, body = true, true, append(body, *l)
				for _, a := range l.Args {
					bound[a.Var] = named(a)
				}
			}
		}
	}
	if body == nil {
		return nil
	}
	free := func(a syntax.Arg) bool { return named(a) && !bound[a.Var] }
	for _, l := range u.around {
		_, _, orders := compared(*l)
		test := *l
		if l.Op == syntax.OpNot && len(l.Body) == 1 && l.Body[0].Op == syntax.OpAtom && ready(l.Body[0].Pred) {
			test = l.Body[0]
		} else if !orders && l.Op != syntax.OpEqual && l.Op != syntax.OpDiffer {
			continue
		}
		if !slices.ContainsFunc(test.Args, free) {
			l := *l
			l.Body = slices.Clone(l.Body)
			body = append(body, l)
		}
	}
	return body
}

// asksAlike reports whether two selections have the same table, constants and bounds.
func (s *selection) asksAlike(other *selection) bool {
	return s.table == other.table && slices.Equal(s.constants, other.constants) && slices.Equal(s.bounds, other.bounds)
}

// implies reports whether every row that matters to u passes some seeds: whether each literal
// of theirs is one around u, with variables renamed. It takes the first that fits, and so may miss a way.
func (u *use) implies(seeds []seed) bool {
	for _, s := range seeds {
		if !named(u.atom.Args[s.column]) {
			return false
		}
		to := map[string]syntax.Arg{s.variable: u.atom.Args[s.column]}
		for _, l := range s.body {
			if !slices.ContainsFunc(u.around, func(m *syntax.Literal) bool { return becomes(l, *m, to) }) {
				return false
			}
		}
	}
	return true
}

// becomes reports whether m says all that l does under a renaming, which it extends if so.
func becomes(l, m syntax.Literal, renaming map[string]syntax.Arg) bool {
	negated := l.Op == syntax.OpNot && m.Op == syntax.OpNot && len(m.Body) == 1
	if negated {
		l, m = l.Body[0], m.Body[0]
	}
	if l.Op != m.Op || l.Op == syntax.OpNot || l.Pred != m.Pred || len(l.Args) != len(m.Args) || !reflect.DeepEqual(l.Expr, m.Expr) {
		return false
	}
	extended := maps.Clone(renaming)
	for i, a := range l.Args {
		b := m.Args[i]
		if a.Var == syntax.Any && !negated {
			continue
		} else if named(a) {
			if _, known := extended[a.Var]; !known {
				extended[a.Var] = b
			}
			if a = extended[a.Var]; b.Var == syntax.Any {
				return false
			}
		}
		if a.Var != b.Var || a.Term != b.Term {
			return false
		}
	}
	maps.Copy(renaming, extended)
	return true
}

package fragment

import (
	"fmt"
	"slices"
	"strings"

	"example.com/trialdb/datalog/syntax"
	"example.com/trialdb/rdf/scan"
)

// Schema is what a program is read against.
type Schema struct {
	Graph  string         // the relation that stands for E, whose properties may be data values
	Stored map[string]int // each stored relation's number of columns
}

// TripleDatalog returns nil if a safe program is non-recursive TripleDatalog¬, and
// otherwise a [*scan.Error] that says which rule is not, and why. A goal counts as a rule.
func TripleDatalog(p *syntax.Program, schema Schema) error {
	return newTripleProgram(p, schema).outside(false).in(NonRecursive)
}

// ReachTripleDatalog is like [TripleDatalog], but lets a relation S be recursive if it
// has just these two rules, for one relation R that does not depend on S:
//
//	S(x, y, z) :- R(x, y, z).
//	S(...)     :- S(...), R(...), comparisons.
func ReachTripleDatalog(p *syntax.Program, schema Schema) error {
	return newTripleProgram(p, schema).outside(true).in(Reach)
}

// tripleProgram is a program whose goal has become a rule with no name.
type tripleProgram struct {
	Schema
	rules   []syntax.Rule
	rulesOf map[string][]syntax.Rule
	inputs  []syntax.Directive
}

func newTripleProgram(p *syntax.Program, schema Schema) *tripleProgram {
	t := &tripleProgram{Schema: schema, rules: withGoal(p), inputs: p.Inputs}
	t.rulesOf = byHead(t.rules)
	return t
}

func (t *tripleProgram) derived(pred string) bool { return len(t.rulesOf[pred]) > 0 }

func (t *tripleProgram) hasRows(pred string) bool {
	_, stored := t.Stored[pred]
	return stored || slices.ContainsFunc(t.inputs, func(d syntax.Directive) bool { return d.Pred == pred })
}

func (t *tripleProgram) outside(closures bool) *fault {
	checked := map[string]bool{}
	for _, r := range t.rules {
		if _, f := split(r, t.Graph, t.derived); f != nil {
			return f
		}
		switch self := readsOf(r, r.Head.Pred); {
		case len(self) == 0 || checked[r.Head.Pred]:
		case !closures:
			return &fault{pos: place(r, self[0].Pos), what: ruleName(r) + " is recursive"}
		default:
			checked[r.Head.Pred] = true
			if f := t.closure(r); f != nil {
				return f
			}
		}
	}
	return mutualRecursion(t.rules)
}

// closure checks the two rules of a recursive relation, given one that reads it.
func (t *tripleProgram) closure(step syntax.Rule) *fault {
	name, rules := relationName(step.Head.Pred), t.rulesOf[step.Head.Pred]
	const form = "a recursive relation has two rules: S(x, y, z) :- R(x, y, z), and one that joins S with the same R"
	refuse := func(r syntax.Rule, pos scan.Pos, format string, args ...any) *fault {
		return &fault{place(r, pos), fmt.Sprintf(format, args...), form}
	}
	self := readsOf(step, step.Head.Pred)
	switch {
	case len(self) > 1:
		return refuse(step, self[1].Pos, "%s reads %s twice", ruleName(step), name)
	case t.hasRows(step.Head.Pred):
		return refuse(step, self[0].Pos, "the recursive relation %s has stored rows too", name)
	case len(rules) == 1:
		return refuse(step, step.Head.Pos, "the recursive relation %s has only one rule", name)
	case len(rules) > 2:
		return refuse(rules[2], rules[2].Head.Pos, "the recursive relation %s has %d rules", name, len(rules))
	}
	base := rules[0]
	if len(readsOf(base, base.Head.Pred)) > 0 {
		base = rules[1]
	}
	if len(readsOf(base, base.Head.Pred)) > 0 {
		return refuse(base, base.Head.Pos, "both rules for %s are recursive", name)
	} else if !copies(base) {
		return refuse(base, base.Head.Pos, "the rule that starts the recursive relation %s does not just copy a relation", name)
	}
	start := base.Body[0].Pred
	parts, _ := split(step, t.Graph, t.derived)
	at := slices.IndexFunc(parts.Atoms, func(l syntax.Literal) bool { return l.Pred != step.Head.Pred })
	switch {
	case at < 0:
		return refuse(step, self[0].Pos, "%s does not join %s with %s", ruleName(step), name, relationName(start))
	case parts.Atoms[at].Op == syntax.OpNot:
		return refuse(step, parts.Atoms[at].Pos, "the recursive rule for %s negates a relation", name)
	case parts.Atoms[at].Pred != start:
		return refuse(step, parts.Atoms[at].Pos, "%s starts from %s but is joined with %s", name, relationName(start), relationName(parts.Atoms[at].Pred))
	}
	return nil
}

// copies reports whether a rule is S(x, y, z) :- R(x, y, z), with any number of columns.
func copies(r syntax.Rule) bool {
	if len(r.Body) != 1 || r.Body[0].Op != syntax.OpAtom {
		return false
	}
	seen := map[string]bool{"": true, syntax.Any: true}
	return slices.EqualFunc(r.Head.Args, r.Body[0].Args, func(a, b syntax.Arg) bool {
		fresh := !seen[a.Var]
		seen[a.Var] = true
		return fresh && a.Var == b.Var
	})
}

// mutualRecursion finds a cycle of two relations or more. The search keeps its own stack,
// as a chain of rules may be as long as the text.
func mutualRecursion(rules []syntax.Rule) *fault {
	type read struct {
		pred string
		pos  scan.Pos
	}
	unread := map[string][]read{}
	for _, r := range rules {
		syntax.EachLiteral(r.Body, func(l syntax.Literal) {
			if l.Pred != "" && l.Pred != r.Head.Pred {
				unread[r.Head.Pred] = append(unread[r.Head.Pred], read{l.Pred, place(r, l.Pos)})
			}
		})
	}
	open := map[string]bool{}
	for _, r := range rules {
		for stack := []string{r.Head.Pred}; len(stack) > 0; {
			top := stack[len(stack)-1]
			if open[top] = len(unread[top]) > 0; !open[top] {
				stack = stack[:len(stack)-1]
				continue
			}
			next := unread[top][0]
			if open[next.pred] {
				names := []string{relationName(next.pred), relationName(top)}
				return &fault{pos: next.pos, what: strings.Join(names, " and ") + " depend on each other"}
			}
			unread[top], stack = unread[top][1:], append(stack, next.pred)
		}
	}
	return nil
}

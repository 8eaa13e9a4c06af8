package fragment

import (
	"example.com/trialdb/datalog/syntax"
	"example.com/trialdb/rdf/scan"
)

// withGoal returns a program's rules, and its goal as one more, whose head has no name.
func withGoal(p *syntax.Program) []syntax.Rule {
	rules := p.Rules[:len(p.Rules):len(p.Rules)]
	if p.Goal == nil {
		return rules
	}
	head, seen := syntax.Literal{Pos: p.Goal.Pos}, map[string]bool{}
	for _, l := range p.Goal.Body {
		for _, a := range l.Args {
			if isNamed(a) && !seen[a.Var] {
				seen[a.Var], head.Args = true, append(head.Args, a)
			}
		}
	}
	return append(rules, syntax.Rule{Head: head, Body: p.Goal.Body})
}

func isNamed(a syntax.Arg) bool { return a.Var != "" && a.Var != syntax.Any }

func byHead(rules []syntax.Rule) map[string][]syntax.Rule {
	rulesOf := map[string][]syntax.Rule{}
	for _, r := range rules {
		if r.Head.Pred != "" {
			rulesOf[r.Head.Pred] = append(rulesOf[r.Head.Pred], r)
		}
	}
	return rulesOf
}

// readsOf returns the literals of a rule that read a relation.
func readsOf(r syntax.Rule, pred string) (reads []syntax.Literal) {
	syntax.EachLiteral(r.Body, func(l syntax.Literal) {
		if l.Pred == pred && pred != "" {
			reads = append(reads, l)
		}
	})
	return reads
}

// place returns pos or, for a part that a lowering made, the nearest place that the rule has.
func place(r syntax.Rule, pos scan.Pos) scan.Pos {
	if pos.Source == nil {
		pos = r.Head.Pos
	}
	syntax.EachLiteral(r.Body, func(l syntax.Literal) {
		if pos.Source == nil {
			pos = l.Pos
		}
	})
	return pos
}

func ruleName(r syntax.Rule) string {
	if r.Head.Pred == "" {
		return "the goal"
	}
	return "the rule for " + relationName(r.Head.Pred)
}

func relationName(pred string) string {
	if scan.IsName(pred) {
		return pred
	}
	return "`" + pred + "`"
}

package trial

import (
	"cmp"
	"context"
	"slices"

	"example.com/trialdb/datalog"
	"example.com/trialdb/datalog/syntax"
	"example.com/trialdb/rdf"
	"example.com/trialdb/trial/internal/path"
	"example.com/trialdb/trial/internal/path/shortest"
	"example.com/trialdb/trial/internal/proof"
)

// walks proves by a shortest walk that e joins each pair, in a number of runs that depends
// on e alone. It returns the steps, and the index of each pair's, or [shortest.None].
//
// The graph is a relation of p.rules or of the data. Each triple or data value that a
// walk uses is a [proof.Stored] step in that relation, even if it is rules that derive it.
func (p *prepared) walks(ctx context.Context, e *path.Expr, graph path.Graph, pairs [][2]rdf.Term) (steps []proof.Step, roots []int, err error) {
	defining := map[string][]syntax.Rule{}
	for _, rule := range p.rules {
		defining[rule.Head.Pred] = append(defining[rule.Head.Pred], rule)
	}
	engine := shortest.Engine{Graph: graph, Source: p.view, Prefixes: p.shownPrefixes(), Memory: p.settings.engine.Memory}
	engine.Taken = func(name string) bool {
		_, stored := p.stored[name]
		return stored || defining[name] != nil
	}
	engine.Run = func(src datalog.Source, rules []syntax.Rule, outputs []datalog.Output) error {
		src = p.tables.Source(src, uint32(p.view.TermCount()))
		result, err := datalog.Run(ctx, src, withSupport(rules, defining), outputs, p.settings.engine)
		p.stats.Rounds += result.Rounds
		p.stats.Derived += result.Derived
		p.stats.Steps += result.Steps
		return err
	}
	return shortest.Prove(engine, e, pairs)
}

// withSupport adds to rules those that define what they read, directly or not.
func withSupport(rules []syntax.Rule, defining map[string][]syntax.Rule) []syntax.Rule {
	rules, added := slices.Clone(rules), map[string]bool{}
	for i := 0; i < len(rules); i++ {
		for l := range literals(rules[i].Body) {
			if !added[l.Pred] {
				added[l.Pred], rules = true, append(rules, defining[l.Pred]...)
			}
		}
	}
	return rules
}

// walkRow proves a row of a path query, and returns no steps if it is no answer.
func (p *prepared) walkRow(ctx context.Context, row []rdf.Term) ([]proof.Step, error) {
	for i, end := range []syntax.Arg{p.path.from, p.path.to} {
		if end.Var == "" && end.Term != row[i] {
			return nil, nil
		}
	}
	steps, _, err := p.walks(ctx, p.path.expr, path.Graph{Relation: cmp.Or(p.closure, p.own.graph)}, [][2]rdf.Term{{row[0], row[1]}})
	return steps, err
}

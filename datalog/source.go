package datalog

import (
	"fmt"
	"slices"

	"example.com/trialdb/datalog/internal/plan"
	"example.com/trialdb/datalog/syntax"
	"example.com/trialdb/index"
)

// storedRelations opens the stored relations among those that rules and outputs name.
func storedRelations(src Source, rules []syntax.Rule, outputs []string) (map[string]index.Relation, error) {
	names := slices.Clone(outputs)
	var note func(literals ...syntax.Literal)
	note = func(literals ...syntax.Literal) {
		for _, lit := range literals {
			if lit.Pred != "" {
				names = append(names, lit.Pred)
			}
			note(lit.Body...)
		}
	}
	for _, r := range rules {
		note(r.Head)
		note(r.Body...)
	}
	slices.Sort(names)
	stored := map[string]index.Relation{}
	for _, name := range slices.Compact(names) {
		rel, err := src.Relation(name)
		if err != nil {
			return nil, err
		}
		if rel != nil {
			stored[name] = rel
		}
	}
	return stored, nil
}

// terms gives the planner ids for constants, and the meaning of built-in literals.
type terms struct{ Source }

func (terms) Compile(lit syntax.Literal) (plan.Call, error) {
	return nil, fmt.Errorf("unknown function %q", lit.Expr.Func)
}

func (terms) Aggregate(lit syntax.Literal) (func() plan.Accumulator, error) {
	return nil, fmt.Errorf("unknown aggregate %q", lit.Expr.Func)
}

func (terms) Order() plan.Order { return nil }

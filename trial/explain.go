package trial

import (
	"context"
	"strconv"

	"example.com/trialdb/datalog"
	"example.com/trialdb/datalog/syntax"
)

// Explanation shows how a query is answered. Each text is a Datalog program that
// gives the query's answer on the same data.
type Explanation struct {
	Rules     string // the query, lowered to rules
	Rewritten string // the rules that the evaluator runs
	// SQL shows the statements that go to attached databases, as comments of Datalog.
	SQL      string
	Warnings []*Warning
}

// Explain checks q against the database, and describes it without running it. It
// reads no .input file.
func (db *DB) Explain(ctx context.Context, q *Query, options ...QueryOption) (_ *Explanation, err error) {
	defer settle(&err)
	p, err := db.prepare(ctx, q, options)
	if err != nil {
		return nil, err
	}
	defer p.close()
	unread := false
	for _, input := range p.program.Inputs {
		if _, ok := p.stored[input.Pred]; !ok {
			p.stored[input.Pred], unread = arityIn(p.program, input.Pred), true
		}
	}
	if !unread {
		if err := p.complete(ctx); err != nil {
			return nil, err
		}
	}
	program := *p.program
	program.Prefixes = p.prefixes
	if (p.settings.rdfs || len(p.settings.rules) > 0) && program.Goal == nil && len(program.Outputs) == 0 {
		program.Goal = p.goal(p.answers[0]) // among more rules, the answer no longer goes without saying
	}
	return &Explanation{Rules: syntax.Format(&program), Rewritten: syntax.Format(p.rewritten()), SQL: p.statements(), Warnings: p.warnings}, nil
}

// wanted returns the relations that an evaluation asks for, the answers first.
func (p *prepared) wanted() (preds []string) {
	for _, answer := range p.answers {
		preds = append(preds, answer.Pred)
	}
	return append(preds, p.precedence.whole(p.rules)...)
}

// rewritten returns the rules that the evaluator runs, as a whole program.
func (p *prepared) rewritten() *syntax.Program {
	var preds []string
	program := &syntax.Program{Inputs: p.program.Inputs, Prefixes: p.prefixes}
	program.Rules, preds = datalog.Rewrite(p.rules, p.wanted(), p.stored, p.settings.engine)

	known := map[string]bool{}
	for _, rule := range program.Rules {
		known[rule.Head.Pred] = true
	}
	for _, input := range program.Inputs {
		if decl := p.program.Decl(input.Pred); decl != nil && program.Decl(input.Pred) == nil {
			program.Decls = append(program.Decls, *decl)
		}
		known[input.Pred] = true
	}
	// A relation left with no rule is empty, and only a declaration makes it known.
	declare := func(pred string, arity int) {
		if _, stored := p.stored[pred]; stored || known[pred] {
			return
		}
		known[pred] = true
		decl := syntax.Decl{Pred: pred}
		for i := range arity {
			decl.Columns = append(decl.Columns, syntax.Column{Name: "c" + strconv.Itoa(i+1)})
		}
		program.Decls = append(program.Decls, decl)
	}
	for _, rule := range program.Rules {
		for literal := range literals(rule.Body) {
			if literal.Op == syntax.OpAtom {
				declare(literal.Pred, len(literal.Args))
			}
		}
	}
	for i, answer := range p.answers {
		answer.Pred = preds[i]
		declare(answer.Pred, len(answer.Columns)+p.hidden)
		if len(answer.Directives) == 0 {
			program.Goal = p.goal(answer)
		}
		for _, directive := range answer.Directives {
			directive.Pred = answer.Pred
			program.Outputs = append(program.Outputs, directive)
		}
	}
	return program
}

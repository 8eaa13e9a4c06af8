package derive

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/trialdb/datalog"
	"example.com/trialdb/datalog/syntax"
	"example.com/trialdb/index"
	"example.com/trialdb/rdf"
	"example.com/trialdb/trial/internal/horn"
	"example.com/trialdb/trial/internal/proof"
)

// goal is the relation of the rows to prove.
const goal = "\ngoal"

// Engine is the evaluator with its data.
type Engine struct {
	// Local has the stored relations, and Attach adds the attached tables to a source.
	Local   datalog.Source
	Attach  func(datalog.Source) datalog.Source
	Options datalog.Options
	// Work adds up that of all runs. It starts with the work of the query with the row's terms bound.
	Work datalog.Result

	thin bool // the query takes many rounds of few rows each
}

// ErrUnrepeatable means that a row of the answer was not derived a second time.
var ErrUnrepeatable = errors.New("the row is in the answer, but a second evaluation did not give it, as may happen with a function such as RAND or NOW")

type prover struct {
	*Program
	*Engine
	*relations
	ctx      context.Context
	rows     [][]rdf.Term   // to prove
	root     syntax.Literal // the row, if there is just one
	truth    []syntax.Rule
	extended func(pred string) string // gives the name that separate has for a relation
	held     map[string]index.Relation
	bytes    int64 // of the rows and steps held outside the evaluator
	ids      map[rdf.Term]index.ID
	debts    []debt
	err      error // the first from the dictionary
}

// Prove returns a derivation of least height for a row that a relation is known to have.
func (p *Program) Prove(ctx context.Context, e *Engine, pred string, row []rdf.Term) ([]proof.Step, error) {
	const manyRounds, fewRows = 256, 16
	e.thin = e.Options.Plain || e.Work.Rounds >= manyRounds && e.Work.Derived <= fewRows*e.Work.Rounds
	for trusting, opened := false, false; ; {
		steps, err := p.proveWalking(ctx, e, pred, row)
		switch {
		case errors.Is(err, errCircular) && !opened:
			opened = true
			p.openPaths()
		case errors.Is(err, ErrUnrepeatable) && !trusting && p.trustBest():
			trusting = true
		default:
			return steps, err
		}
	}
}

func (p *Program) newProver(ctx context.Context, e *Engine) (pr *prover, rules []*rule) {
	pr = &prover{Program: p, Engine: e, ctx: ctx, held: map[string]index.Relation{}, ids: map[rdf.Term]index.ID{}}
	rules, pr.truth, pr.extended = p.separate()
	return pr, rules
}

// truthOf returns the relation that tells whether a row holds, for a name that separate has given.
func (pr *prover) truthOf(pred string) string {
	if pr.closure != "" && pred == pr.extended(pr.closedGraph) {
		return pr.closure
	}
	return pred
}

// truthRules returns the rules of the relations as the query has them.
func (pr *prover) truthRules() []syntax.Rule {
	rules := slices.Clone(pr.closureRules)
	for _, r := range pr.truth {
		r.Body = horn.Rename(r.Body, pr.truthOf)
		rules = append(rules, r)
	}
	return rules
}

// goalRule returns the rule whose rows are those to prove.
func (pr *prover) goalRule(pred string) *rule {
	if len(pr.rows) == 1 {
		pr.root = syntax.Atom(pred, constants(pr.rows[0])...)
		return &rule{head: syntax.Atom(goal, pr.root.Args...), body: []premise{{Literal: pr.root}}, free: true}
	}
	list, args := pr.fresh("asked"), columns(len(pr.rows[0]))
	for _, row := range pr.rows {
		pr.truth = append(pr.truth, syntax.Rule{Head: syntax.Atom(list, constants(row)...)})
	}
	body := []premise{{Literal: syntax.Atom(list, args...), quiet: true}, {Literal: syntax.Atom(pred, args...), implied: true}}
	return &rule{head: syntax.Atom(goal, args...), body: body, free: true}
}

// prove adds to steps the proofs of some rows of a relation, and returns where each is.
func (p *Program) prove(ctx context.Context, e *Engine, steps []proof.Step, pred string, rows [][]rdf.Term) (_ []proof.Step, roots []int, err error) {
	pr, rules := p.newProver(ctx, e)
	pr.rows, pr.bytes = rows, int64(len(steps))*stepBytes
	pr.relations = survey(append(rules, pr.goalRule(pr.extended(pred))), goal)
	pr.relations = survey(pr.turn(), goal)
	pr.relations = survey(pr.straighten(), goal)
	if err := pr.findNeeds(); err != nil {
		return nil, nil, err
	}
	ticking, err := pr.timeChains()
	if err != nil {
		return nil, nil, err
	}
	ranked, ranking := pr.ranking(pr.order)
	if len(rows) == 1 {
		ranking.Goal = rankOf + goal
	}
	if ticking != nil {
		ranking.Counted = append(ranking.Counted, clock)
	}
	picking, all := pr.picking()
	outputs := make([]string, len(all))
	for i, picks := range all {
		outputs[i] = picks.atom.Pred
	}
	found, err := pr.run(slices.Concat(ranked, ticking, picking), outputs, nil, ranking)
	if err != nil {
		return nil, nil, err
	}
	if steps, roots, err = pr.assemble(steps, all, found); err == nil && roots == nil {
		err = ErrUnrepeatable
	} else if err == nil {
		steps, err = pr.repay(steps)
	}
	return steps, roots, err
}

// findNeeds runs the rules of demand, and holds their results as stored relations.
func (pr *prover) findNeeds() error {
	d := pr.demand()
	found, err := pr.run(append(pr.truthRules(), d.rules...), d.outputs, d.restricted(), nil)
	for i := 0; i < len(found) && err == nil; i++ {
		err = pr.hold(d.outputs[i], found[i].arity, found[i].ids)
	}
	return err
}

// restricted lists the live relations that the outputs read. As outputs too, they
// are not restricted a second time.
func (d *demand) restricted() (names []string) {
	reads := map[string][]string{}
	for _, r := range d.rules {
		for _, l := range r.Body {
			reads[r.Head.Pred] = append(reads[r.Head.Pred], l.Pred)
		}
	}
	queue := slices.Clone(d.outputs)
	for i := 0; i < len(queue); i++ {
		for _, name := range reads[queue[i]] {
			if reads[name] != nil && !d.listed[name] {
				d.listed[name], queue = true, append(queue, name)
			}
		}
	}
	return queue[len(d.outputs):]
}

// table is rows laid end to end.
type table struct {
	arity int
	ids   []index.ID
}

// run returns the rows of outputs, and also derives the relations in whole.
func (pr *prover) run(rules []syntax.Rule, outputs, whole []string, ranking *datalog.Ranking) ([]table, error) {
	if len(outputs) == 0 {
		return nil, pr.err
	}
	arities := map[string]int{}
	for _, r := range rules {
		arities[r.Head.Pred] = len(r.Head.Args)
	}
	tables := make([]table, len(outputs))
	var asked []datalog.Output
	for i, name := range outputs {
		t := &tables[i]
		t.arity = arities[name]
		asked = append(asked, datalog.Output{Pred: name, Rows: func(ids []index.ID, n int) error {
			t.ids = append(t.ids, ids[:n*t.arity]...)
			return pr.charge(4 * n * t.arity)
		}})
	}
	for _, name := range whole {
		asked = append(asked, datalog.Output{Pred: name})
	}
	options := pr.Options
	if options.Ranking = ranking; options.Memory > 0 {
		options.Memory = max(options.Memory-pr.bytes, 1)
	}
	src := horn.WithTables(pr.Local, pr.held)
	if ranking == nil {
		src = pr.Attach(pr.Local)
	}
	return tables, cmp.Or(pr.evaluate(src, rules, asked, options), pr.err)
}

func (pr *prover) evaluate(src datalog.Source, rules []syntax.Rule, outputs []datalog.Output, options datalog.Options) error {
	result, err := datalog.Run(pr.ctx, src, rules, outputs, options)
	pr.Work.Rounds += result.Rounds
	pr.Work.Derived += result.Derived
	pr.Work.Steps += result.Steps
	return err
}

// hold makes rows a relation that later runs can read.
func (pr *prover) hold(name string, arity int, rows []index.ID) error {
	trie := index.FromRows(arity, rows)
	pr.held[name] = trie
	return pr.charge(int(trie.Bytes()) - 4*len(rows))
}

// charge counts memory that the evaluator does not know of, and looks at the context.
func (pr *prover) charge(bytes int) error {
	if pr.bytes += int64(bytes); pr.Options.Memory > 0 && pr.bytes > pr.Options.Memory {
		return fmt.Errorf("%w: the proof needs more than %d bytes", datalog.ErrMemory, pr.Options.Memory)
	}
	return pr.ctx.Err()
}

func (pr *prover) id(term rdf.Term) index.ID {
	id, ok := pr.ids[term]
	if !ok {
		var err error
		if id, err = pr.Local.Intern(term); pr.err == nil {
			pr.err = err
		}
		pr.ids[term] = id
	}
	return id
}

func (pr *prover) term(id index.ID) rdf.Term {
	if id == index.Unbound {
		return rdf.Term{}
	}
	term, err := pr.Local.Term(id)
	if pr.err == nil {
		pr.err = err
	}
	return term
}

package eval

import (
	"math/bits"
	"slices"

	"example.com/trialdb/datalog/internal/exec"
	"example.com/trialdb/datalog/internal/plan"
	"example.com/trialdb/datalog/syntax"
)

// outputUse says whether only an output reads a relation, and its limit if so.
type outputUse func(name string) (limit int64, only bool)

func notOutput(string) (int64, bool) { return 0, false }

// recursive is a stratum's relation: its rules, and the rows of those that do not recurse.
type recursive struct {
	name  string
	rules []rule
	base  *table
	rows  *growing
	best  *best // nil unless it keeps only the best value for each group
}

// derived returns where the relation's rules put their rows.
func (rel *recursive) derived() *collector {
	if rel.best != nil {
		return rel.best.offers
	}
	return rel.rows.next
}

// advance ends a round, and reports whether it gives the next one any rows.
//
// A relation that keeps the best values lets more of them out only when the others
// have nothing new, so that no better value is still on its way through those.
func advance(group []*recursive) (added bool, err error) {
	for _, rel := range group {
		if rel.best == nil {
			if err := rel.rows.advance(); err != nil {
				return false, err
			}
			added = added || newRows{rel.rows}.Len() > 0
		}
	}
	settled := !added
	for _, rel := range group {
		if rel.best == nil {
			continue
		}
		if settled {
			if err := rel.best.release(rel.rows.next.builders[0]); err != nil {
				return false, err
			}
		}
		if err := rel.rows.advance(); err != nil {
			return false, err
		}
		added = added || newRows{rel.rows}.Len() > 0
	}
	return added, nil
}

// recursion computes a recursive stratum.
func (e *evaluation) recursion(s stratum, use outputUse) error {
	byName := map[string]*recursive{}
	var group []*recursive
	for _, r := range s.rules {
		if byName[r.Head.Pred] == nil {
			byName[r.Head.Pred] = &recursive{name: r.Head.Pred}
			group = append(group, byName[r.Head.Pred])
		}
	}
	starts := map[string][]rule{}
	for _, r := range s.rules {
		name := r.Head.Pred
		if slices.ContainsFunc(r.Body, func(lit syntax.Literal) bool { return lit.Op == syntax.OpAtom && byName[lit.Pred] != nil }) {
			byName[name].rules = append(byName[name].rules, r)
		} else {
			starts[name] = append(starts[name], r)
		}
	}
	for _, rel := range group {
		if rel.base = noRows; starts[rel.name] != nil {
			var err error
			if rel.base, err = e.derive(starts[rel.name], 0); err != nil {
				return err
			}
			e.Derived -= rel.base.rows
			defer rel.base.release()
		}
	}
	if slices.ContainsFunc(s.rules, func(r rule) bool { return r.Keep != nil }) {
		return e.optimum(s, group, byName)
	}
	if limit, only := use(group[0].name); len(group) == 1 && !e.Plain && (!only || limit == 0) {
		if done, err := e.closure(group[0]); done || err != nil {
			return err
		}
	}
	return e.fixpoint(group, byName, use)
}

// fixpoint is semi-naive evaluation. A row that is new in a round must use a row
// that was new in the round before. So each rule runs once for each of its atoms
// that recurses, with that atom reading only the last round's rows and the others
// reading all rows so far. What it derives, less what is known, is the next delta.
func (e *evaluation) fixpoint(group []*recursive, byName map[string]*recursive, use outputUse) (err error) {
	for _, rel := range group {
		if rel.rows == nil {
			rel.rows = e.newGrowing(rel.columnOrder(byName))
		}
		if rel.base.rows > 0 && !e.Estimate {
			if err := rel.derived().take(rel.base.views[0], e.Budget); err != nil {
				return err
			}
		}
	}
	variants, err := e.variants(group, byName)
	if err != nil {
		return err
	}
	// A relation that an output alone reads can stop at the limit, if no other is wanted.
	enough, only := use(group[0].name)
	if !only || len(group) > 1 {
		enough = 0
	}
	e.reportRounds(group, enough)
	if e.Estimate {
		return e.estimateRounds(group, variants, enough)
	}
	meter := e.newMeter(group, variants)
	defer meter.close(&err)
	active := group
	if meter == nil {
		active, variants = e.live(group, variants)
	}
	for {
		added, err := advance(active)
		if err != nil {
			return err
		}
		if meter.advanced(); !added || enough > 0 && (allRows{group[0].rows}).Len() >= enough {
			break
		}
		e.Rounds++
		if meter != nil {
			err = meter.round()
		} else {
			err = e.rounds(variants)
		}
		if err != nil {
			return err
		}
	}
	for _, rel := range group {
		_, only := use(rel.name)
		if e.tables[rel.name], err = rel.rows.finish(!only); err != nil {
			return err
		}
		e.Derived += e.tables[rel.name].rows
	}
	return nil
}

// variant is a rule in which one atom reads the delta.
type variant struct {
	from   rule
	rule   *plan.Rule
	head   *collector
	atom   *plan.Atom
	delta  *growing
	others []*growing
	byName map[string]*recursive

	// Plans are kept by the rough sizes that they were made for, so sizes that go
	// back and forth do not make the planner run each round.
	plans     map[uint64]*prepared
	last      *prepared
	runs      int64
	mostSteps int64
}

type prepared struct {
	sizes  uint64
	runner *exec.Runner
	deltas []*order
	report *planReport // nil unless the run reports on the rule
}

func (e *evaluation) variants(group []*recursive, byName map[string]*recursive) (all []*variant, err error) {
	for _, rel := range group {
		for _, r := range rel.rules {
			lowered, err := plan.Lower(r.Rule, e.Terms)
			if err != nil {
				return nil, err
			}
			recursing := slices.DeleteFunc(slices.Clone(lowered.Body.Atoms), func(a *plan.Atom) bool { return byName[a.Pred] == nil })
			for _, a := range recursing {
				v := &variant{from: r, rule: lowered, head: rel.derived(), atom: a, delta: byName[a.Pred].rows, byName: byName, plans: map[uint64]*prepared{}}
				for _, other := range recursing {
					if other != a {
						v.others = append(v.others, byName[other.Pred].rows)
					}
				}
				all = append(all, v)
			}
		}
	}
	return all, nil
}

// sizes returns a key that changes when a relation that v reads grows or shrinks
// eightfold, and 0 if one is empty. Keys that collide only share a plan. The number of
// runs is part of it, as an index that a few rounds could not repay may repay many.
func (v *variant) sizes() uint64 {
	key := uint64(bits.Len64(uint64(v.runs+1)) / 3)
	for i := -1; i < len(v.others); i++ {
		n := newRows{v.delta}.Len()
		if i >= 0 {
			n = allRows{v.others[i]}.Len()
		}
		if n == 0 {
			return 0
		}
		key = key*31 + uint64(bits.Len64(uint64(n))/3)
	}
	return key<<1 | 1
}

func (e *evaluation) rounds(variants []*variant) error {
	for _, v := range variants {
		if err := e.round(v); err != nil {
			return err
		}
	}
	return nil
}

func (e *evaluation) round(v *variant) (err error) {
	sizes := v.sizes()
	if sizes == 0 {
		return nil
	}
	if v.runs++; v.last == nil || v.last.sizes != sizes {
		if v.plans[sizes] == nil {
			if v.plans[sizes], err = e.prepare(v, sizes); err != nil {
				return err
			}
		}
		v.last = v.plans[sizes]
	}
	for _, o := range v.last.deltas {
		if err := v.delta.refresh(o); err != nil {
			return err
		}
	}
	if v.last.report != nil {
		v.last.report.Rounds++
	}
	before := e.Steps
	err = e.execute(v.last.runner, v.head.sinks)
	// The columns' values can change while the sizes stay. So a round that takes far
	// more steps than any before it has the rule planned again.
	const notable = 1 << 14
	if steps := e.Steps - before; steps > notable && steps > 4*v.mostSteps {
		v.mostSteps, v.last = steps, nil
		clear(v.plans)
	}
	return err
}

func (e *evaluation) prepare(v *variant, sizes uint64) (*prepared, error) {
	v.delta.opened = nil
	p, err := e.planVariant(v, func(a *plan.Atom) plan.Table {
		if a == v.atom {
			return newRows{v.delta}
		}
		if rel := v.byName[a.Pred]; rel != nil {
			return allRows{rel.rows}
		}
		return e.table(a)
	})
	if err != nil {
		return nil, err
	}
	return &prepared{sizes, e.runner(p), v.delta.opened, e.describe(v.from, p)}, nil
}

func (e *evaluation) planVariant(v *variant, table func(*plan.Atom) plan.Table) (*plan.Plan, error) {
	return plan.Make(v.rule, plan.Options{Columns: v.head.columns, Rounds: 50 * v.runs, Table: table, Estimated: e.Estimate})
}

// columnOrder chooses the column that the relation keeps as sets, and puts it last.
//
// The best is one that the rules only copy, such as the source in a closure that
// grows at its far end: a round then moves whole sets and looks at no member. That
// needs sets with something in them. Otherwise it is one that the rules look up.
func (rel *recursive) columnOrder(byName map[string]*recursive) []int {
	const worthASet = 16
	columns := inOrder(max(len(rel.rules[0].Head.Args), 1))
	best, bestScore := 0, 0.0
	for c := range rel.rules[0].Head.Args {
		width := 0.0
		if rel.base.rows > 0 {
			width = float64(rel.base.Distinct(c))
		}
		score := width / (width + 1)
		for _, r := range rel.rules {
			name := r.Head.Args[c].Var
			recursing, all := 0, uses(r.Body, name)
			for _, lit := range r.Body {
				if lit.Op == syntax.OpAtom && byName[lit.Pred] != nil {
					recursing += uses([]syntax.Literal{lit}, name)
				}
			}
			switch {
			case name == "":
			case recursing == 1 && all == 1 && (width == 0 || width >= worthASet):
				score += 4
			case recursing == 0:
				score += 2
			}
		}
		if score >= bestScore {
			best, bestScore = c, score
		}
	}
	return append(slices.Delete(columns, best, best+1), best)
}

// uses counts the places where a variable stands.
func uses(body []syntax.Literal, name string) (n int) {
	for _, lit := range body {
		for _, arg := range lit.Args {
			if arg.Var == name {
				n++
			}
		}
		n += uses(lit.Body, name)
	}
	return n
}

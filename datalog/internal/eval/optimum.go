package eval

import (
	"slices"

	"example.com/trialdb/datalog/internal/exec"
	"example.com/trialdb/datalog/internal/plan"
	"example.com/trialdb/datalog/syntax"
	"example.com/trialdb/index"
)

// optimum computes a recursive stratum in which some relations keep only the best
// value for each group, as a cheapest route does.
//
// The rounds are those of any recursion, but such a relation passes on only a row
// that improves on its group. The others in the stratum have by then seen rows that
// were later improved on, so they are derived again from the final ones.
func (e *evaluation) optimum(s stratum, group []*recursive, byName map[string]*recursive) error {
	for _, rel := range group {
		if keep := rel.rules[0].Keep; keep != nil {
			value := keep.By[0].Column
			columns := append(slices.Delete(inOrder(len(rel.rules[0].Head.Args)), value, value+1), value)
			rel.rows, rel.best = e.newGrowing(columns), e.newBest(columns, keep.By[0].Descending)
		}
	}
	if err := e.fixpoint(group, byName, func(string) (int64, bool) { return 0, true }); err != nil {
		return err
	}
	for _, rel := range group {
		if e.drop(rel.name); rel.best != nil {
			var err error
			if e.tables[rel.name], err = rel.best.finish(); err != nil {
				return err
			}
		}
	}
	for _, rest := range stratify(slices.DeleteFunc(slices.Clone(s.rules), func(r syntax.Rule) bool { return r.Keep != nil })) {
		if err := e.stratum(rest, notOutput); err != nil {
			return err
		}
	}
	return nil
}

// best holds the best value so far for each group of a relation.
type best struct {
	budget  *exec.Budget
	account exec.Account
	order   plan.Order
	sign    int
	offers  *collector // this round's rows, with the value last
	offered *index.Trie
	room    index.Scratch

	groups  rowTable
	values  []index.ID // by group
	queued  []bool     // by group
	pending []int      // the groups whose values the rules have not seen yet
}

func (e *evaluation) newBest(columns []int, greatest bool) *best {
	b := &best{budget: e.Budget, order: e.Terms.Order(), sign: 1, offers: e.newCollector(columns, nil, 0), offered: index.NewTrie(len(columns))}
	if b.groups.width = len(columns) - 1; greatest {
		b.sign = -1
	}
	return b
}

func (b *best) better(x, y index.ID) bool { return x != y && b.sign*b.order.Compare(x, y) < 0 }

func (b *best) offer(group []index.ID, values index.Set) error {
	n, isNew := b.groups.number(group)
	ids := b.room.IDs(values)
	if isNew {
		b.values, b.queued = append(b.values, ids[0]), append(b.queued, false)
	}
	improved := isNew
	for _, id := range ids {
		if b.better(id, b.values[n]) {
			b.values[n], improved = id, true
		}
	}
	if improved && !b.queued[n] {
		b.queued[n], b.pending = true, append(b.pending, n)
	}
	return nil
}

// release takes in a round's rows, and adds to the next round the best of those that
// wait: about a ninth, found by a sample. As in Dijkstra's algorithm, going on from
// the best first means that few groups are improved twice, and a round is still
// large enough for sets and threads.
func (b *best) release(next *index.Builder) error {
	const samples = 8
	if err := b.offered.Fill(b.offers.builders); err != nil {
		return err
	}
	if err := index.Scan(b.offered, 0, b.offer); err != nil || len(b.pending) == 0 {
		return err
	}
	bar := b.values[b.pending[0]]
	for i := 1; i < samples; i++ {
		if v := b.values[b.pending[i*len(b.pending)/samples]]; b.better(v, bar) {
			bar = v
		}
	}
	b.pending = slices.DeleteFunc(b.pending, func(n int) bool {
		if b.queued[n] = b.better(bar, b.values[n]); !b.queued[n] {
			next.Add(b.groups.row(n), index.SetOf(b.values[n:n+1]))
		}
		return !b.queued[n]
	})
	if err := b.order.Err(); err != nil {
		return err
	}
	return b.budget.Hold(&b.account, b.groups.bytes()+b.offered.Bytes()+16*int64(len(b.values)))
}

func (b *best) finish() (*table, error) {
	rows := make([]index.ID, 0, len(b.groups.rows)+len(b.values))
	for n, value := range b.values {
		rows = append(append(rows, b.groups.row(n)...), value)
	}
	b.offers.release(b.budget)
	b.budget.Release(&b.account)
	return derivedTable(b.budget, index.FromRows(len(b.offers.columns), rows), b.offers.columns)
}

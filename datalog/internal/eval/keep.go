package eval

import (
	"math"

	"example.com/trialdb/datalog/internal/exec"
	"example.com/trialdb/datalog/syntax"
	"example.com/trialdb/index"
)

// deriveKept is derive for a relation that sorts its rows and keeps some of them.
func (e *evaluation) deriveKept(rules []syntax.Rule) (*table, error) {
	keep, arity := rules[0].Keep, max(len(rules[0].Head.Args), 1)
	var rows []index.ID
	var account exec.Account
	defer e.Budget.Release(&account)
	out := Output{Arity: arity, Rows: func(ids []index.ID, _ int) error {
		rows = append(rows, ids...)
		// Sorting takes as much again, twice.
		return e.Budget.Hold(&account, 3*4*int64(len(rows)))
	}}
	// With nothing to sort by, the first rows to come will do.
	if len(keep.By) == 0 && !keep.Grouped && keep.Limit > 0 && keep.Offset < math.MaxInt64-keep.Limit {
		out.Limit = keep.Offset + keep.Limit
	}
	if out.Limit > 0 || len(rules) == 1 {
		if _, err := e.output(out, rules); err != nil {
			return nil, err
		}
		return e.keep(keep, arity, rows)
	}
	all, err := e.derive(rules, 0)
	if err != nil {
		return nil, err
	}
	_, err = send(out, func(w *writer) error { return e.scan(w, all) })
	if all.release(); err != nil {
		return nil, err
	}
	return e.keep(keep, arity, rows)
}

// keep returns the table of what keep leaves of some distinct rows.
func (e *evaluation) keep(keep *syntax.Keep, arity int, rows []index.ID) (*table, error) {
	numbers, err := e.sortedNumbers(keep.By, arity, rows)
	if err != nil {
		return nil, err
	}
	groups := rowTable{width: len(keep.Group)}
	key := make([]index.ID, len(keep.Group))
	kept, skip := []index.ID{}, keep.Offset
	for _, n := range numbers {
		row := rows[int(n)*arity:][:arity]
		if keep.Grouped {
			for i, c := range keep.Group {
				key[i] = row[c]
			}
			if _, isNew := groups.number(key); !isNew {
				continue
			}
		}
		if skip--; skip >= 0 {
			continue
		}
		if kept = append(kept, row...); int64(len(kept)/arity) == keep.Limit {
			break
		}
	}
	trie := index.FromRows(arity, append(rows[:0], kept...))
	t := &table{budget: e.Budget, rows: trie.Len(), sorted: kept, bytes: 4 * int64(cap(kept))}
	return t, t.add(trie, inOrder(arity))
}

// sortedNumbers returns the numbers of the rows, in the order of the keys. It ranks
// each key's terms once, so that the sort itself compares no terms.
func (e *evaluation) sortedNumbers(keys []syntax.SortKey, arity int, rows []index.ID) ([]index.ID, error) {
	n, width := len(rows)/arity, len(keys)+1
	ranked, column := make([]index.ID, n*width), make([]index.ID, n)
	order := e.Terms.Order()
	for k, key := range keys {
		for i := range column {
			column[i] = rows[i*arity+key.Column]
		}
		order.Rank(column)
		if err := e.Budget.Check(0); err != nil {
			return nil, err
		}
		for i, rank := range column {
			if key.Descending {
				rank = ^rank
			}
			ranked[i*width+k] = rank
		}
	}
	for i := range n {
		ranked[i*width+len(keys)] = index.ID(i)
	}
	ranked = index.SortRows(ranked, width)
	for i := range column {
		column[i] = ranked[i*width+len(keys)]
	}
	return column, order.Err()
}

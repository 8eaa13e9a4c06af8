package spill

import (
	"context"
	"slices"

	"example.com/trialdb/index"
)

// fewIDs is the size below which a second goroutine costs more than it saves.
const fewIDs = 1 << 12

// eachOrder visits the distinct rows sorted in each order, and overwrites rows.
// It derives each order from the last, while that one is being visited.
func eachOrder(ctx context.Context, rows []index.ID, orders [][]int, visit func(order int, sorted []index.ID) error) error {
	arity := len(orders[0])
	rows = index.SortRows(rows, arity)
	var spare []index.ID
	for o := range orders {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if o == len(orders)-1 {
			return visit(o, rows)
		}
		done := make(chan error, 1)
		if sorted := rows; len(rows) < fewIDs {
			done <- visit(o, sorted)
		} else {
			go func() { done <- contained(func() error { return visit(o, sorted) }) }()
		}
		if spare == nil {
			spare = make([]index.ID, len(rows))
		}
		promote(spare, rows, arity, slices.Index(orders[o], orders[o+1][0]))
		if err := <-done; err != nil {
			return err
		}
		rows, spare = spare, rows
	}
	return nil
}

// promote fills to with the sorted rows of from, with one column moved to the
// front, and in order again. That takes a stable sort on the one column.
func promote(to, from []index.ID, arity, column int) {
	if len(from) == 0 {
		return
	}
	low, high := bounds(from, arity, column)
	// Ids are dense, so in a large load a counter for each costs less than the rows do.
	if int64(high-low) >= 2*int64(len(from)) {
		for at := 0; at < len(from); at += arity {
			moveRow(to[at:at+arity], from[at:at+arity], column)
		}
		index.SortRows(to, arity)
		return
	}
	starts := make([]uint32, high-low+1)
	for at := column; at < len(from); at += arity {
		starts[from[at]-low]++
	}
	var sum uint32
	for i, n := range starts {
		starts[i], sum = sum, sum+n
	}
	for at := 0; at < len(from); at += arity {
		start := &starts[from[at+column]-low]
		moveRow(to[int(*start)*arity:][:arity], from[at:at+arity], column)
		*start++
	}
}

// bounds returns the least and the greatest id in a column of at least one row.
func bounds(rows []index.ID, arity, column int) (low, high index.ID) {
	low, high = rows[column], rows[column]
	for at := column; at < len(rows); at += arity {
		low, high = min(low, rows[at]), max(high, rows[at])
	}
	return low, high
}

func moveRow(to, from []index.ID, column int) {
	to[0] = from[column]
	for c := range column {
		to[c+1] = from[c]
	}
	for c := column + 1; c < len(to); c++ {
		to[c] = from[c]
	}
}

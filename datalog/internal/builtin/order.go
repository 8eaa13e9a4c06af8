package builtin

import (
	"cmp"
	"slices"

	"example.com/trialdb/datalog/internal/builtin/value"
	"example.com/trialdb/index"
)

// Order compares ids as ORDER BY compares their terms, for one goroutine. The order
// is total: terms of equal value, such as 1 and 1.0, go by their keys.
type Order struct{ thread }

// NewOrder returns an Order. It costs next to nothing until it is used.
func (e *Env) NewOrder() *Order { return &Order{thread{env: e}} }

// Compare returns a negative number if a comes before b, and 0 only if they are the same.
func (o *Order) Compare(a, b index.ID) int { return o.compare(a, b) }

func (t *thread) compare(a, b index.ID) int {
	if a == b {
		return 0
	}
	if x, ok := t.env.integers.value(a); ok {
		if y, ok := t.env.integers.value(b); ok && x != y {
			return cmp.Compare(x, y)
		}
	}
	return value.Order(t.value(a), t.value(b))
}

// Rank replaces each id by its place among the different ids given, from 0, so that
// a sort compares plain numbers.
func (o *Order) Rank(ids []index.ID) {
	distinct := slices.Clone(ids)
	slices.Sort(distinct)
	distinct = slices.Compact(distinct)
	values, places := make([]value.Value, len(distinct)), make([]uint32, len(distinct))
	for i, id := range distinct { // in ascending order, which a stored dictionary reads fastest
		if places[i] = uint32(i); id != index.Unbound {
			values[i] = o.decode(id)
		}
	}
	slices.SortFunc(places, func(a, b uint32) int { return value.Order(values[a], values[b]) })
	var ranks table
	for rank, place := range places {
		ranks.set(distinct[place], uint32(rank))
	}
	for i, id := range ids {
		ids[i] = ranks.get(id)
	}
}

// Err returns the first failure to read a term. After one, the order means nothing.
func (o *Order) Err() error { return o.err }

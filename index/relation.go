// Package index holds relations in memory, and defines the interface through
// which the evaluator reads any relation, in memory or not. It does no I/O.
// Programs normally use package trial, and not this one.
//
// A relation is read as a trie: its rows sorted by some order of the columns,
// one level for each column. The values under a node are a [Set], so a join can
// treat the last column a whole set at a time.
//
// Other packages implement [Relation], [Cursor] and [Limit], so these never gain a
// method. A new ability is an interface of its own, which callers test for.
package index

// ID stands for a term. Ids are dense, and start at 1.
type ID = uint32

// Unbound is the id that no term has. A row holds it where a value is missing.
const Unbound ID = 0

// Relation is a set of rows that does not change while it is read. Its methods
// are safe for concurrent use, and cost next to nothing after their first call.
type Relation interface {
	// Arity returns the number of columns.
	Arity() int
	// Len returns the number of rows.
	Len() int64
	// Distinct returns the number of different values in a column.
	Distinct(column int) int64
	// Orders returns the column orders that the rows are kept in, at least one.
	// In order o, level d of the trie is column o[d]. Callers do not change them.
	Orders() [][]int
	// Cursor returns a new cursor on Orders()[order].
	Cursor(order int) Cursor
}

// Cursor walks one order of a relation, for one goroutine.
//
// It holds a path from the root. A call with depth d speaks of the node that
// the latest successful Seeks at depths 0 to d-1 lead to. A Seek at depth d,
// successful or not, forgets the path below d, and nothing above it.
type Cursor interface {
	// Seek reports whether id is among the values at depth, and steps to it if so.
	// Any sequence of ids is allowed. Ascending ones are the quickest.
	Seek(depth int, id ID) bool
	// Values returns the values at depth, a piece at a time. The pieces are
	// disjoint, ascending ranges. Values returns the whole piece whose range holds
	// from, which may be empty, and the start of the next range, or 0 after the
	// last. A piece stays valid whatever the cursor does later.
	Values(depth int, from ID) (piece Set, next ID)
	// Width estimates the number of values at depth, without reading them all.
	// It is 0 only if there are none.
	Width(depth int) int64
	// Rows estimates the number of rows under the node at depth, for the planner.
	Rows(depth int) int64
	// Err returns the first failure to read. After one, the other methods act as
	// if there were no rows, so nothing derived from them counts until Err is nil.
	Err() error
}

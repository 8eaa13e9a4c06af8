package index

import (
	"math/bits"
	"slices"
)

const (
	// fewRows is the number of rows up to which insertion beats a radix sort.
	fewRows = 32
	// digitBits keeps a pass's counters and write positions within the processor's caches.
	digitBits = 11
)

// SortRows sorts rows of arity ids each, laid end to end, and drops duplicates.
// It works in place and returns the rows that are left.
func SortRows(rows []ID, arity int) []ID { return sortRows(rows, arity, &pacer{}) }

// SortRowsWithin is SortRows that a limit can end.
func SortRowsWithin(limit Limit, rows []ID, arity int) ([]ID, error) {
	pace := &pacer{limit: limit}
	rows = sortRows(rows, arity, pace)
	return rows, pace.err
}

func sortRows(rows []ID, arity int, pace *pacer) []ID {
	if len(rows) <= fewRows*arity {
		insertionSort(rows, arity)
	} else {
		radixSort(rows, arity, pace)
	}
	n := min(arity, len(rows))
	for at := n; at < len(rows) && !pace.stops(arity, 0); at += arity {
		if row := rows[at : at+arity]; !slices.Equal(row, rows[n-arity:n]) {
			if n != at {
				copy(rows[n:], row)
			}
			n += arity
		}
	}
	return rows[:n]
}

func insertionSort(rows []ID, arity int) {
	for at := arity; at < len(rows); at += arity {
		for i := at; i > 0 && less(rows[i:i+arity], rows[i-arity:i]); i -= arity {
			for c := i; c < i+arity; c++ {
				rows[c], rows[c-arity] = rows[c-arity], rows[c]
			}
		}
	}
}

func less(a, b []ID) bool {
	for i, id := range a {
		if id != b[i] {
			return id < b[i]
		}
	}
	return false
}

// radixSort makes stable passes from the last column to the first. It skips the
// trailing columns that the rows are in order by already, as they are when they
// come from another order of the same relation.
func radixSort(rows []ID, arity int, pace *pacer) {
	unsorted := 0
	for unsorted < arity && !sortedFrom(rows, arity, unsorted) {
		unsorted++
	}
	if unsorted == 0 {
		return
	}
	from, to := rows, make([]ID, len(rows))
	for column := unsorted - 1; column >= 0; column-- {
		low, high := rows[column], rows[column]
		for at := column; at < len(from); at += arity {
			low, high = min(low, from[at]), max(high, from[at])
		}
		width := bits.Len32(high - low)
		passes := (width + digitBits - 1) / digitBits
		for pass := range passes {
			size := (width + passes - 1) / passes
			if scatter(to, from, arity, column, low, uint(pass*size), 1<<size-1, pace); pace.err != nil {
				return
			}
			from, to = to, from
		}
	}
	if &from[0] != &rows[0] {
		copy(rows, from)
	}
}

func sortedFrom(rows []ID, arity, column int) bool {
	for at := arity; at < len(rows); at += arity {
		if less(rows[at+column:at+arity], rows[at-arity+column:at]) {
			return false
		}
	}
	return true
}

// scatter moves the rows into the order of one digit of a column.
func scatter(to, from []ID, arity, column int, low ID, shift uint, mask ID, pace *pacer) {
	var starts [1 << digitBits]int
	shift, mask = shift&31, mask&(1<<digitBits-1)
	for at := column; at < len(from); at += arity {
		starts[(from[at]-low)>>shift&mask] += arity
	}
	sum := 0
	for digit, n := range starts[:mask+1] {
		starts[digit], sum = sum, sum+n
	}
	for at := 0; at < len(from) && !pace.stops(arity, 0); at += arity {
		start := &starts[(from[at+column]-low)>>shift&mask]
		switch arity {
		case 1:
			to[*start] = from[at]
		case 2:
			*(*[2]ID)(to[*start:]) = [2]ID(from[at:])
		case 3:
			*(*[3]ID)(to[*start:]) = [3]ID(from[at:])
		default:
			copy(to[*start:], from[at:at+arity])
		}
		*start += arity
	}
}

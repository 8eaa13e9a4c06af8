package index

import "math"

// bigMark, followed by an index into leaves.bigs, stands for a set that is kept by
// reference. No sorted slice starts with it and goes on.
const bigMark = math.MaxUint32

// MaxBytes is the size that one [Builder] must stay within, as its offsets have 32 bits.
const MaxBytes = 15 << 30

// leaves is a list of sets. The slices among them lie end to end in one array, so
// a small set costs four bytes beside its ids, and the garbage collector nothing.
type leaves struct {
	ends     []uint32 // set i is ids[ends[i]:ends[i+1]]
	ids      []ID
	bigs     []Set
	rows     int64
	bigBytes int64
}

func (l *leaves) len() int { return max(len(l.ends)-1, 0) }

func (l *leaves) at(i uint32) Set {
	ids := l.ids[l.ends[i]:l.ends[i+1]]
	if len(ids) == 2 && ids[0] == bigMark {
		return l.bigs[ids[1]]
	}
	return Set{ids: ids}
}

// add appends a set, as a copy unless it is frozen.
func (l *leaves) add(s Set) {
	switch {
	case s.big != nil && s.big.frozen:
		l.share(s)
	case s.fitsWords():
		s = s.frozenWords()
		l.bigBytes += s.bytes()
		l.share(s)
	default:
		l.ids = s.AppendTo(roomFor(l.ids, s.Len()))
		l.end(s.Len())
	}
}

// share appends a set that never changes, by reference.
func (l *leaves) share(s Set) {
	l.ids = append(roomFor(l.ids, 2), bigMark, ID(len(l.bigs)))
	l.bigs = append(roomFor(l.bigs, 1), s)
	l.end(s.Len())
}

// move appends set i of from, in the form that it has there.
func (l *leaves) move(from *leaves, i uint32) {
	ids := from.ids[from.ends[i]:from.ends[i+1]]
	if len(ids) == 2 && ids[0] == bigMark {
		l.share(from.bigs[ids[1]])
		return
	}
	l.ids = append(roomFor(l.ids, len(ids)), ids...)
	l.end(len(ids))
}

func (l *leaves) end(rows int) {
	if len(l.ends) == 0 {
		l.ends = append(l.ends, 0)
	}
	l.ends = append(roomFor(l.ends, 1), uint32(len(l.ids)))
	l.rows += int64(rows)
}

// reset empties the list and keeps its arrays.
func (l *leaves) reset() {
	clear(l.bigs)
	*l = leaves{ends: l.ends[:0], ids: l.ids[:0], bigs: l.bigs[:0]}
}

func (l *leaves) bytes() int64 {
	return 4*int64(cap(l.ends)+cap(l.ids)) + 32*int64(cap(l.bigs)) + l.bigBytes
}

// roomFor makes room for n more items by doubling. Append grows a large array by
// a quarter, which copies each item four times over.
func roomFor[T ID | Set](s []T, n int) []T {
	if cap(s)-len(s) >= n {
		return s
	}
	return append(make([]T, 0, max(2*len(s), len(s)+n)), s...)
}

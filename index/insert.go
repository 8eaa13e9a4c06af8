package index

import (
	"slices"

	"github.com/RoaringBitmap/roaring/v2"
)

// insert adds ids that s, which its caller owns, does not have. It takes time in
// proportion to them, apart from a change of form each time that s doubles.
func (s *Set) insert(add Set) {
	n := s.Len() + add.Len()
	if s.Len() == 0 && add.big != nil && add.big.frozen {
		*s = add
		return
	}
	if s.big == nil && add.big == nil && n < tinySet {
		s.ids = insertSorted(s.ids, add.ids)
		return
	}
	first, end := add.window()
	if s.Len() > 0 {
		low, high := s.window()
		first, end = min(first, low), max(end, high)
	}
	switch {
	case end-first <= n || s.dense() && end-first <= 4*n:
		s.widen(first, end)
		add.setBits(s.big.words, s.big.first)
		s.big.n = n
	case n <= smallSet && s.big == nil && add.big == nil:
		s.ids = insertSorted(s.ids, add.ids)
	default:
		if s.big == nil || s.big.sparse == nil || s.big.frozen {
			*s = Set{big: &bitmap{sparse: roaring.BitmapOf(s.AppendTo(nil)...)}}
		}
		if add.big != nil {
			add = Set{ids: add.AppendTo(nil)}
		}
		s.big.sparse.AddMany(add.ids)
		s.big.n = n
	}
}

// widen makes s a dense set of its own whose window covers the given words. A
// window that moves takes half as much again on that side.
func (s *Set) widen(first, end int) {
	const lastWord = 1 << 26
	if s.dense() && !s.big.frozen {
		low, high := s.window()
		if low <= first && end <= high {
			return
		}
		spare := (end - first) / 2
		if first < low {
			first = max(first-spare, 0)
		}
		if end > high {
			end = min(end+spare, lastWord)
		}
	}
	b := &bitmap{n: s.Len(), first: first, words: make([]uint64, end-first)}
	s.setBits(b.words, first)
	*s = Set{big: b}
}

// insertSorted merges add into ids from the back, moving whole runs at a time.
func insertSorted(ids, add []ID) []ID {
	old := len(ids)
	if cap(ids) == 0 {
		ids = make([]ID, 0, max(len(add), 4))
	}
	ids = slices.Grow(ids, len(add))[:old+len(add)]
	for i := len(add) - 1; i >= 0; i-- {
		at := search(ids[:old], add[i])
		copy(ids[at+i+1:], ids[at:old])
		ids[at+i], old = add[i], at
	}
	return ids
}

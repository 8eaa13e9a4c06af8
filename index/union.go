package index

import (
	"math/bits"
	"slices"
)

// fewMerges is how many slices a union merges into its list, before it turns to a
// method whose cost does not grow with what it holds.
const fewMerges = 2

// Union gathers many sets into one, and is reused from one union to the next.
// Its cost follows the sets that it is given, not the size of the dictionary.
//
// It is in one of three states. A lone frozen set is held by reference, so that
// rows which copy it go on sharing it. A few ids are a list. More go into a bitset
// with a summary bit for each word, so that reading it visits only the words in use.
type Union struct {
	lone Set

	list     []ID
	shuffled bool // the list does not ascend strictly
	merges   int
	spare    []ID

	spread  bool
	words   []uint64
	summary []uint64

	short []ID
	out   Scratch
}

// Add puts the ids of s into the union. It does not keep a borrowed set.
func (u *Union) Add(s Set) {
	if s.big == nil {
		u.addIDs(s.ids)
		return
	}
	if !u.spread {
		if s.big == u.lone.big {
			return
		}
		if s.big.frozen && u.lone.big == nil && len(u.list) == 0 {
			u.lone = s
			return
		}
		u.spreadOut()
	}
	if !s.dense() {
		u.mark(u.out.IDs(s))
		return
	}
	first, end := s.window()
	u.cover(end - 1)
	s.setBits(u.words, 0)
	for w := first; w < end; w = (w | 63) + 1 {
		u.summary[w>>6] |= ^uint64(0) >> (64 - min(end-w, 64-w&63)) << (w & 63)
	}
}

// AddID puts one id into the union.
func (u *Union) AddID(id ID) { u.addIDs([]ID{id}) }

func (u *Union) addIDs(ids []ID) {
	if len(ids) == 0 {
		return
	}
	if !u.spread {
		if u.lone.big == nil {
			n := len(u.list)
			overlaps := n > 0 && ids[0] <= u.list[n-1]
			if overlaps && !u.shuffled && u.merges < fewMerges {
				u.merges++
				u.list, u.spare = unite(u.spare, u.list, ids), u.list
				return
			}
			u.shuffled = u.shuffled || overlaps
			// The higher the ids, the longer the summary, and the more a sort may cost instead.
			if !u.shuffled || n+len(ids) <= 12+int(max(u.list[n-1], ids[len(ids)-1])>>15) {
				u.list = append(u.list, ids...)
				return
			}
		}
		u.spreadOut()
	}
	u.mark(ids)
}

// unite returns the union of two ascending slices, in the room of out.
func unite(out, a, b []ID) []ID {
	out = slices.Grow(out[:0], len(a)+len(b))[:len(a)+len(b)]
	i, j, n := 0, 0, 0
	for ; i < len(a) && j < len(b); n++ {
		x, y := a[i], b[j]
		out[n] = min(x, y)
		i, j = i+one(x <= y), j+one(y <= x)
	}
	n += copy(out[n:], a[i:])
	return out[:n+copy(out[n:], b[j:])]
}

// mark sets the bits of ascending ids.
func (u *Union) mark(ids []ID) {
	u.markUpTo(ids, ids[len(ids)-1])
}

func (u *Union) markUpTo(ids []ID, highest ID) {
	u.cover(int(highest >> 6))
	words, summary := u.words, u.summary
	for _, id := range ids {
		words[id>>6] |= 1 << (id & 63)
		summary[id>>12] |= 1 << (id >> 6 & 63)
	}
}

// cover makes the bitset reach a word.
func (u *Union) cover(word int) {
	if word >= len(u.words) {
		u.grow(word)
	}
}

func (u *Union) grow(word int) {
	n := (word+word/4)>>6 + 1
	u.summary = append(make([]uint64, 0, n), u.summary...)[:n]
	u.words = append(make([]uint64, 0, n<<6), u.words...)[:n<<6]
}

// spreadOut moves what the union holds into the bitset.
func (u *Union) spreadOut() {
	u.spread = true
	if len(u.list) > 0 {
		u.markUpTo(u.list, slices.Max(u.list))
	}
	lone := u.lone
	u.lone, u.list, u.shuffled = Set{}, u.list[:0], false
	if lone.big != nil {
		u.Add(lone)
	}
}

// Holds reports whether id is known to be in the union. To stay quick it may
// miss one while the union is small.
func (u *Union) Holds(id ID) bool {
	if u.spread {
		return int(id>>6) < len(u.words) && u.words[id>>6]>>(id&63)&1 != 0
	}
	return u.lone.big != nil && u.lone.big.has(id)
}

// Take returns the union, borrowed until the next Add, and starts a new one.
func (u *Union) Take() Set {
	u.merges = 0
	switch {
	case u.spread:
		u.spread = false
		return u.drain()
	case u.lone.big != nil:
		s := u.lone
		u.lone = Set{}
		return s
	}
	ids := u.list
	if u.shuffled {
		slices.Sort(ids)
		ids = slices.Compact(ids)
	}
	u.list, u.shuffled = ids[:0], false
	return Set{ids: ids}
}

// drain reads the bitset, which is not empty, and clears it.
func (u *Union) drain() Set {
	low, high := 0, len(u.summary)-1
	for u.summary[low] == 0 {
		low++
	}
	for u.summary[high] == 0 {
		high--
	}
	summary, used := u.summary[low:high+1], 0
	for _, mask := range summary {
		used += bits.OnesCount64(mask)
	}
	first := low<<6 + bits.TrailingZeros64(summary[0])
	end := high<<6 + bits.Len64(summary[len(summary)-1])
	if 4*used >= 3*(end-first) {
		out, n := u.out.room(end-first), 0
		for i, word := range u.words[first:end] {
			out[i] = word
			n += bits.OnesCount64(word)
		}
		clear(u.words[first:end])
		clear(summary)
		return u.out.fromWords(out, first, n)
	}
	ids := u.list[:0]
	for i, mask := range summary {
		for ; mask != 0; mask &= mask - 1 {
			w := (low+i)<<6 + bits.TrailingZeros64(mask)
			for word := u.words[w]; word != 0; word &= word - 1 {
				ids = append(ids, ID(w<<6+bits.TrailingZeros64(word)))
			}
			u.words[w] = 0
		}
	}
	clear(summary)
	u.list = ids[:0]
	return Set{ids: ids}
}

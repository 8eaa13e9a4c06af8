package index

import (
	"math/bits"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"
)

const (
	// smallSet is the size up to which a sorted slice beats a roaring bitmap in time,
	// even when ids are put into the middle of it.
	smallSet = 1024
	// tinySet is the size below which a sorted slice beats any bitmap.
	tinySet = 32
)

// Set is a set of ids that its holder only reads. The zero Set is empty.
//
// It is a sorted slice, or a bitmap if it is large. A set that comes from a
// [Scratch] or a [Union] is borrowed, and lasts until that is used again.
type Set struct {
	ids []ID
	big *bitmap
}

// bitmap is a set that is never empty. A dense one is a window of plain words,
// which is roaring's bitmap container without the container's fixed size of 8 KB.
// A sparse one is a roaring bitmap.
type bitmap struct {
	n      int
	first  int // words[0] holds the ids from 64*first
	words  []uint64
	sparse *roaring.Bitmap
	frozen bool // never changes again, so any number of rows may share it
}

// SetOf returns the set of ids, which must ascend strictly. It shares the slice.
func SetOf(ids []ID) Set { return Set{ids: ids} }

// SetOfBitmap returns the set of the ids in b, which must not change afterwards.
func SetOfBitmap(b *roaring.Bitmap) Set {
	n := int(b.GetCardinality())
	if n <= smallSet {
		return Set{ids: b.ToArray()}
	}
	s := Set{big: &bitmap{n: n, sparse: b, frozen: true}}
	if s.fitsWords() {
		return s.frozenWords()
	}
	return s
}

// Len returns the number of ids.
func (s Set) Len() int {
	if s.big != nil {
		return s.big.n
	}
	return len(s.ids)
}

// Has reports whether id is in the set.
func (s Set) Has(id ID) bool {
	if s.big != nil {
		return s.big.has(id)
	}
	i := search(s.ids, id)
	return i < len(s.ids) && s.ids[i] == id
}

func (b *bitmap) has(id ID) bool {
	if w := uint(int(id>>6) - b.first); w < uint(len(b.words)) {
		return b.words[w]>>(id&63)&1 != 0
	}
	return b.sparse != nil && b.sparse.Contains(id)
}

// Bounds returns ids between which the whole set lies. The set must not be empty.
func (s Set) Bounds() (low, high ID) {
	switch {
	case s.big == nil:
		return s.ids[0], s.ids[len(s.ids)-1]
	case s.big.sparse != nil:
		return s.big.sparse.Minimum(), s.big.sparse.Maximum()
	}
	return ID(s.big.first << 6), ID((s.big.first+len(s.big.words))<<6 - 1)
}

// AppendTo appends the ids to dst in ascending order.
func (s Set) AppendTo(dst []ID) []ID {
	if s.big == nil {
		return append(dst, s.ids...)
	}
	at := len(dst)
	dst = slices.Grow(dst, s.big.n)[:at+s.big.n]
	if s.big.sparse != nil {
		s.big.sparse.ManyIterator().NextMany(dst[at:])
		return dst
	}
	for i, word := range s.big.words {
		for base := ID(s.big.first+i) << 6; word != 0; word &= word - 1 {
			dst[at] = base + ID(bits.TrailingZeros64(word))
			at++
		}
	}
	return dst
}

func (s Set) dense() bool { return s.big != nil && s.big.sparse == nil }

// window returns the range of words that a set, not empty, lies in.
func (s Set) window() (first, end int) {
	low, high := s.Bounds()
	return int(low >> 6), int(high>>6) + 1
}

// fitsWords reports whether plain words take no more room than a slice would.
func (s Set) fitsWords() bool {
	if s.Len() < tinySet {
		return false
	}
	first, end := s.window()
	return 2*(end-first) <= s.Len()
}

// frozenWords returns a dense copy of a set that is not empty.
func (s Set) frozenWords() Set {
	first, end := s.window()
	b := &bitmap{n: s.Len(), first: first, words: make([]uint64, end-first), frozen: true}
	s.setBits(b.words, first)
	return Set{big: b}
}

// setBits ORs the set into words, a window that starts at word first and covers it.
func (s Set) setBits(words []uint64, first int) {
	if s.dense() {
		words = words[s.big.first-first:][:len(s.big.words)]
		for i, word := range s.big.words {
			words[i] |= word
		}
		return
	}
	ids := s.ids
	if s.big != nil {
		ids = s.AppendTo(nil)
	}
	for _, id := range ids {
		words[int(id>>6)-first] |= 1 << (id & 63)
	}
}

// bytes estimates the memory behind the set.
func (s Set) bytes() int64 {
	const header = 64
	switch {
	case s.big == nil:
		return 4 * int64(cap(s.ids))
	case s.big.sparse != nil:
		return header + 4*int64(s.big.n)
	}
	return header + 8*int64(cap(s.big.words))
}

// search returns the place of the first id that is not less than id.
func search(ids []ID, id ID) int {
	at, n := 0, len(ids)
	for n > 1 {
		half := n / 2
		// The sign of the difference takes the place of a branch that no processor can predict.
		at += half & int((int64(ids[at+half-1])-int64(id))>>63)
		n -= half
	}
	if n == 1 && ids[at] < id {
		at++
	}
	return at
}

// gallop is search for an id that is likely to lie near the start.
func gallop(ids []ID, id ID) int {
	low, step := 0, 1
	for low+step <= len(ids) && ids[low+step-1] < id {
		low += step
		step *= 4
	}
	return low + search(ids[low:min(low+step-1, len(ids))], id)
}

package index

import (
	"math/bits"
	"slices"
)

// lopsided is the ratio of sizes past which searching the larger of two slices
// beats merging them.
const lopsided = 8

// Scratch is reusable room for the result of a set operation. A result lasts
// until the next operation, and may be that operation's first operand.
type Scratch struct {
	ids   []ID
	other []ID
	words []uint64
	big   bitmap
}

// IDs returns the ids of a set in ascending order, without a copy if it can.
func (r *Scratch) IDs(s Set) []ID {
	if s.big == nil {
		return s.ids
	}
	r.ids = s.AppendTo(r.ids[:0])
	return r.ids
}

// And returns the ids that are in both a and b.
func (r *Scratch) And(a, b Set) Set {
	switch {
	case a.Len() == 0 || b.Len() == 0:
		return Set{}
	case a.big != nil && a.big == b.big:
		return a
	case a.dense() && b.dense():
		return r.andWords(a.big, b.big)
	case a.dense() || !b.dense() && b.Len() < a.Len():
		return r.filterAside(b, a)
	}
	return r.filter(r.IDs(a), b, 1)
}

// filterAside returns the ids of a that are in b, where b may live in r.ids.
func (r *Scratch) filterAside(a, b Set) Set {
	r.ids, r.other = r.other, r.ids
	return r.filter(r.IDs(a), b, 1)
}

// AndNot returns the ids of a that are not in b.
func (r *Scratch) AndNot(a, b Set) Set {
	switch {
	case a.Len() == 0 || b.Len() == 0:
		return a
	case a.big != nil && a.big == b.big:
		return Set{}
	case a.dense() && (b.dense() || b.big == nil && len(b.ids) <= a.Len()):
		return r.andNotWords(a.big, b)
	}
	return r.filter(r.IDs(a), b, 0)
}

// filter keeps the ids that are in b if want is 1, and the others if it is 0.
// It never writes ahead of where it reads, so ids may be r.ids.
func (r *Scratch) filter(ids []ID, b Set, want int) Set {
	if cap(r.ids) < len(ids) {
		r.ids = make([]ID, len(ids)+len(ids)/2)
	}
	out, n := r.ids[:len(ids)], 0
	switch {
	case b.dense():
		words, first := b.big.words, b.big.first
		for _, id := range ids {
			out[n] = id
			bit := 0
			if w := uint(int(id>>6) - first); w < uint(len(words)) {
				bit = int(words[w] >> (id & 63) & 1)
			}
			n += bit ^ want ^ 1
		}
	case b.big != nil:
		for _, id := range ids {
			out[n] = id
			n += one(b.big.sparse.Contains(id)) ^ want ^ 1
		}
	case len(b.ids) > lopsided*len(ids):
		for _, id := range ids {
			out[n] = id
			at := search(b.ids, id)
			n += one(at < len(b.ids) && b.ids[at] == id) ^ want ^ 1
		}
	default:
		n = merge(out, ids, b.ids, want)
	}
	return Set{ids: out[:n]}
}

// merge is filter for two slices of like size. Its loop has no branch on the data.
func merge(out, a, b []ID, want int) int {
	i, j, n := 0, 0, 0
	for i < len(a) && j < len(b) {
		x, y := a[i], b[j]
		out[n] = x
		stepA, stepB := one(x <= y), one(y <= x)
		n += stepA & (stepB ^ want ^ 1)
		i += stepA
		j += stepB
	}
	if want == 0 {
		n += copy(out[n:], a[i:])
	}
	return n
}

func one(b bool) int {
	if b {
		return 1
	}
	return 0
}

func (r *Scratch) andWords(a, b *bitmap) Set {
	first, end := max(a.first, b.first), min(a.first+len(a.words), b.first+len(b.words))
	if first >= end {
		return Set{}
	}
	x, y := a.words[first-a.first:end-a.first], b.words[first-b.first:end-b.first]
	out, n := r.room(len(x)), 0
	for i, word := range x {
		word &= y[i]
		out[i] = word
		n += bits.OnesCount64(word)
	}
	return r.fromWords(out, first, n)
}

func (r *Scratch) andNotWords(a *bitmap, b Set) Set {
	out, first, n := r.room(len(a.words)), a.first, a.n
	copy(out, a.words)
	if b.big == nil {
		for _, id := range b.ids {
			if w := uint(int(id>>6) - first); w < uint(len(out)) {
				n -= int(out[w] >> (id & 63) & 1)
				out[w] &^= 1 << (id & 63)
			}
		}
		return r.fromWords(out, first, n)
	}
	if low, end := max(first, b.big.first), min(first+len(out), b.big.first+len(b.big.words)); low < end {
		x, y := out[low-first:end-first], b.big.words[low-b.big.first:end-b.big.first]
		for i, word := range y {
			n -= bits.OnesCount64(x[i] & word)
			x[i] &^= word
		}
	}
	return r.fromWords(out, first, n)
}

// room returns n words, which overlap an earlier result only at or before it.
func (r *Scratch) room(n int) []uint64 {
	r.words = slices.Grow(r.words[:0], n)[:n]
	return r.words
}

// fromWords returns the n ids in a window of r.words, as a slice if they are few.
func (r *Scratch) fromWords(words []uint64, first, n int) Set {
	if n == 0 {
		return Set{}
	}
	for words[0] == 0 {
		words, first = words[1:], first+1
	}
	for words[len(words)-1] == 0 {
		words = words[:len(words)-1]
	}
	r.big = bitmap{n: n, first: first, words: words}
	s := Set{big: &r.big}
	if !s.fitsWords() {
		return Set{ids: r.IDs(s)}
	}
	return s
}

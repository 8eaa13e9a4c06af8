// Package tree is a copy-on-write B-tree of blocks, keyed by rows of ids. Rows,
// column sets and both directions of the dictionary are all such trees, and
// differ only in their leaves.
//
// A decoded branch points straight at its decoded children, so a search through
// cached blocks takes no lock and allocates nothing.
package tree

import (
	"slices"
	"sync/atomic"

	"example.com/trialdb/index"
	"example.com/trialdb/storage/internal/block"
	"example.com/trialdb/storage/internal/fault"
	"example.com/trialdb/storage/internal/wire"
)

// Shape sets the size of the blocks that are written. Any shape can be read.
type Shape struct {
	Fanout int // children of a branch
	Rows   int // rows in a leaf
	Terms  int // terms in a page of the dictionary
}

// Usual gives blocks of a few KB: a point query decodes little, and a scan
// spends little on finding them.
var Usual = Shape{Fanout: 128, Rows: 2048, Terms: 256}

// Forest is where trees live.
type Forest struct {
	Source block.Source
	Cache  *Cache
	Shape  Shape
}

// Decoder decodes a leaf, and says how many bytes the result takes.
type Decoder[L any] func(data []byte, width int) (leaf *L, bytes int, err error)

// Tree is one version of a tree with leaves of type L. It is safe for concurrent use.
type Tree[L any] struct {
	Forest
	ref    block.Ref
	width  int
	decode Decoder[L]
	root   slot[L]
}

// node is a decoded block: a leaf, or a branch.
type node[L any] struct {
	used   atomic.Bool
	leaf   *L
	height int
	firsts []index.ID // each child's first key
	kids   []slot[L]
	refs   []block.Ref
	counts []int64 // for each child, its Entry.Counts
	before []int64 // for each child, the total of its elder siblings' counts
}

// New returns the tree at ref, whose keys have width ids. It reads nothing.
func New[L any](f Forest, ref block.Ref, width int, decode Decoder[L]) *Tree[L] {
	return &Tree[L]{Forest: f, ref: ref, width: width, decode: decode}
}

// Ref returns the root, which is zero for an empty tree.
func (t *Tree[L]) Ref() block.Ref { return t.ref }

// Width returns the number of ids in a key.
func (t *Tree[L]) Width() int { return t.width }

// Find returns the last leaf whose first key, cut to the length of prefix, is at
// most prefix, or else the first leaf. It also returns the next leaf's first key,
// or nil. The leaf is nil if the tree is empty.
func (t *Tree[L]) Find(prefix []index.ID) (leaf *L, next []index.ID, err error) {
	if t.ref.IsZero() {
		return nil, nil, nil
	}
	n, err := t.follow(&t.root, &t.ref)
	for err == nil && n.leaf == nil {
		i := n.search(prefix, t.width, true)
		if i+1 < len(n.kids) {
			next = n.firsts[(i+1)*t.width:][:t.width]
		}
		n, err = t.follow(&n.kids[i], &n.refs[i])
	}
	if err != nil {
		return nil, nil, err
	}
	return n.leaf, next, nil
}

// Rank returns the leaf in which the keys with a prefix start, or with end set,
// the one in which they end. It also returns the total of Entry.Counts[level]
// over earlier leaves. The tree must not be empty.
func (t *Tree[L]) Rank(prefix []index.ID, end bool, level int) (leaf *L, before int64, err error) {
	n, err := t.follow(&t.root, &t.ref)
	for err == nil && n.leaf == nil {
		i := n.search(prefix, t.width, end)
		before += n.before[i*t.width+level]
		n, err = t.follow(&n.kids[i], &n.refs[i])
	}
	if err != nil {
		return nil, 0, err
	}
	return n.leaf, before, nil
}

// search returns the last child that starts below prefix, or at it if inclusive, or else 0.
func (n *node[L]) search(prefix []index.ID, width int, inclusive bool) int {
	at, size := 0, len(n.kids)
	if len(prefix) == 1 && inclusive {
		// Searches for random ids spend their time here, so the loop has no branch to mispredict.
		for id := int64(prefix[0]); size > 1; size -= size / 2 {
			above := (id - int64(n.firsts[(at+size/2)*width])) >> 63
			at += (size / 2) &^ int(above)
		}
		return at
	}
	for ; size > 1; size -= size / 2 {
		mid := at + size/2
		if c := slices.Compare(n.firsts[mid*width:][:len(prefix)], prefix); c < 0 || c == 0 && inclusive {
			at = mid
		}
	}
	return at
}

func (t *Tree[L]) follow(s *slot[L], ref *block.Ref) (*node[L], error) {
	n := s.Load()
	if n == nil {
		return t.load(s, *ref)
	}
	if !n.used.Load() {
		n.used.Store(true)
	}
	return n, nil
}

func (t *Tree[L]) load(s *slot[L], ref block.Ref) (*node[L], error) {
	if n := attach(t.Cache, ref.Number, s, nil, 0); n != nil {
		return n, nil
	}
	n, bytes, err := t.read(ref)
	if err != nil {
		return nil, err
	}
	return attach(t.Cache, ref.Number, s, n, bytes), nil
}

// read decodes a block, whose first byte is its height above the leaves.
func (t *Tree[L]) read(ref block.Ref) (n *node[L], bytes int, err error) {
	data, err := t.Source.Get(ref)
	if err != nil {
		return nil, 0, err
	}
	if len(data) == 0 {
		return nil, 0, fault.Corrupt("block %d is empty", ref.Number)
	}
	n = &node[L]{height: int(data[0])}
	if n.height == 0 {
		n.leaf, bytes, err = t.decode(data[1:], t.width)
		return n, bytes, err
	}
	in := wire.Reader{Rest: data[1:]}
	count, w := in.Count(), t.width
	if count == 0 {
		in.Fail()
	}
	n.kids, n.refs = make([]slot[L], count), make([]block.Ref, count)
	n.firsts, n.counts = make([]index.ID, count*w), make([]int64, count*w)
	for i := range count {
		n.refs[i] = block.ReadRef(&in)
		for j := i * w; j < (i+1)*w; j++ {
			n.firsts[j], n.counts[j] = index.ID(in.Uint()), int64(in.Uint())
		}
	}
	n.before = make([]int64, count*w)
	for i := 1; i < count; i++ {
		copy(n.before[i*w:], n.before[(i-1)*w:i*w])
		accumulate(n.before[i*w:][:w], n.entry(i-1, w), n.firsts[i*w:][:w])
	}
	return n, count * (24 + 20*w), in.Err("a branch")
}

func (n *node[L]) entry(i, width int) Entry {
	return Entry{Ref: n.refs[i], First: n.firsts[i*width:][:width], Counts: n.counts[i*width:][:width]}
}

// accumulate adds an entry's counts to total. A prefix that fills the entry and
// runs on into the next, whose first key is next, is left for that one to count.
func accumulate(total []int64, e Entry, next []index.ID) {
	shared := next != nil
	for level, count := range e.Counts {
		if shared = shared && e.First[level] == next[level]; !shared {
			total[level] += count
		}
	}
}

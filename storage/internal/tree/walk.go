package tree

import (
	"slices"

	"example.com/trialdb/index"
	"example.com/trialdb/storage/internal/block"
	"example.com/trialdb/storage/internal/fault"
)

// Visitor takes a leaf, and returns the First and Counts that its branch should have for it.
type Visitor[L any] func(leaf *L) (first []index.ID, counts []int64, err error)

// Walk visits the leaves in order, and checks that every branch is right about its
// children. It reads past the cache, and holds one block of each height.
func (t *Tree[L]) Walk(visit Visitor[L]) error {
	if t.ref.IsZero() {
		return nil
	}
	_, _, err := t.walk(t.ref, visit)
	return err
}

func (t *Tree[L]) walk(ref block.Ref, visit Visitor[L]) (e Entry, height int, err error) {
	n, _, err := t.read(ref)
	if err != nil {
		return e, 0, err
	}
	if n.height == 0 {
		e.First, e.Counts, err = visit(n.leaf)
		return e, 0, err
	}
	e = Entry{First: n.firsts[:t.width], Counts: make([]int64, t.width)}
	for i, child := range n.refs {
		found, height, err := t.walk(child, visit)
		if err != nil {
			return e, 0, err
		}
		claimed := n.entry(i, t.width)
		if height != n.height-1 || !slices.Equal(found.First, claimed.First) || !slices.Equal(found.Counts, claimed.Counts) {
			return e, 0, fault.Corrupt("block %d is wrong about block %d", ref.Number, child.Number)
		}
		var next []index.ID
		if i+1 < len(n.refs) {
			next = n.entry(i+1, t.width).First
		}
		accumulate(e.Counts, claimed, next)
	}
	return e, n.height, nil
}

package tree

import (
	"encoding/binary"
	"slices"

	"example.com/trialdb/index"
	"example.com/trialdb/storage/internal/block"
)

// Entry is what a branch knows of a child.
type Entry struct {
	Ref   block.Ref
	First []index.ID
	// Counts[d] is the number of different prefixes of d+1 ids below. It is exact
	// for whole keys; a shorter prefix that spans two leaves may count twice.
	Counts []int64
}

// Editor holds changes in key order, and applies them a leaf at a time.
// A nil limit is above every key.
type Editor[L any] interface {
	// Pending reports whether a change remains below limit.
	Pending(limit []index.ID) (bool, error)
	// Rewrite applies the changes below limit to a leaf, which is nil in an empty
	// tree. Unless that changes nothing, it puts the leaves that replace it in out.
	Rewrite(old *L, limit []index.ID, out *Leaves) (changed bool, err error)
}

// Leaves collects new leaves, in key order.
type Leaves struct {
	sink    block.Sink
	entries []Entry
	buffer  []byte
}

// Put stores a leaf. It keeps counts, and neither data nor first.
func (l *Leaves) Put(data []byte, first []index.ID, counts []int64) error {
	l.buffer = append(append(l.buffer[:0], 0), data...)
	ref, err := l.sink.Put(l.buffer)
	l.entries = append(l.entries, Entry{Ref: ref, First: slices.Clone(first), Counts: counts})
	return err
}

// Edit writes a new version of the tree and returns its root. It rewrites only the
// leaves that change and the branches above them, and frees the ones they replace.
func (t *Tree[L]) Edit(sink block.Sink, editor Editor[L]) (block.Ref, error) {
	if pending, err := editor.Pending(nil); !pending || err != nil {
		return t.ref, err
	}
	e := edit[L]{Tree: t, editor: editor, out: Leaves{sink: sink}}
	root := &node[L]{}
	if !t.ref.IsZero() {
		var err error
		if root, _, err = t.read(t.ref); err != nil {
			return block.Ref{}, err
		}
	}
	entries, changed, err := e.rewrite(root, t.ref, nil)
	for height := root.height + 1; changed && err == nil && len(entries) > 1; height++ {
		entries, err = e.branches(entries, height)
	}
	switch {
	case err != nil || !changed:
		return t.ref, err
	case len(entries) == 0:
		return block.Ref{}, nil
	}
	return entries[0].Ref, nil
}

type edit[L any] struct {
	*Tree[L]
	editor Editor[L]
	out    Leaves
}

// rewrite returns the nodes, of the same height, that replace n.
func (e *edit[L]) rewrite(n *node[L], ref block.Ref, limit []index.ID) (entries []Entry, changed bool, err error) {
	if n.height == 0 {
		e.out.entries = nil
		changed, err = e.editor.Rewrite(n.leaf, limit, &e.out)
		entries = e.out.entries
	} else if entries, changed, err = e.children(n, limit); changed && err == nil {
		entries, err = e.branches(entries, n.height)
	}
	if changed {
		e.out.sink.Free(ref)
	}
	return entries, changed, err
}

// children returns a branch's children after the edit. It reads past the cache,
// since the blocks that it reads are about to be freed.
func (e *edit[L]) children(n *node[L], limit []index.ID) (entries []Entry, changed bool, err error) {
	for i, ref := range n.refs {
		end := limit
		if i+1 < len(n.refs) {
			end = n.entry(i+1, e.width).First
		}
		if pending, err := e.editor.Pending(end); err != nil {
			return nil, false, err
		} else if pending {
			child, _, err := e.read(ref)
			if err != nil {
				return nil, false, err
			}
			if replacement, replaced, err := e.rewrite(child, ref, end); err != nil {
				return nil, false, err
			} else if replaced {
				entries, changed = append(entries, replacement...), true
				continue
			}
		}
		entries = append(entries, n.entry(i, e.width))
	}
	return entries, changed, nil
}

// branches writes as few branches as hold the children, evenly filled.
func (e *edit[L]) branches(children []Entry, height int) ([]Entry, error) {
	parents := make([]Entry, (len(children)+e.Shape.Fanout-1)/e.Shape.Fanout)
	for p := range parents {
		size := len(children) / (len(parents) - p)
		group := children[:size]
		children = children[size:]
		data := binary.AppendUvarint([]byte{byte(height)}, uint64(size))
		counts := make([]int64, e.width)
		for i, child := range group {
			data = child.Ref.Append(data)
			for level, id := range child.First {
				data = binary.AppendUvarint(data, uint64(id))
				data = binary.AppendUvarint(data, uint64(child.Counts[level]))
			}
			var next []index.ID
			if i+1 < size {
				next = group[i+1].First
			}
			accumulate(counts, child, next)
		}
		ref, err := e.out.sink.Put(data)
		if err != nil {
			return nil, err
		}
		parents[p] = Entry{Ref: ref, First: group[0].First, Counts: counts}
	}
	return parents, nil
}

// Free frees every block of the tree. It reads the branches only.
func (t *Tree[L]) Free(sink block.Sink) error {
	if t.ref.IsZero() {
		return nil
	}
	return t.free(sink, t.ref)
}

func (t *Tree[L]) free(sink block.Sink, ref block.Ref) error {
	n, _, err := t.read(ref)
	if err != nil {
		return err
	}
	sink.Free(ref)
	for _, child := range n.refs {
		if n.height == 1 {
			sink.Free(child)
		} else if err := t.free(sink, child); err != nil {
			return err
		}
	}
	return nil
}

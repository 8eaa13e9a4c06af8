package rows

import (
	"slices"

	"example.com/trialdb/index"
	"example.com/trialdb/storage/internal/block"
	"example.com/trialdb/storage/internal/tree"
)

// deleter is the [tree.Editor] that takes a stream's rows out of leaves.
type deleter struct {
	inserter // for its stream and its way of writing leaves
	removed  int64
	firsts   []index.ID // the different ids that start the removed rows
}

func (d *deleter) Rewrite(old *leaf, limit []index.ID, out *tree.Leaves) (bool, error) {
	if d.old, d.waiting = d.old[:0], d.waiting[:0]; old != nil {
		d.old = old.appendRows(d.old)
	}
	arity, kept, before := d.arity, d.old, d.removed
	for {
		if pending, err := d.Pending(limit); err != nil {
			return false, err
		} else if !pending {
			break
		}
		row := d.batch[:arity]
		n := d.below(kept, row)
		d.waiting, kept, d.batch = append(d.waiting, kept[:n]...), kept[n:], d.batch[arity:]
		if len(kept) > 0 && slices.Equal(kept[:arity], row) {
			kept = kept[arity:]
			d.removed++
			if n := len(d.firsts); n == 0 || d.firsts[n-1] != row[0] {
				d.firsts = append(d.firsts, row[0])
			}
		}
	}
	if d.removed == before {
		return false, nil
	}
	d.waiting = append(d.waiting, kept...)
	return true, d.flush(out, 0)
}

// without writes a version of the tree that lacks some rows.
func (t Tree) without(sink block.Sink, rows Stream) (Tree, *deleter, error) {
	d := &deleter{inserter: inserter{arity: t.tree.Width(), target: t.tree.Shape.Rows, stream: rows}}
	ref, err := t.tree.Edit(sink, d)
	return NewTree(t.tree.Forest, ref, d.arity), d, err
}

// Delete writes a version of the relation with fewer rows, and returns its header.
// The relation's source must be able to read what the sink takes.
func (r *Relation) Delete(sink block.Sink, sorter Sorter) (Header, error) {
	arity := r.Arity()
	h := Empty(arity)
	err := sorter(func(order int, rows Stream) error {
		after, done, err := r.trees[order].without(sink, rows)
		if err != nil {
			return err
		}
		h.Orders[order] = after.tree.Ref()
		if order == 0 {
			h.Rows = r.Len() - done.removed
		}
		if arity == 1 || order >= arity {
			return nil
		}
		// A term leaves a column's set with the last row that has it there.
		cursor := after.cursor()
		gone := slices.DeleteFunc(done.firsts, func(id index.ID) bool { return cursor.Seek(0, id) })
		if cursor.err != nil {
			return cursor.err
		}
		c := r.orders[order][0]
		set, done, err := r.columns[c].without(sink, StreamOf(gone))
		h.Columns[c] = Column{Distinct: r.Distinct(c) - done.removed, Set: set.tree.Ref()}
		return err
	})
	if arity == 1 {
		h.Columns[0].Distinct = h.Rows
	}
	return h, err
}

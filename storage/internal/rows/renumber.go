package rows

import (
	"context"
	"errors"
	"iter"
	"slices"

	"example.com/trialdb/index"
	"example.com/trialdb/storage/internal/block"
	"example.com/trialdb/storage/internal/fault"
)

// MarkTerms sets used[id] to 1 for each id in the relation. It reads only the columns' sets.
func (r *Relation) MarkTerms(ctx context.Context, used []index.ID) error {
	sets := r.columns
	if r.Arity() == 1 {
		sets = r.trees
	}
	for _, set := range sets {
		err := set.Walk(ctx, func(ids []index.ID) error {
			if last := ids[len(ids)-1]; int(last) >= len(used) {
				return fault.Corrupt("the dictionary lacks term %d", last)
			}
			for _, id := range ids {
				used[id] = 1
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// Renumber writes the relation anew, in full leaves, with ids[id] in place of each
// id. That must keep ids in order, so nothing is sorted. It frees no block.
func (r *Relation) Renumber(ctx context.Context, sink block.Sink, ids []index.ID) (h Header, err error) {
	h = Header{Rows: r.Len(), Orders: make([]block.Ref, len(r.trees)), Columns: slices.Clone(r.header.Columns)}
	for o, t := range r.trees {
		if h.Orders[o], err = t.renumber(ctx, sink, ids); err != nil {
			return h, err
		}
	}
	for c, t := range r.columns {
		if h.Columns[c].Set, err = t.renumber(ctx, sink, ids); err != nil {
			return h, err
		}
	}
	return h, nil
}

var errUnwanted = errors.New("no more rows are wanted")

func (t Tree) renumber(ctx context.Context, sink block.Sink, ids []index.ID) (block.Ref, error) {
	var failure error
	next, stop := iter.Pull(func(yield func([]index.ID) bool) {
		failure = t.Walk(ctx, func(rows []index.ID) error {
			for i, id := range rows {
				if int(id) >= len(ids) || ids[id] == 0 && id != index.Unbound {
					return fault.Corrupt("a row has term %d, which its column's set lacks", id)
				}
				rows[i] = ids[id]
			}
			if !yield(rows) {
				return errUnwanted
			}
			return nil
		})
	})
	defer stop()
	ref, _, err := NewTree(t.tree.Forest, block.Ref{}, t.tree.Width()).Insert(sink, func() ([]index.ID, error) {
		rows, _ := next()
		return rows, failure
	})
	return ref, err
}

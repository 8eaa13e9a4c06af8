package trial

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"example.com/trialdb/index"
	"example.com/trialdb/storage"
)

// Summary says how much a database holds.
type Summary struct {
	Rows   int64 // in all relations and named graphs
	Terms  int64
	Blocks int64
	Bytes  int64 // in the blocks
}

func summarise(s storage.Summary, err error) (Summary, error) {
	if errors.Is(err, storage.ErrInMemory) || errors.Is(err, storage.ErrNotBackup) {
		return Summary{}, kindError{err, ErrInvalid}
	} else if err != nil {
		return Summary{}, err
	}
	sum := Summary{Terms: s.Terms, Blocks: s.Blocks, Bytes: s.Bytes}
	for _, r := range s.Relations {
		if r.Name != graphsRelation {
			sum.Rows += r.Rows
		}
	}
	return sum, nil
}

// Check reads all of a database on disk, and fails with [ErrCorrupt] unless every
// file, block, order, count and dictionary entry agrees with the others. It changes
// nothing, and needs little memory.
func (db *DB) Check(ctx context.Context) (sum Summary, err error) {
	defer settle(&err)
	if sum, err = summarise(db.store.Check(ctx)); err != nil {
		return sum, err
	}
	view, err := db.store.View()
	if err != nil {
		return sum, err
	}
	defer view.Close()
	return sum, checkGraphNames(view)
}

// checkGraphNames checks that every graph with a triple is in the list of graphs.
func checkGraphNames(view *storage.View) error {
	quads, err := view.Relation(quadsRelation)
	if quads == nil || err != nil {
		return err
	}
	names, err := view.Relation(graphsRelation)
	if err != nil {
		return err
	} else if names == nil {
		names = index.NewTrie(1)
	}
	used, listed := quads.Cursor(0), names.Cursor(0)
	for from, more := index.ID(0), true; more; more = from != 0 {
		var piece index.Set
		piece, from = used.Values(0, from)
		for _, id := range piece.AppendTo(nil) {
			if !listed.Seek(0, id) {
				return cmp.Or(listed.Err(), fmt.Errorf("%w: a named graph has triples, and is not in the list of graphs", ErrCorrupt))
			}
		}
	}
	return used.Err()
}

// Compact writes a database on disk anew, in the least space, and returns how many
// terms it dropped because no row has them. It is all or nothing. Queries go on
// meanwhile, and it needs free space for two more copies of the database.
func (db *DB) Compact(ctx context.Context) (dropped int64, err error) {
	defer settle(&err)
	dropped, err = db.store.Compact(ctx)
	_, err = summarise(storage.Summary{}, err)
	return dropped, err
}

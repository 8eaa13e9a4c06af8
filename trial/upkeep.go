package trial

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"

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

// Backup writes one snapshot of a database on disk to w, for [Restore]. Other
// work goes on meanwhile. A damaged block fails the backup.
func (db *DB) Backup(ctx context.Context, w io.Writer) (_ Summary, err error) {
	defer settle(&err)
	return summarise(db.store.Backup(ctx, w))
}

// BackupFile is like [DB.Backup], to a file that appears only once it is whole and
// on disk. If the path exists, it fails with [fs.ErrExist].
func (db *DB) BackupFile(ctx context.Context, path string) (_ Summary, err error) {
	defer settle(&err)
	if path == "" {
		return Summary{}, invalidf("the name of the backup's file is empty")
	} else if _, err := os.Lstat(path); err == nil {
		return Summary{}, taken(path, "a backup")
	}
	draft, err := os.OpenFile(fmt.Sprintf("%s.%08x.partial", path, rand.Uint32()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return Summary{}, invalidf("cannot write %s: %w", path, e.Err)
	}
	defer os.Remove(draft.Name()) //nolint:errcheck // it may have been renamed
	sum, err := db.Backup(ctx, draft)
	if err := cmp.Or(err, draft.Sync(), draft.Close()); err != nil {
		return Summary{}, err
	}
	// Unlike a rename, a link never replaces a file. Some file systems lack it.
	if err := os.Link(draft.Name(), path); err != nil {
		if _, err := os.Lstat(path); err == nil {
			return Summary{}, taken(path, "a backup")
		}
		if err := os.Rename(draft.Name(), path); err != nil {
			return Summary{}, err
		}
	}
	if dir, err := os.Open(filepath.Dir(path)); err == nil {
		_, _ = dir.Sync(), dir.Close() // not every system can sync a folder
	}
	return sum, nil
}

// Restore makes a database in the folder dir from a backup. The folder appears only
// once it is whole. Unless it is missing or empty, Restore fails with [fs.ErrExist],
// and if the backup is damaged, with [ErrCorrupt].
func Restore(ctx context.Context, dir string, backup io.Reader) (_ Summary, err error) {
	defer settle(&err)
	if dir == "" {
		return Summary{}, invalidf("the name of the database's folder is empty")
	}
	sum, err := summarise(storage.Restore(ctx, dir, backup))
	if errors.Is(err, fs.ErrExist) {
		err = taken(dir, "a restore")
	}
	return sum, err
}

func taken(path, work string) error {
	return kindError{invalidf("%s exists already, and %s never overwrites: choose another name, or move it away", path, work), fs.ErrExist}
}

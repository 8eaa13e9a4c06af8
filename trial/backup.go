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

	"example.com/trialdb/storage"
)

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

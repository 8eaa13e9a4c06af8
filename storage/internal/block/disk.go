package block

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"

	"example.com/trialdb/storage/internal/fault"
	"example.com/trialdb/storage/internal/folder"
)

const memTableBytes = 64 << 20

// Disk is an open database. It has one [Writer] at a time.
type Disk struct {
	folder *folder.Folder
	write  bool
	reads  atomic.Int64

	mu sync.RWMutex // held for reading during any use of db
	db *badger.DB   // nil once closed

	flip sync.Mutex // makes root and Badger's latest version change together
	root root

	// These belong to the writer.
	next      uint64 // never goes back, so a number in a cache has one meaning
	written   atomic.Int64
	compacted int   // how many tables the last compaction left
	broken    error // why no more can be written
}

// Open locks and opens the database in a folder, first recovering it if its last writer was killed.
func Open(ctx context.Context, path string, req folder.Request) (*Disk, error) {
	for {
		f, err := folder.Acquire(ctx, path, req)
		if err != nil {
			return nil, err
		}
		d := &Disk{folder: f, write: f.Exclusive}
		if err := d.open(); err != nil {
			f.Release()
			return nil, err
		}
		empty := d.root.commit == 0 && !req.Create
		if !empty && d.write == req.Write {
			return d, nil
		}
		// A reader that has recovered the database starts again, with a shared lock.
		if err := d.Close(); err != nil {
			return nil, err
		}
		if empty {
			return nil, fmt.Errorf("%w: nothing has been loaded into %s", fault.ErrNotExist, path)
		}
	}
}

func (d *Disk) options() badger.Options {
	o := badger.DefaultOptions(d.folder.Path)
	o.ReadOnly = !d.write
	o.BypassLockGuard = true // the folder's lock also covers recovery
	o.Logger = nil
	o.MetricsEnabled = false
	o.DetectConflicts = false
	o.SyncWrites = true
	o.MemTableSize = memTableBytes
	o.NumMemtables = 1
	o.ValueLogFileSize = 1 << 20
	o.Compression = options.None
	o.BlockCacheSize = 0
	// Opening reads every table's index, so tables are few and their indexes short.
	o.BaseTableSize = memTableBytes
	o.TableSizeMultiplier = 1
	o.BlockSize = 64 << 10
	o.BloomFalsePositive = 0
	// Keys are written in ascending order, so a load gains nothing from compaction. See compact.go.
	o.NumCompactors = 0
	o.NumLevelZeroTables = 1
	o.NumLevelZeroTablesStall = 1 << 30
	return o
}

func (d *Disk) open() (err error) {
	marker := d.folder.Marker
	if err := d.checkFiles(false); err != nil {
		return err
	}
	if d.write {
		if err := d.prepare(); err != nil {
			return err
		}
	}
	if d.db, err = badger.Open(d.options()); err != nil {
		return classify(err)
	}
	err = d.db.View(func(txn *badger.Txn) (err error) {
		d.root, err = readRoot(txn)
		return err
	})
	d.next = d.root.next
	if err == nil && d.root.commit < marker.Commit {
		err = fault.Corrupt("commit %d is lost", marker.Commit)
	}
	if err == nil && marker.Open {
		err = d.sweep()
	}
	if err != nil {
		_ = d.db.Close() // err is the one to report
	}
	return err
}

// Path returns the database's folder.
func (d *Disk) Path() string { return d.folder.Path }

// Reads returns the number of blocks read since Open.
func (d *Disk) Reads() int64 { return d.reads.Load() }

// Close releases the database. A writer removes one that has never had a commit.
func (d *Disk) Close() error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.db == nil {
		return nil
	}
	if d.written.Load() > 0 {
		d.tidy(d.sweepUncommitted) // a write may still be under way
	}
	err := d.db.Close()
	defer func() { d.db = nil }()
	if d.write && d.root.commit == 0 && d.broken == nil {
		// The list of tables goes first: without it, Badger ignores the rest.
		err = errors.Join(d.folder.Remove("*.mem"), d.folder.Remove(badger.ManifestFilename),
			d.folder.Remove("*.sst", badger.KeyRegistryFileName), d.folder.Remove(disposable...))
		return errors.Join(err, d.folder.Discard())
	}
	defer d.folder.Release()
	if !d.write || err != nil || d.broken != nil {
		return err
	}
	if err := d.compactClosed(); err != nil {
		return err
	}
	manifest, err := os.Stat(filepath.Join(d.folder.Path, badger.ManifestFilename))
	if err != nil {
		return err
	}
	if err := d.folder.Remove(disposable...); err != nil {
		return err
	}
	return d.folder.Mark(folder.Marker{Commit: d.root.commit, Manifest: manifest.Size()})
}

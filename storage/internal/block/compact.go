package block

import (
	"errors"
	"os"
	"path/filepath"

	"github.com/dgraph-io/badger/v4"
)

// Every process that writes leaves a table, and freed blocks keep their space,
// until a compaction. Badger's own compactors start too late for a short process,
// so the writer compacts, when either has grown past these allowances.
const (
	spareTables = 32
	spareBytes  = 2 << 20
)

// tables returns the number and the size of the tables in the folder.
func (d *Disk) tables() (count int, bytes int64) {
	entries, _ := os.ReadDir(d.folder.Path) // with no answer there is no compaction
	for _, e := range entries {
		if filepath.Ext(e.Name()) != ".sst" {
			continue
		}
		if info, err := e.Info(); err == nil {
			count++
			bytes += info.Size()
		}
	}
	return count, bytes
}

// compactionDue reports whether a compaction is both worth its time and sure to fit on the disk.
func (d *Disk) compactionDue() bool {
	count, bytes := d.tables()
	if count < 2 || count == d.compacted {
		return false
	}
	live := d.root.live
	due := int64(count) > spareTables+2*live/memTableBytes || bytes > live+live/3+spareBytes
	return due && d.folder.Reserve(bytes+spareBytes) == nil
}

func (d *Disk) compact() error {
	// A compaction would crash on a damaged table, or drop part of it.
	if err := d.checkFiles(true); err != nil {
		return err
	}
	err := d.db.Flatten(1)
	d.compacted, _ = d.tables()
	return err
}

// compactClosed compacts, if that is due, after Badger has been closed. Only
// then are the latest deletions in a table, where a compaction sees them.
func (d *Disk) compactClosed() (err error) {
	if !d.compactionDue() {
		return nil
	}
	if d.db, err = badger.Open(d.options()); err != nil {
		return classify(err)
	}
	return errors.Join(d.compact(), d.db.Close())
}

package block

import (
	"errors"
	"io/fs"
	"strings"
	"syscall"

	"github.com/dgraph-io/badger/v4/table"

	"example.com/trialdb/storage/internal/fault"
)

// checkFiles finds the damage that Badger would meet on a goroutine of its own,
// where a panic cannot be caught, or would mend by deleting tables. It reads each
// table's index, or with whole set, all of it.
func (d *Disk) checkFiles(whole bool) error {
	marker := d.folder.Marker
	levels, size, err := d.readManifest()
	if errors.Is(err, fs.ErrNotExist) && marker.Commit == 0 {
		return nil
	} else if err != nil {
		return classify(err)
	}
	if !marker.Open && size != marker.Manifest {
		return fault.Corrupt("%s has %d good bytes of %d", d.manifestPath(), size, marker.Manifest)
	}
	for id := range levels {
		t, err := openTable(table.NewFilename(id, d.folder.Path))
		if err != nil {
			return err
		}
		if whole {
			err = t.verify()
		}
		if t.close(); err != nil {
			return err
		}
	}
	return nil
}

// CheckFiles reads every table to its end, freed blocks too, against Badger's own checksums.
func (d *Disk) CheckFiles() error { return d.use(func() error { return d.checkFiles(true) }) }

// classify calls a failure to open Badger's files damage, unless the system
// refused. Badger flattens most causes into text.
func classify(err error) error {
	if errors.Is(err, fault.ErrCorrupt) {
		return err
	}
	text, _, _ := strings.Cut(err.Error(), "\n")
	for _, refusal := range []error{
		fs.ErrPermission, syscall.EPERM, syscall.EROFS, syscall.ENOSPC, syscall.ENOMEM, syscall.EMFILE, syscall.ENFILE,
	} {
		if errors.Is(err, refusal) || strings.Contains(text, refusal.Error()) {
			return err
		}
	}
	return fault.Corrupt("%s", text)
}

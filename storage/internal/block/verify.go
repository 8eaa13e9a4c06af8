package block

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/table"
	"github.com/dgraph-io/ristretto/v2/z"

	"example.com/trialdb/storage/internal/fault"
)

// checkFiles finds the damage that Badger would meet on a goroutine of its own,
// where a panic cannot be caught, or would mend by deleting tables. It reads each
// table's index, or with whole set, all of it.
func (d *Disk) checkFiles(whole bool) error {
	marker := d.folder.Marker
	file, err := os.Open(filepath.Join(d.folder.Path, badger.ManifestFilename))
	if errors.Is(err, fs.ErrNotExist) && marker.Commit == 0 {
		return nil
	} else if err != nil {
		return classify(err)
	}
	defer func() { _ = file.Close() }()
	manifest, size, err := badger.ReplayManifestFile(file, 0, d.options())
	if err != nil {
		return classify(fmt.Errorf("%s: %w", file.Name(), err))
	}
	if !marker.Open && size != marker.Manifest {
		return fault.Corrupt("%s has %d good bytes of %d", file.Name(), size, marker.Manifest)
	}
	for id := range manifest.Tables {
		path := table.NewFilename(id, d.folder.Path)
		if err := checkTable(path, whole); err != nil {
			return classify(fmt.Errorf("%s: %w", path, err))
		}
	}
	return nil
}

func checkTable(path string, whole bool) (err error) {
	if info, err := os.Stat(path); err != nil {
		return err
	} else if info.Size() == 0 {
		return errors.New("the file is empty")
	}
	file, err := z.OpenMmapFile(path, os.O_RDONLY, 0)
	if err != nil {
		return err
	}
	defer func() {
		// Closing through the table would also sync it.
		_ = z.Munmap(file.Data)
		_ = file.Fd.Close()
	}()
	defer catch(&err)
	t, err := table.OpenTable(file, table.Options{ReadOnly: true})
	if err == nil && whole {
		return t.VerifyChecksum()
	}
	return err
}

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

package trial

import (
	"cmp"
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"example.com/trialdb/rdf/read"
	"example.com/trialdb/trial/internal/outfile"
)

// ExportFile is like [DB.Export], to a file that gets its name only once it is
// complete and on disk. The extension gives the format if that is empty, and a last
// .gz or .zst compresses it.
func (db *DB) ExportFile(ctx context.Context, path, name string, format Format, options ...WriteOption) (_ *ExportReport, err error) {
	defer settle(&err)
	if format == "" {
		if format, err = formatFor(path); err != nil {
			return nil, err
		}
	}
	var files outfile.Set
	defer files.Discard()
	file, err := files.Create(path)
	if err != nil {
		return nil, err
	}
	packed, err := compress(file, path)
	if err != nil {
		return nil, err
	}
	report, err := db.Export(ctx, packed, name, format, options...)
	if err = cmp.Or(err, packed.Close()); err != nil {
		return nil, err
	}
	if err := syncRegular(file); err != nil {
		return nil, err
	}
	return report, files.Keep()
}

// syncRegular flushes w to disk, unless it is a pipe or a device.
func syncRegular(w io.Writer) error {
	if file, ok := w.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return file.Sync()
		}
	}
	return nil
}

// pictureName matches the extensions of the one format that is written and never read.
var pictureName = pattern(`(?i)\.(dot|gv)(\.(gz|gzip|zst|zstd))?$`)

// formatFor returns the format that a file's extension promises, or "" if it promises none.
func formatFor(path string) (Format, error) {
	switch _, promised := read.Name(path); promised {
	case "", read.Plain:
		if pictureName().MatchString(path) {
			return Dot, nil
		}
		return "", nil
	case read.RDFXML, read.JSONLD:
		return "", invalidf("%s cannot be written: name the file .nt, .nq, .ttl, .trig, .tsv, .csv or .facts, or give --format", promised.Title())
	default:
		return ParseFormat(string(promised))
	}
}

type plainFile struct{ io.Writer }

func (plainFile) Close() error { return nil }

// compress returns a writer that compresses as the file's extension promises.
func compress(w io.Writer, path string) (io.WriteCloser, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".gz", ".gzip":
		return gzip.NewWriter(w), nil
	case ".zst", ".zstd":
		return zstd.NewWriter(w, zstd.WithZeroFrames(true))
	case ".bz2", ".bzip2", ".xz", ".zip":
		return nil, invalidf("cannot compress as %s: name the file .gz or .zst", filepath.Ext(path))
	}
	return plainFile{w}, nil
}

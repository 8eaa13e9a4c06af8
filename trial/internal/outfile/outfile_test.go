package outfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func TestAReplacedFileStaysPrivate(t *testing.T) {
	path := filepath.Join(t.TempDir(), "answer.csv")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	before, err := os.Stat(path)
	if err != nil {
		t.Fatal(err)
	}
	var files Set
	defer files.Discard()
	out, err := files.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	_, err = io.WriteString(out, "newer")
	if err := errors.Join(err, files.Keep()); err != nil {
		t.Fatal(err)
	}
	after, err := os.Stat(path)
	if err != nil {
		t.Fatal(err)
	}
	if after.Size() != int64(len("newer")) || after.Mode() != before.Mode() {
		t.Errorf("the file has %d bytes and the mode %v, which was %v", after.Size(), after.Mode(), before.Mode())
	}
}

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

func TestALinksTargetChangesOnlyWhenKept(t *testing.T) {
	dir := t.TempDir()
	target, link := filepath.Join(dir, "answer.csv"), filepath.Join(dir, "link.csv")
	if err := errors.Join(os.WriteFile(target, []byte("old"), 0o600), os.Symlink(target, link)); err != nil {
		t.Skipf("needs symbolic links: %v", err)
	}
	for _, want := range []string{"old", "new"} {
		var files Set
		out, err := files.Create(link)
		if err != nil {
			t.Fatal(err)
		}
		if _, err = io.WriteString(out, "new"); want == "new" {
			err = errors.Join(err, files.Keep())
		}
		files.Discard()
		got, readErr := os.ReadFile(target)
		_, linkErr := os.Readlink(link)
		if err := errors.Join(err, readErr, linkErr); err != nil || string(got) != want {
			t.Errorf("the target holds %q, want %q: %v", got, want, err)
		}
	}
}

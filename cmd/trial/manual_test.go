//go:build unix

package main

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/creack/pty"
)

// TestTheExamplesInTheManual follows each page as a reader would, in a folder of its
// own that has the repository's testdata.
//
//   - A block whose fence gives a file's name after its language is saved as that file.
//   - An sh block runs on a terminal and must succeed, unless its fence says "norun".
//     If that says "refused", the block must exit with the status of a query that is.
//   - A text block shows lines that the sh block before it printed, in any order and
//     spacing. A line of three dots stands for lines left out.
func TestTheExamplesInTheManual(t *testing.T) {
	for _, page := range []string{"docs/walkthrough.md", "docs/why.md", "docs/explain.md", "docs/translate.md", "docs/fragments.md"} {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			followPage(t, filepath.Join("../..", page))
		})
	}
}

var fencedBlock = regexp.MustCompile("(?ms)^```(\\w*) ?(\\S*)\n(.*?)^```")

func followPage(t *testing.T, path string) {
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "testdata"), os.DirFS("../../testdata")); err != nil {
		t.Fatal(err)
	}
	var printed []string
	for _, block := range fencedBlock.FindAllStringSubmatch(string(page), -1) {
		switch language, name, text := block[1], block[2], block[3]; {
		case name == "norun":
		case name == "refused":
			printed = words(onTerminal(t, dir, "(\n"+text+") && exit 1\ntest $? = 2"))
		case name != "":
			if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
		case language == "sh":
			printed = words(onTerminal(t, dir, text))
		case language == "text":
			for _, line := range words(text) {
				if strings.Trim(line, "-. ") != "" && !slices.Contains(printed, line) {
					t.Errorf("%q is not in the output:\n%s", line, strings.Join(printed, "\n"))
				}
			}
		}
	}
}

// onTerminal runs a script, and returns all that it printed.
func onTerminal(t *testing.T, dir, script string) string {
	t.Helper()
	cmd := exec.Command("sh", "-ec", script)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "TRIAL_DB=", "TERM=dumb")
	terminal, err := pty.StartWithSize(cmd, &pty.Winsize{Rows: 50, Cols: 200})
	if err != nil {
		t.Fatal(err)
	}
	defer terminal.Close() //nolint:errcheck // it is only read
	out, _ := io.ReadAll(terminal) // Linux reports the end as an error
	if err := cmd.Wait(); err != nil {
		t.Fatalf("%s: %v\n%s", script, err, out)
	}
	return string(out)
}

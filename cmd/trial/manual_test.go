//go:build unix

package main

import (
	"context"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
)

// TestTheExamplesInTheManual follows each page as a reader would, in a folder of its
// own that has the files at the top of the repository's testdata.
//
//   - A block whose fence gives a file's name after its language is saved as that file.
//     For an sql block, the file is the SQLite database that its statements make.
//   - An sh block runs on a terminal and must succeed, unless its fence says "norun".
//     If that says "refused", the block must exit with the status of a query that is.
//   - A block in a query language, named as --lang does, runs on the page's database
//     and must succeed with no warning.
//   - A text block shows lines that the block before it printed, in any order and
//     spacing. A line of three dots stands for lines left out.
func TestTheExamplesInTheManual(t *testing.T) {
	path := examplePath(t)
	for _, page := range manualPages(t) {
		t.Run(page.name, func(t *testing.T) {
			t.Parallel()
			newReader(t, path).follow(page)
		})
	}
}

// examplePath returns a PATH with trial and a few tools that every Unix has. An
// example that needs another, or a client for the network, fails on every machine.
func examplePath(t *testing.T) string {
	dir := t.TempDir()
	for _, tool := range []string{"cat", "cut", "echo", "head", "mkdir", "printf"} {
		program, err := exec.LookPath(tool)
		check(t, err)
		check(t, os.Symlink(program, filepath.Join(dir, tool)))
	}
	program, err := exec.LookPath("trial")
	check(t, err)
	return dir + ":" + filepath.Dir(program)
}

// goCommand stands in for the Go tool. This test is already built from ./cmd/trial,
// and is part of "go test ./...".
const goCommand = `go() {
	case "$*" in
	"run ./cmd/trial "*) shift 2; trial "$@" ;;
	"install ./cmd/trial" | "test ./...") ;;
	*) echo "go $*: mark this block norun"; return 1 ;;
	esac
}
`

// usesNetwork matches the ways in which trial itself would reach a host, or listen.
var usesNetwork = regexp.MustCompile(`(postgres(ql)?|mysql|mariadb)://|trial serve\b`)

// A reader runs the examples of one page.
type reader struct {
	t         *testing.T
	dir, path string
}

func newReader(t *testing.T, path string) reader {
	r := reader{t, t.TempDir(), path}
	check(t, os.Mkdir(filepath.Join(r.dir, "testdata"), 0o700))
	entries, err := os.ReadDir(filepath.Join(repository, "testdata"))
	check(t, err)
	for _, entry := range entries {
		if name := filepath.Join("testdata", entry.Name()); !entry.IsDir() {
			data, err := os.ReadFile(filepath.Join(repository, name))
			check(t, err)
			r.save(name, string(data))
		}
	}
	return r
}

func (r reader) save(name, text string) {
	check(r.t, os.WriteFile(filepath.Join(r.dir, name), []byte(text), 0o600))
}

func (r reader) follow(page markdown) {
	var printed string
	for _, block := range fencedBlock.FindAllStringSubmatch(page.text, -1) {
		switch language, name, text := block[1], block[2], block[3]; {
		case name == "norun":
			printed = ""
		case name == "refused":
			printed = r.run("(\n" + text + ") && exit 1\ntest $? = 2")
		case name != "" && language == "sql":
			check(r.t, runInSQLite(filepath.Join(r.dir, name), text))
		case name != "":
			r.save(name, text)
		case language == "sh":
			printed = r.run(text)
		case slices.Contains([]string{"trial", "datalog", "path", "nsparql", "sparql"}, language):
			r.save("example", text)
			if printed = r.run("trial query -f example --lang " + language); strings.Contains(printed, "warning:") {
				r.t.Errorf("%s%s", text, printed)
			}
		case language == "text":
			for _, line := range words(text) {
				if strings.Trim(line, "-. ") != "" && !slices.Contains(words(printed), line) {
					r.t.Errorf("%q is not in the output:\n%s", line, printed)
				}
			}
		}
	}
}

func (r reader) run(script string) string {
	r.t.Helper()
	if use := usesNetwork.FindString(script); use != "" {
		r.t.Fatalf("a block with %q must be marked norun:\n%s", use, script)
	}
	printed := onTerminal(r.t, r.dir, goCommand+script, "PATH="+r.path)
	r.t.Logf("%s\n%s", script, printed)
	return printed
}

// onTerminal runs a script with dir as its home, and returns all that it printed.
func onTerminal(t *testing.T, dir, script string, env ...string) string {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, "sh", "-ec", script)
	cmd.Dir, cmd.Env = dir, append([]string{"PATH=" + os.Getenv("PATH"), "HOME=" + dir, "TERM=dumb"}, env...)
	terminal, err := pty.StartWithSize(cmd, &pty.Winsize{Rows: 50, Cols: 200})
	check(t, err)
	defer terminal.Close()         //nolint:errcheck // it is only read
	out, _ := io.ReadAll(terminal) // Linux reports the end as an error
	if err := cmd.Wait(); err != nil {
		t.Fatalf("%s: %v\n%s", script, err, out)
	}
	return string(out)
}

// words returns the lines of text, each with single spaces between its words.
func words(text string) (lines []string) {
	for line := range strings.Lines(text) {
		lines = append(lines, strings.Join(strings.Fields(line), " "))
	}
	return lines
}

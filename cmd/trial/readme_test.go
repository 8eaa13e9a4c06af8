package main

import (
	"encoding/csv"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestTheExamplesInTheREADME(t *testing.T) { checkExamples(t, "../../README.md") }

// checkExamples runs each trial command in a page's sh blocks. A
// csv block is the file roads.csv, and the lines of a text block must be among
// those that the last command printed.
func checkExamples(t *testing.T, page string) {
	t.Helper()
	readme, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	dir, ran := t.TempDir(), 0
	var printed []string
	for _, block := range regexp.MustCompile("(?s)```(\\w+)\r?\n(.*?)```").FindAllStringSubmatch(string(readme), -1) {
		switch kind, text := block[1], block[2]; kind {
		case "csv":
			if err := os.WriteFile(filepath.Join(dir, "roads.csv"), []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
		case "sh":
			for line := range strings.Lines(text) {
				if args, ok := strings.CutPrefix(line, "go run ./cmd/trial "); ok {
					printed, ran = runExample(t, "../..", args), ran+1
				} else if args, ok := strings.CutPrefix(line, "trial "); ok {
					printed, ran = runExample(t, dir, args), ran+1
				}
			}
		case "text":
			for _, line := range words(text) {
				if strings.Trim(line, "- ") != "" && !slices.Contains(printed, line) {
					t.Errorf("%q is not in the output %q", line, printed)
				}
			}
		}
	}
	if ran < 3 {
		t.Errorf("only %d commands were found", ran)
	}
}

// runExample runs a command line whose only quotes are double ones, as on a terminal.
func runExample(t *testing.T, dir, line string) []string {
	t.Helper()
	splitter := csv.NewReader(strings.NewReader(line))
	splitter.Comma = ' '
	args, err := splitter.Read()
	if err != nil {
		t.Fatal(err)
	}
	if args[0] == "query" {
		args = append(args, "--format", "table")
	}
	cmd := exec.Command("trial", args...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "TRIAL_DB=")
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", line, err, out)
	}
	return words(string(out))
}

// words returns the lines of text, each with single spaces between its words.
func words(text string) (lines []string) {
	for line := range strings.Lines(text) {
		lines = append(lines, strings.Join(strings.Fields(line), " "))
	}
	return lines
}

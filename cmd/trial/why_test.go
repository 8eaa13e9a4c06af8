package main

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

// TestTheProofsInTheManual runs each one-line sh block of the page on proofs that
// has a text block after it, which must be what it prints.
func TestTheProofsInTheManual(t *testing.T) {
	page, err := os.ReadFile("../../docs/why.md")
	if err != nil {
		t.Fatal(err)
	}
	example, word := regexp.MustCompile("```sh\ntrial (.*)\n```\n\n```text\n([^`]*)```"), regexp.MustCompile(`'[^']*'|"[^"]*"|\S+`)
	examples := example.FindAllStringSubmatch(strings.ReplaceAll(string(page), "\r\n", "\n"), -1)
	for _, e := range examples {
		args := word.FindAllString(e[1], -1)
		for i, arg := range args {
			if arg[0] == '\'' || arg[0] == '"' {
				args[i] = arg[1 : len(arg)-1]
			}
		}
		cmd := exec.Command("trial", args...)
		cmd.Dir, cmd.Env = "../..", append(os.Environ(), "TRIAL_DB=")
		if out, err := cmd.CombinedOutput(); err != nil || string(out) != e[2] {
			t.Errorf("%s: %v\n%s", e[1], err, out)
		}
	}
	if len(examples) < 2 {
		t.Errorf("only %d examples were found", len(examples))
	}
}

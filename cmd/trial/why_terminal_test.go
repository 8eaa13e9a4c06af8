//go:build unix

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestALongProofDoesNotFloodATerminal(t *testing.T) {
	dir := t.TempDir()
	var chain strings.Builder
	for i := range floodSteps {
		fmt.Fprintf(&chain, "%d\ta\t%d\n", i, i+1)
	}
	if err := os.WriteFile(filepath.Join(dir, "E.facts"), []byte(chain.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		rest, want string
		long       bool
	}{
		{"1000", "steps are left out: --all shows them", false},
		{"1000 --format json || test $? = 2", "2001 steps, which as json would flood the terminal: redirect it to a file, or add --all", false},
		{"1000 --format dot || test $? = 2", "as dot would flood", false},
		{"5 --format json", `"steps":[`, false},
		{"1000 --format dot --all", "s2000 [", true},
		{"1000 --format json | cat", `"steps":[`, true},
	} {
		out := onTerminal(t, dir, "trial why --data E.facts a+ 0 "+c.rest)
		if lines := strings.Count(out, "\n"); !strings.Contains(out, c.want) || lines > floodSteps != c.long {
			t.Errorf("%s: %d lines, want %q in\n%.500s", c.rest, lines, c.want, out)
		}
	}
}

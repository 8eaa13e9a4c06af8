//go:build unix

package main

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// startFlood starts a query with far more rows than anyone reads, and waits for the first.
func startFlood(t *testing.T) (cmd *exec.Cmd, stdout io.ReadCloser, stderr *bytes.Buffer) {
	t.Helper()
	cmd = exec.CommandContext(t.Context(), "trial", "query", "--data", "E=../../testdata/transport.tsv",
		"?- E(a, b, c), E(d, e, f), E(g, h, i), E(j, k, l), E(m, n, o), E(p, q, r), E(s, t, u).")
	stderr = new(bytes.Buffer)
	cmd.Stderr = stderr
	stdout, err := cmd.StdoutPipe()
	check(t, err)
	check(t, cmd.Start())
	_, err = stdout.Read(make([]byte, 1))
	check(t, err)
	return cmd, stdout, stderr
}

func TestAClosedPipeEndsAQueryQuietly(t *testing.T) {
	cmd, stdout, stderr := startFlood(t)
	check(t, stdout.Close())
	if err := cmd.Wait(); err != nil || stderr.Len() > 0 {
		t.Errorf("got %v and %q", err, stderr)
	}
}

func TestCtrlCEndsAQueryThatIsBlockedOnItsOutput(t *testing.T) {
	cmd, _, stderr := startFlood(t)
	check(t, cmd.Process.Signal(os.Interrupt))
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 130 || strings.Contains(stderr.String(), "goroutine") {
		t.Errorf("got %v and %q", err, stderr)
	}
}

func TestCtrlCDuringALoadChangesNothing(t *testing.T) {
	db := t.TempDir()
	check(t, exec.Command("trial", "load", "--db", db, "E=../../testdata/transport.tsv").Run())
	load := exec.CommandContext(t.Context(), "trial", "load", "--db", db, "E=-")
	stdin, err := load.StdinPipe()
	check(t, err)
	check(t, load.Start())
	// This is more than a pipe holds, so the load is under way when it has been written.
	_, err = io.WriteString(stdin, strings.Repeat("a\tb\tc\n", 1<<19))
	check(t, err)
	check(t, load.Process.Signal(os.Interrupt))
	if err := load.Wait(); load.ProcessState.ExitCode() != 130 {
		t.Errorf("got %v", err)
	}
	if out, err := exec.Command("trial", "query", "--db", db, "--count", "E").CombinedOutput(); err != nil || string(out) != "6\n" {
		t.Errorf("got %q, %v", out, err)
	}
}

func TestAQueryCanBePipedIntoALoadOfTheSameDatabase(t *testing.T) {
	pipeline := exec.Command("sh", "-c", `trial load E=../../testdata/transport.tsv &&
		trial query '?- E(a, b, c), E(d, e, f), E(g, h, i), E(j, k, l), E(m, n, o).' | trial load wide=-`)
	pipeline.Env = append(os.Environ(), "TRIAL_DB="+t.TempDir())
	if out, err := pipeline.CombinedOutput(); err != nil || !strings.Contains(string(out), "added 7776 rows to wide") {
		t.Errorf("got %v and %s", err, out)
	}
}

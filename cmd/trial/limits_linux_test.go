package main

import (
	"os"
	"os/exec"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

// failing runs the program, which must exit with 1, and returns its message and its peak resident bytes.
func failing(t *testing.T, args ...string) (message string, peak int64) {
	t.Helper()
	// A child's peak starts at its parent's, which earlier tests have raised. This resets it.
	debug.FreeOSMemory()
	if err := os.WriteFile("/proc/self/clear_refs", []byte("5"), 0); err != nil {
		t.Log(err)
	}
	cmd := exec.CommandContext(t.Context(), "trial", args...)
	cmd.Dir = t.TempDir()
	out, _ := cmd.CombinedOutput()
	usage, ok := cmd.ProcessState.SysUsage().(*syscall.Rusage)
	if !ok || cmd.ProcessState.ExitCode() != exitFailed {
		t.Fatalf("got %v and %.300s", cmd.ProcessState, out)
	}
	return string(out), int64(usage.Maxrss) << 10 //nolint:unconvert // it has 32 bits on some machines
}

// numbers returns a pattern that gives each variable a thousand values.
func numbers(variables ...string) (pattern string) {
	var values strings.Builder
	for i := range 1000 {
		values.WriteString(" " + strconv.Itoa(i))
	}
	for _, v := range variables {
		pattern += "VALUES " + v + " {" + values.String() + " } "
	}
	return pattern
}

func TestAQueryThatOutgrowsItsMemoryEndsBeforeTwiceThat(t *testing.T) {
	const limit = 100_000_000
	info, _ := debug.ReadBuildInfo()
	raced := slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
	for name, args := range map[string][]string{
		"new terms": {"query", "--count", `n(0). n(x + 1) :- n(x).`},
		"sorting":   {"query", "SELECT * { " + numbers("?a", "?b", "?c") + "} ORDER BY DESC(?c) ?b"},
		"an update": {"update", "INSERT { [] <u:p> ?a ; <u:q> ?b } WHERE { " + numbers("?a", "?b", "?c") + "}"},
	} {
		message, peak := failing(t, append(args, "--memory", "100MB")...)
		if !strings.HasPrefix(message, "trial: stopped at the memory limit of 100MB\n") || peak > 2*limit && !raced {
			t.Errorf("%s: at a peak of %d MB, got %.300s", name, peak/1e6, message)
		}
	}
}

func TestEndlessWorkEndsAtItsTimeLimit(t *testing.T) {
	slow := numbers("?a", "?b", "?c", "?d") + "FILTER(?a + ?b + ?c + ?d < 0)"
	for _, args := range [][]string{
		{"query", "--count", `n(0). n(x + 1) :- n(x).`},
		{"query", "ASK { " + slow + " }"},
		{"update", "INSERT { <u:s> <u:p> ?a } WHERE { " + slow + " }"},
	} {
		if message, _ := failing(t, append(args, "--timeout", "200ms")...); message != "trial: stopped at the time limit of 200ms (--timeout)\n" {
			t.Errorf("got %.300s", message)
		}
	}
}

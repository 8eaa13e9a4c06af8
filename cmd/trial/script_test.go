package main

import (
	"encoding/hex"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestMain puts this program on the tests' PATH, as trial.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"trial": main}) }

func TestScripts(t *testing.T) {
	testdata, err := filepath.Abs("../../testdata")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:   filepath.Join(testdata, "script"),
		Setup: func(env *testscript.Env) error { env.Setenv("TESTDATA", testdata); return nil },
		Cmds:  map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "samelines": sameLines, "sqlite": makeSQLite, "unhex": unhex},
	})
}

// exits is "exits CODE PROGRAM ARG...": it runs a program that must fail with
// that code, and without a stack trace.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	want, err := strconv.Atoi(args[0])
	ts.Check(err)
	err = ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || exit.ExitCode() != want {
		ts.Fatalf("got %v, want exit status %d", err, want)
	}
	if message := ts.ReadFile("stderr"); strings.Contains(message, "goroutine ") || strings.Contains(message, "internal error") {
		ts.Fatalf("the program crashed")
	}
}

// unhex is "unhex FILE HEXFILE": it writes bytes that a script cannot hold.
func unhex(ts *testscript.TestScript, _ bool, args []string) {
	data, err := hex.DecodeString(strings.Join(strings.Fields(ts.ReadFile(args[1])), ""))
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), data, 0o600))
}

// sameLines is "samelines FILE FILE": it compares two files but for the order of their lines.
func sameLines(ts *testscript.TestScript, _ bool, args []string) {
	got, want := slices.Sorted(strings.Lines(ts.ReadFile(args[0]))), slices.Sorted(strings.Lines(ts.ReadFile(args[1])))
	if !slices.Equal(got, want) {
		ts.Fatalf("got %q, want %q", got, want)
	}
}

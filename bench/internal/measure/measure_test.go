package measure

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"
)

const roleVariable = "MEASURE_TEST_ROLE"

// TestMain lets the test binary stand in for the command that is measured.
func TestMain(m *testing.M) {
	ServeLauncher()
	switch os.Getenv(roleVariable) {
	case "":
		os.Exit(m.Run())
	case "copy":
		_, _ = io.Copy(os.Stdout, os.Stdin)
	case "allocate":
		runtime.KeepAlive(touched(200 << 20))
	case "hang":
		time.Sleep(time.Hour)
	case "fail":
		fmt.Fprintln(os.Stderr, "out of luck")
		os.Exit(3)
	}
}

func touched(size int) []byte { return bytes.Repeat([]byte{1}, size) }

func role(t *testing.T, name string) Command {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	return Command{Path: self, Env: []string{roleVariable + "=" + name}}
}

func TestOutputGoesWhereAsked(t *testing.T) {
	c := role(t, "copy")
	c.Stdin = filepath.Join(t.TempDir(), "input")
	text := strings.Repeat("row\n", 50_000) + "last\n"
	if err := os.WriteFile(c.Stdin, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	for output, want := range map[Output]Usage{
		Capture:    {Lines: 50_001, Stdout: text[len(text)-tailBytes:]},
		CountLines: {Lines: 50_001},
		Discard:    {},
	} {
		c.Output = output
		u, err := Run(t.Context(), c)
		if err != nil || u.Lines != want.Lines || u.Stdout != want.Stdout {
			t.Errorf("output %d: %d lines, %d bytes kept, error %v", output, u.Lines, len(u.Stdout), err)
		}
	}
}

func TestPeakMemoryIsTheCommandsOwn(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("no peak memory on Windows")
	}
	ballast := touched(200 << 20)
	defer runtime.KeepAlive(ballast)
	for name, large := range map[string]bool{"copy": false, "allocate": true} {
		u, err := Run(t.Context(), role(t, name))
		if err != nil || u.PeakBytes == 0 || u.PeakBytes > 150<<20 != large {
			t.Errorf("%s: peak of %d MB, error %v", name, u.PeakBytes>>20, err)
		}
	}
}

func TestTimeLimitEndsTheCommand(t *testing.T) {
	c := role(t, "hang")
	c.Timeout = 50 * time.Millisecond
	if u, err := Run(t.Context(), c); err != nil || !u.TimedOut {
		t.Errorf("got %+v, %v; want a time-out", u, err)
	}
}

func TestCancellingEndsTheCommand(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	time.AfterFunc(50*time.Millisecond, cancel)
	if _, err := Run(ctx, role(t, "hang")); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestFailureQuotesStandardError(t *testing.T) {
	if _, err := Run(t.Context(), role(t, "fail")); err == nil || !strings.Contains(err.Error(), "exit status 3: out of luck") {
		t.Errorf("got %v", err)
	}
}

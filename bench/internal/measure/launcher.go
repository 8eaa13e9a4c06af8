package measure

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"syscall"
	"time"
)

// launcherVariable carries the Command, as JSON, to a process that is to be a launcher.
const launcherVariable = "TRIAL_BENCH_LAUNCH"

// ServeLauncher returns at once in an ordinary process. In one that Run started, it runs
// the command, reports to Run, and exits.
func ServeLauncher() {
	request, ok := os.LookupEnv(launcherVariable)
	if !ok {
		return
	}
	usage, err := serve(request)
	r := reply{Usage: usage}
	if err != nil {
		r.Error = err.Error()
	}
	if json.NewEncoder(os.Stdout).Encode(r) != nil {
		os.Exit(1)
	}
	os.Exit(0)
}

func serve(request string) (Usage, error) {
	var c Command
	if err := errors.Join(os.Unsetenv(launcherVariable), json.Unmarshal([]byte(request), &c)); err != nil {
		return Usage{}, err
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin) // returns when Run's process gives up or dies
		stop()
	}()
	if c.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, c.Timeout)
		defer cancel()
	}
	return launch(ctx, c)
}

func launch(ctx context.Context, c Command) (Usage, error) {
	cmd := exec.CommandContext(ctx, c.Path, c.Args...)
	cmd.Dir = c.Dir
	cmd.Env = append(cmd.Environ(), c.Env...)
	cancelWithChildren(cmd)
	if c.Stdin != "" {
		file, err := os.Open(c.Stdin)
		if err != nil {
			return Usage{}, err
		}
		defer func() { _ = file.Close() }()
		cmd.Stdin = file
	}
	var stdout, stderr tail
	cmd.Stderr = &stderr
	if c.Output != Discard {
		cmd.Stdout = &stdout
	}

	start := time.Now()
	err := cmd.Run()
	u := Usage{Wall: time.Since(start), Lines: stdout.lines}
	if c.Output == Capture {
		u.Stdout = string(stdout.kept)
	}
	if state := cmd.ProcessState; state != nil {
		u.CPU = state.UserTime() + state.SystemTime()
		u.PeakBytes = peakBytes(state)
	}
	switch {
	case err == nil:
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		u.TimedOut = true
	default:
		return u, fmt.Errorf("%s: %w: %s", filepath.Base(c.Path), err, bytes.TrimSpace(stderr.kept))
	}
	return u, nil
}

// tailBytes is room for any count or error message.
const tailBytes = 4096

// tail is a writer that counts lines and keeps the last tailBytes bytes.
type tail struct {
	kept  []byte
	lines int64
}

func (t *tail) Write(p []byte) (int, error) {
	t.lines += int64(bytes.Count(p, []byte{'\n'}))
	t.kept = append(t.kept, p[max(0, len(p)-tailBytes):]...)
	t.kept = append(t.kept[:0], t.kept[max(0, len(t.kept)-tailBytes):]...)
	return len(p), nil
}

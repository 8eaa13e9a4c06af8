// Package measure runs a process and reports its wall time, CPU time and peak memory.
//
// The kernel starts a child's peak-memory counter at its parent's high-water mark, so a
// process that has just generated a large graph would lend that peak to everything it starts.
// Run therefore starts a fresh copy of the current program, the launcher, which is a few MB
// large, and the launcher starts and times the command. A program that calls Run calls
// ServeLauncher before anything else.
package measure

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"time"
)

// Output says where a command's standard output goes.
type Output int

const (
	// Capture keeps the end of the output in Usage.Stdout.
	Capture Output = iota
	// Discard connects the output to the null device.
	Discard
	// CountLines counts the lines of the output in Usage.Lines.
	CountLines
)

// Command is a process to run.
type Command struct {
	Path    string
	Args    []string
	Env     []string // added to the current environment
	Dir     string
	Stdin   string // a file to read, or empty
	Output  Output
	Timeout time.Duration // zero means no limit
}

// Usage is what one run of a command cost and printed.
type Usage struct {
	Wall      time.Duration
	CPU       time.Duration
	PeakBytes int64 // resident; zero where the system does not tell
	Stdout    string
	Lines     int64
	TimedOut  bool
}

// reply is the launcher's answer to a Command.
type reply struct {
	Usage Usage
	Error string
}

// Run runs c to its end or its time limit. Reaching the limit is not an error; a non-zero
// exit status is, and the error quotes the command's standard error.
func Run(ctx context.Context, c Command) (Usage, error) {
	self, err := os.Executable()
	if err != nil {
		return Usage{}, fmt.Errorf("find the launcher: %w", err)
	}
	request, err := json.Marshal(c)
	if err != nil {
		return Usage{}, err
	}
	launcher := exec.CommandContext(ctx, self)
	launcher.Env = append(os.Environ(), launcherVariable+"="+string(request))
	// The launcher ends the command when this pipe closes, which also happens if we are killed.
	lifeline, err := launcher.StdinPipe()
	if err != nil {
		return Usage{}, err
	}
	launcher.Cancel = lifeline.Close
	out, err := launcher.Output()
	if ctx.Err() != nil {
		return Usage{}, ctx.Err()
	}
	var r reply
	if err == nil {
		err = json.Unmarshal(out, &r)
	}
	if err != nil {
		return Usage{}, fmt.Errorf("launch %s: %w", c.Path, err)
	}
	if r.Error != "" {
		return r.Usage, errors.New(r.Error)
	}
	return r.Usage, nil
}

// Package engine turns a workload into command lines for trial and for each of its peers.
//
// An engine is a program outside this process. Whatever it needs before it can be timed, such
// as a compiled program or a loaded database, is made here and is not part of the time.
package engine

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"example.com/trialdb/bench/internal/measure"
	"example.com/trialdb/bench/internal/report"
	"example.com/trialdb/bench/internal/workload"
)

// ErrCannot reports that an engine's language cannot state a query.
var ErrCannot = errors.New("cannot")

// Engine is a program that runs workloads.
type Engine interface {
	// About names the engine and its version.
	About() report.Engine
	// Jobs prepares the engine for a workload, and returns a job for each spelling that it runs.
	// The jobs are valid until the next call.
	Jobs(ctx context.Context, w workload.Workload, in workload.Input) ([]Job, error)
}

// Options are what all engines of one benchmark run share.
type Options struct {
	Threads  int
	Work     string // holds databases and scratch files
	Cache    string // holds compiled programs
	Progress io.Writer
}

// Job is a command to time, and the way to learn its count.
type Job struct {
	Spelling string // empty for a peer
	Timed    measure.Command
	// Check is an untimed command that yields the count, where Timed does not print it.
	Check       *measure.Command
	HeaderLines int64
	// Database is the one that Timed creates, or nil.
	Database *Database
}

// Count reads the count from what the job's Check printed, or else its Timed.
func (j Job) Count(u measure.Usage) (int64, error) {
	if j.Check != nil && j.Check.Output == measure.CountLines {
		return u.Lines - j.HeaderLines, nil
	}
	// Soufflé's way is "Ans\t42", on a line among those of other relations.
	text := strings.TrimSpace(u.Stdout)
	for line := range strings.Lines(text) {
		if fields := strings.Fields(line); len(fields) == 2 && fields[0] == "Ans" {
			text = fields[1]
		}
	}
	count, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return 0, fmt.Errorf("printed %.80q, not a count or the size of Ans", text)
	}
	return count, nil
}

// writing returns a job whose command writes rows: to the null device when it is timed, and
// once more to have them counted.
func writing(spelling string, c measure.Command, headerLines int64) Job {
	check := c
	c.Output, check.Output = measure.Discard, measure.CountLines
	return Job{Spelling: spelling, Timed: c, Check: &check, HeaderLines: headerLines}
}

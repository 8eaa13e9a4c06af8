// Bench times trial against Soufflé, DuckDB, SQLite and serdi, whichever of them are installed.
//
// It generates inputs from a seed or takes the user's own, times whole processes, checks that
// all find the same count, and reports as Markdown, JSON and SVG. docs/benchmarks.md is the
// manual. Under internal/, generate makes graphs, workload lists what to run, engine makes
// command lines, measure times one process, runner repeats and compares, and report writes.
package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"example.com/trialdb/bench/internal/measure"
	"example.com/trialdb/bench/internal/report"
	"example.com/trialdb/bench/internal/runner"
	"example.com/trialdb/bench/internal/workload"
)

const (
	exitFailed = 1 // counts disagree, an engine failed, or the run was cut short
	exitUsage  = 2 // a wrong flag or input
)

func main() {
	measure.ServeLauncher()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // the first Ctrl-C reports what is done; a second ends the process
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	fail := func(code int, err error) int {
		fmt.Fprintln(stderr, "bench:", err)
		return code
	}
	c, err := parseFlags(args, stdout)
	if errors.Is(err, flag.ErrHelp) {
		return 0
	} else if err != nil {
		return fail(exitUsage, err)
	}
	suites, err := c.chosenSuites()
	if err != nil {
		return fail(exitUsage, err)
	}
	if c.list {
		printList(stdout, suites)
		return 0
	}
	if err := errors.Join(checkOutput(c.jsonOut), checkOutput(c.svgOut)); err != nil {
		return fail(exitUsage, err)
	}
	work, err := workFolder(c.work)
	if err != nil {
		return fail(exitUsage, err)
	}
	if c.work == "" {
		defer func() { _ = os.RemoveAll(work) }()
	}
	engines, err := c.openEngines(ctx, suites, work, stderr)
	if err != nil {
		return fail(exitUsage, err)
	}

	results, err := c.benchmark(ctx, suites, runner.Runner{
		Engines: engines, Inputs: filepath.Join(work, "inputs"), Progress: stderr, Measure: measure.Run,
		Runs: c.runs, Budget: c.budget, Timeout: c.timeout,
	})
	fmt.Fprintln(stderr)
	err = errors.Join(err, save(c.jsonOut, results.WriteJSON), save(c.svgOut, results.WriteSVG), results.WriteMarkdown(stdout))
	for _, fault := range results.Faults() {
		err = errors.Join(err, errors.New(fault))
	}
	if err != nil {
		return fail(exitFailed, err)
	}
	return 0
}

// benchmark runs the suites. With an error it returns what was finished before.
func (c *config) benchmark(ctx context.Context, suites []workload.Suite, r runner.Runner) (report.Report, error) {
	results := report.Report{
		Date: time.Now().Format(time.DateOnly), Machine: report.ThisMachine(ctx),
		Threads: c.threads, Seed: c.Seed, Scale: c.Scale,
	}
	otherWork := report.WatchOtherWork()
	for _, e := range r.Engines {
		results.Engines = append(results.Engines, e.About())
	}
	for _, s := range suites {
		done, err := r.Suite(ctx, s)
		results.Suites = append(results.Suites, done)
		results.Machine.OtherWork = max(0, otherWork())
		if ctx.Err() != nil {
			return results, errors.New("interrupted; the report holds the workloads that were finished")
		} else if err != nil {
			return results, err
		}
	}
	return results, nil
}

func printList(w io.Writer, suites []workload.Suite) {
	for _, s := range suites {
		fmt.Fprintf(w, "%s: %s\n", s.Name, s.About)
		for _, load := range s.Workloads {
			var spellings []string
			for _, spelling := range load.Query.Spellings {
				spellings = append(spellings, spelling.Name)
			}
			fmt.Fprintf(w, "  %-26s %s\n", load.Name, strings.Join(spellings, ", "))
		}
	}
}

func workFolder(path string) (string, error) {
	var err error
	if path == "" {
		path, err = os.MkdirTemp("", "trial-bench-")
	} else {
		err = os.MkdirAll(path, 0o750)
	}
	if err != nil {
		return "", err
	}
	return filepath.Abs(path)
}

// checkOutput finds a mistyped folder before the long run rather than after it.
func checkOutput(path string) error {
	if _, err := os.Stat(filepath.Dir(path)); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

func save(path string, write func(io.Writer) error) error {
	if path == "" {
		return nil
	}
	var content bytes.Buffer
	if err := write(&content); err != nil {
		return err
	}
	return os.WriteFile(path, content.Bytes(), 0o666)
}

package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"runtime"
	"strconv"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"example.com/trialdb/cmd/trial/internal/console"
	"example.com/trialdb/trial"
)

// evaluationFlags say how rules are run, for every command that runs them.
type evaluationFlags struct {
	factsDir, memory, jobs string
	fragment               string
	timeout                time.Duration
	plain, stats, noWarn   bool
	inference              inferenceFlags
}

func (f *evaluationFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	f.inference.register(cmd)
	flags.StringVar(&f.fragment, "fragment", "", "refuse a query outside the fragment `NAME`, such as reachTA= or NRE")
	flags.StringVarP(&f.factsDir, "fact-dir", "F", ".", "read a program's .input files from `DIR`")
	flags.Var((*duration)(&f.timeout), "timeout", "give up after this `TIME`, such as 10s or 2m")
	flags.StringVar(&f.memory, "memory", "", "give up beyond this `SIZE`, such as 2GB (default 75% of what there is)")
	flags.StringVarP(&f.jobs, "jobs", "j", "auto", "use `N` threads")
	flags.BoolVar(&f.plain, "plain", false, "use no rewrites and no special strategies")
	flags.BoolVar(&f.stats, "stats", false, "report the work done: rounds, rows derived, steps, blocks read")
	flags.BoolVarP(&f.noWarn, "no-warn", "w", false, "print no warnings")
}

// apply returns the library's options for the flags, and holds the whole process
// to the number of threads.
func (f *evaluationFlags) apply() ([]trial.QueryOption, error) {
	if f.factsDir == "" {
		f.factsDir = "."
	}
	options, err := f.inference.options()
	if err != nil {
		return nil, err
	}
	options = append(options, trial.FactsDir(f.factsDir), trial.Fragment(f.fragment))
	if f.plain {
		options = append(options, trial.Plain())
	}
	if f.memory == "" {
		collectHarderNear(trial.DefaultMemory())
	} else {
		bytes, err := parseSize("--memory", f.memory)
		if err != nil {
			return nil, err
		}
		options = append(options, trial.Memory(bytes))
		collectHarderNear(bytes)
	}
	if f.jobs != "auto" {
		jobs, err := strconv.Atoi(f.jobs)
		if err != nil || jobs < 0 {
			return nil, usagef("%q is no number of threads for -j: give one such as 4, or auto", f.jobs)
		}
		if jobs < runtime.GOMAXPROCS(0) {
			runtime.GOMAXPROCS(jobs)
		}
		options = append(options, trial.Workers(jobs))
	}
	return options, nil
}

func parseSize(flag, text string) (int64, error) {
	bytes, err := humanize.ParseBytes(text)
	if err != nil || bytes == 0 || bytes > math.MaxInt64 {
		return 0, usagef("%q is no size for %s: write one such as 500MB or 2GiB", text, flag)
	}
	return int64(bytes), nil
}

// bounded returns a context that ends at the time limit, if there is one. Work that
// cannot notice, such as a write to a pipe that nobody reads, ends with the process.
func (f *evaluationFlags) bounded(ctx context.Context) (context.Context, context.CancelFunc) {
	if f.timeout == 0 {
		return ctx, func() {}
	}
	ctx, cancel := context.WithTimeout(ctx, f.timeout)
	overdue := time.AfterFunc(f.timeout+gracePeriod, func() {
		fmt.Fprintf(os.Stderr, timedOut+"\n", f.timeout)
		os.Exit(exitFailed)
	})
	return ctx, func() {
		overdue.Stop()
		cancel()
	}
}

func (f *evaluationFlags) warn(warnings ...*trial.Warning) {
	for _, warning := range warnings {
		if !f.noWarn {
			console.PrintWarning(warning)
		}
	}
}

// duration is a flag for a length of time, whose error shows how to write one.
type duration time.Duration

func (d *duration) Set(text string) error {
	value, err := time.ParseDuration(text)
	if err != nil || value < 0 {
		return errors.New("write a time with its unit, such as 10s, 2m or 500ms")
	}
	*d = duration(value)
	return nil
}

func (d *duration) String() string {
	if *d == 0 {
		return "0"
	}
	return time.Duration(*d).String()
}

func (d *duration) Type() string { return "time" }

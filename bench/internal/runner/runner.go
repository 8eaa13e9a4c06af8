// Package runner runs suites on engines, checks that all agree, and gathers the results.
package runner

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"example.com/trialdb/bench/internal/engine"
	"example.com/trialdb/bench/internal/measure"
	"example.com/trialdb/bench/internal/report"
	"example.com/trialdb/bench/internal/workload"
)

// Runner holds the engines and the limits of one benchmark run.
type Runner struct {
	Engines []engine.Engine
	Inputs  string // the folder for generated inputs
	// A job runs Runs times, but does not start again once it has taken Budget in all.
	Runs     int
	Budget   time.Duration
	Timeout  time.Duration // for one timed run
	Progress io.Writer
	// Measure runs one command, as measure.Run does.
	Measure func(context.Context, measure.Command) (measure.Usage, error)
}

// Suite runs each workload of s. What goes wrong for one engine is part of the results. An
// error means that the run cannot go on; the workloads finished by then are returned with it.
func (r Runner) Suite(ctx context.Context, s workload.Suite) (report.Suite, error) {
	done := report.Suite{Name: s.Name, About: s.About}
	for _, w := range s.Workloads {
		fmt.Fprintf(r.Progress, "%s/%s\n", s.Name, w.Name)
		result, err := r.workload(ctx, w)
		if err != nil {
			return done, fmt.Errorf("%s: %w", w.Name, err)
		}
		result.Figures = figures(w.Goals, result, done.Workloads)
		done.Workloads = append(done.Workloads, result)
	}
	return done, nil
}

// attempt is a job with what is known of it so far.
type attempt struct {
	job    engine.Job
	title  string
	result report.Result
	spent  time.Duration
}

func (r Runner) workload(ctx context.Context, w workload.Workload) (report.Workload, error) {
	done := report.Workload{Name: w.Name}
	engines := slices.DeleteFunc(slices.Clone(r.Engines), func(e engine.Engine) bool {
		return !slices.Contains(w.Engines, e.About().Name)
	})
	if len(engines) == 0 {
		return r.skip(done, "none of the chosen engines takes part"), nil
	}
	in, err := w.Data.Open(r.Inputs)
	if errors.Is(err, workload.ErrNoData) {
		return r.skip(done, err.Error()), nil
	} else if err != nil {
		return done, err
	}

	var attempts []*attempt
	for _, e := range engines {
		attempts = append(attempts, prepare(ctx, e, w, in)...)
	}
	// Engines take turns, so that a busy moment of the machine does not fall on one of them alone.
	for round := range r.Runs {
		for _, a := range attempts {
			if ctx.Err() == nil && a.result.Status == report.OK && (round == 0 || a.spent < r.Budget) {
				if err := r.runOnce(ctx, a); err != nil {
					a.result.Status, a.result.Note = report.Failed, err.Error()
				}
			}
			if ctx.Err() != nil {
				return done, ctx.Err()
			}
			if round == 0 {
				fmt.Fprintf(r.Progress, "  %-32s %s\n", a.title+" "+a.result.Spelling, a.result.Summary())
			}
		}
	}
	for _, a := range attempts {
		done.Results = append(done.Results, a.result)
	}
	done.Settle(w.Rows)
	return done, nil
}

func (r Runner) skip(w report.Workload, reason string) report.Workload {
	fmt.Fprintf(r.Progress, "  skipped: %s\n", reason)
	w.Skipped = reason
	return w
}

func prepare(ctx context.Context, e engine.Engine, w workload.Workload, in workload.Input) []*attempt {
	about := e.About()
	first := attempt{title: about.Title, result: report.Result{Engine: about.Name, Peer: about.Peer, Status: report.OK}}
	jobs, err := e.Jobs(ctx, w, in)
	if err != nil {
		first.result.Status, first.result.Note = report.Failed, err.Error()
		if errors.Is(err, engine.ErrCannot) {
			first.result.Status = report.Cannot
		}
		return []*attempt{&first}
	}
	var attempts []*attempt
	for _, job := range jobs {
		a := first
		a.job, a.result.Spelling, a.result.Writes = job, job.Spelling, job.Timed.Output == measure.Discard
		attempts = append(attempts, &a)
	}
	return attempts
}

func (r Runner) runOnce(ctx context.Context, a *attempt) error {
	if db := a.job.Database; db != nil {
		if err := db.Clear(); err != nil {
			return err
		}
	}
	timed := a.job.Timed
	timed.Timeout = r.Timeout
	u, err := r.Measure(ctx, timed)
	if err != nil {
		return err
	}
	a.spent += u.Wall
	if u.TimedOut {
		a.result.Status, a.result.Seconds, a.result.PeakBytes = report.TimedOut, r.Timeout.Seconds(), u.PeakBytes
		return nil
	}
	if db := a.job.Database; db != nil {
		if a.result.DiskBytes, err = db.Keep(); err != nil {
			return err
		}
	}
	run := report.Run{Seconds: u.Wall.Seconds(), CPUSeconds: u.CPU.Seconds(), PeakBytes: u.PeakBytes}
	if run.Count, err = r.count(ctx, a, u); err != nil {
		return err
	}
	a.result.Add(run)
	return nil
}

// count returns the count of a run. A separate check is as slow as the run, so only the first has one.
func (r Runner) count(ctx context.Context, a *attempt, u measure.Usage) (int64, error) {
	if a.job.Check == nil {
		return a.job.Count(u)
	}
	if len(a.result.Runs) > 0 {
		return a.result.Runs[0].Count, nil
	}
	u, err := r.Measure(ctx, *a.job.Check)
	if err != nil {
		return 0, err
	}
	return a.job.Count(u)
}

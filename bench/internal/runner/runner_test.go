package runner

import (
	"context"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strings"
	"testing"
	"time"

	"example.com/trialdb/bench/internal/engine"
	"example.com/trialdb/bench/internal/measure"
	"example.com/trialdb/bench/internal/report"
	"example.com/trialdb/bench/internal/workload"
)

// scripted is an engine whose runs cost and print what the test says, over and over.
type scripted struct {
	name string
	runs []measure.Usage
	err  error
}

func (s scripted) About() report.Engine {
	return report.Engine{Name: s.name, Peer: s.name != workload.Trial}
}

func (s scripted) Jobs(context.Context, workload.Workload, workload.Input) ([]engine.Job, error) {
	return []engine.Job{{Timed: measure.Command{Path: s.name}}}, s.err
}

func prints(name, count string, seconds ...int) scripted {
	s := scripted{name: name}
	for _, n := range seconds {
		s.runs = append(s.runs, measure.Usage{Stdout: count, Wall: time.Duration(n) * time.Second, PeakBytes: int64(n) * 1e6})
	}
	return s
}

// runAll runs the workloads, each on a small generated input, up to three times within 10 s.
func runAll(t *testing.T, workloads []workload.Workload, engines ...scripted) []report.Workload {
	t.Helper()
	r := Runner{Inputs: t.TempDir(), Runs: 3, Budget: 10 * time.Second, Timeout: time.Minute, Progress: io.Discard}
	scripts, calls := map[string][]measure.Usage{}, map[string]int{}
	for _, e := range engines {
		r.Engines, scripts[e.name] = append(r.Engines, e), e.runs
	}
	r.Measure = func(_ context.Context, c measure.Command) (measure.Usage, error) {
		calls[c.Path]++
		return scripts[c.Path][(calls[c.Path]-1)%len(scripts[c.Path])], nil
	}
	model := workload.Suites(workload.Settings{Scale: 0.001})[0].Workloads[0]
	for i := range workloads {
		workloads[i].Data, workloads[i].Engines = model.Data, model.Engines
	}
	done, err := r.Suite(t.Context(), workload.Suite{Workloads: workloads})
	if err != nil {
		t.Fatal(err)
	}
	return done.Workloads
}

func TestMediansRatiosAndRepeats(t *testing.T) {
	w := runAll(t, []workload.Workload{{}},
		prints("trial", "7", 5, 1, 2), prints("duckdb", "7", 40), prints("souffle", "Ans\t7", 6, 10))[0]
	var got []string
	for _, r := range w.Results {
		got = append(got, fmt.Sprint(len(r.Runs), r.Seconds, r.Ratio))
	}
	if want := []string{"3 2 4", "1 40 0", "2 8 0"}; w.Count != 7 || !reflect.DeepEqual(got, want) {
		t.Errorf("count %d; runs, median and ratio are %q, want %q", w.Count, got, want)
	}
}

func TestDisagreementIsAFault(t *testing.T) {
	flaky := prints("trial", "7", 1, 1)
	flaky.runs[1].Stdout = "6"
	for _, c := range []struct {
		rows  int64
		trial scripted
		want  string
	}{
		{0, prints("trial", "8", 1), "8 from trial; 7 from sqlite"},
		{0, flaky, "7 from trial, sqlite; 6 from trial"},
		{9, prints("trial", "7", 1), "9 from the formula; 7 from trial, sqlite"},
	} {
		done := runAll(t, []workload.Workload{{Rows: c.rows, Goals: []workload.Goal{{}}}}, c.trial, prints("sqlite", "7", 2))
		faults := report.Report{Suites: []report.Suite{{Workloads: done}}}.Faults()
		if len(faults) != 1 || !strings.HasSuffix(faults[0], c.want) || done[0].Results[0].Ratio != 0 || done[0].Figures != nil {
			t.Errorf("want %q and no ratio; got %q in %+v", c.want, faults, done[0])
		}
	}
}

func TestEnginesThatDoNotFinish(t *testing.T) {
	w := runAll(t, []workload.Workload{{Goals: []workload.Goal{{Measure: workload.Speedup}}}},
		prints("trial", "7", 2),
		scripted{name: "souffle", runs: []measure.Usage{{TimedOut: true}}},
		scripted{name: "duckdb", err: engine.ErrCannot},
		scripted{name: "sqlite", err: errors.New("broken")},
		prints("plain", "no number", 1))[0]
	var got []report.Status
	for _, r := range w.Results {
		got = append(got, r.Status)
	}
	if want := []report.Status{report.OK, report.TimedOut, report.Cannot, report.Failed, report.Failed}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if f := w.Figures[0]; f.Value != 30 || !f.LowerBound {
		t.Errorf("a peer that timed out gives %+v, want at least 30", f)
	}
}

func TestGoals(t *testing.T) {
	done := runAll(t, []workload.Workload{{Name: "small"}, {Goals: []workload.Goal{
		{Measure: workload.Growth, Against: "small", Bound: 12},
		{Measure: workload.Speedup, Against: "sqlite", Bound: 2},
		{Measure: workload.Slowdown, Against: "sqlite", Bound: 0.4},
		{Measure: workload.MemoryShare, Against: "sqlite", Bound: 1},
		{Measure: workload.MemoryShare, Against: "souffle", Bound: 1},
		{Measure: workload.Megabytes, Bound: 100},
	}}}, prints("trial", "7", 1, 1, 1, 15), prints("sqlite", "7", 30))
	var got []string
	for _, f := range done[1].Figures {
		got = append(got, fmt.Sprint(f.Value, f.Goal.Met))
	}
	if want := []string{"15 false", "2 true", "0.5 false", "0.5 true", "15 true"}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

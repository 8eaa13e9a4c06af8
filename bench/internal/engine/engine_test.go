package engine

import (
	"errors"
	"io"
	"os"
	"strings"
	"testing"

	"example.com/trialdb/bench/internal/measure"
	"example.com/trialdb/bench/internal/report"
	"example.com/trialdb/bench/internal/workload"
)

func TestCount(t *testing.T) {
	for text, want := range map[string]int64{"42\n": 42, "0\r\n": 0, "Ans\t7\nheap\t9\n": 7, "heap\t9\n": -1, "": -1, "1\n2\n": -1} {
		got, err := Job{}.Count(measure.Usage{Stdout: text})
		if (err != nil) != (want < 0) || err == nil && got != want {
			t.Errorf("%q: got %d, %v", text, got, err)
		}
	}
	if got, _ := writing("", measure.Command{}, 1).Count(measure.Usage{Lines: 10}); got != 9 {
		t.Errorf("10 lines with a header count as %d rows", got)
	}
}

// anyProgram stands for an engine whose commands are made and never run.
func anyProgram(t *testing.T) program {
	t.Helper()
	p, err := findProgram(os.Args[0], report.Engine{Name: "engine"}, Options{Threads: 3, Work: t.TempDir(), Progress: io.Discard})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestSQLScripts(t *testing.T) {
	w := workload.Workload{Query: workload.Query{SQL: workload.SQLiteOnly + "EXTRA;\nSELECT 1", Indexes: []string{"edge(o, s)"}}}
	in := workload.Input{Integers: true, Tables: []workload.Table{{Name: "edge", Path: "it's/edge.facts", Columns: 2}}}
	for d, wants := range map[dialect][]string{
		duckDB{}: {"threads = 3", `"edge"(s INTEGER, o INTEGER)`, "'it''s/edge.facts'", "\n-- sqlite: EXTRA"},
		sqlite{}: {"threads = 3", `.import "it's/edge.facts" "edge"`, "ON edge(o, s);", "\nEXTRA"},
	} {
		e := sqlEngine{anyProgram(t), d}
		jobs, err := e.Jobs(t.Context(), w, in)
		if err != nil {
			t.Fatal(err)
		}
		script, err := os.ReadFile(jobs[0].Timed.Stdin)
		for _, want := range wants {
			if err != nil || !strings.Contains(string(script), want) {
				t.Errorf("no %q (error %v) in\n%s", want, err, script)
			}
		}
		if _, err := e.Jobs(t.Context(), workload.Workload{}, in); !errors.Is(err, ErrCannot) {
			t.Errorf("without SQL: %v", err)
		}
	}
}

func TestPlainRunsOnlyTheSpellingsItCan(t *testing.T) {
	w := workload.Workload{Query: workload.Query{Spellings: []workload.Spelling{{Name: "a"}, {Name: "b", SkipPlain: true}}}}
	jobs, err := trial{anyProgram(t), true}.Jobs(t.Context(), w, workload.Input{Dir: "facts"})
	if err != nil || len(jobs) != 1 || !strings.HasSuffix(strings.Join(jobs[0].Timed.Args, " "), "-F facts --plain -j 3") {
		t.Errorf("got %+v, %v", jobs, err)
	}
}

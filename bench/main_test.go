package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/trialdb/bench/internal/measure"
	"example.com/trialdb/bench/internal/report"
)

const answerVariable = "BENCH_TEST_ANSWER"

// TestMain lets the test binary stand in for an engine that always gives one answer.
func TestMain(m *testing.M) {
	measure.ServeLauncher()
	if answer := os.Getenv(answerVariable); answer != "" {
		_, _ = os.Stdout.WriteString(answer)
		return
	}
	os.Exit(m.Run())
}

func bench(t *testing.T, args ...string) (code int, stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	code = run(t.Context(), args, &out, &errs)
	return code, out.String(), errs.String()
}

func TestEverySpellingOfEveryWorkloadAgrees(t *testing.T) {
	dir := t.TempDir()
	results := filepath.Join(dir, "results.json")
	code, _, stderr := bench(t, "-suite", "all", "-scale", "0.003", "-large", "-runs", "1", "-engines", "trial,plain",
		"-data", filepath.Join(dir, "absent"), "-json", results)
	if code != 0 {
		t.Fatalf("exit code %d\n%s", code, stderr)
	}
	var r report.Report
	content, err := os.ReadFile(results)
	if err != nil || json.Unmarshal(content, &r) != nil || len(r.Suites) == 0 {
		t.Fatalf("error %v in\n%s", err, content)
	}
	for _, s := range r.Suites {
		for _, w := range s.Workloads {
			if w.Count == 0 && !strings.Contains(w.Skipped, "-data names the folder") {
				t.Errorf("%s found no rows: %+v", w.Name, w)
			}
		}
	}
}

func TestWithoutPeersTrialRunsAloneAndAWrongCountFails(t *testing.T) {
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", t.TempDir())
	// A grid of 3 by 3 has 27 pairs in its closure.
	for answer, want := range map[string]int{"27": 0, "28": exitFailed} {
		t.Setenv(answerVariable, answer)
		code, stdout, stderr := bench(t, "-workload", "closure-grid", "-scale", "0.001", "-runs", "1", "-trial", self)
		if code != want || strings.Contains(stdout, "DISAGREE") != (want != 0) || !strings.Contains(stderr, "trial runs alone") {
			t.Errorf("answer %s: exit code %d\n%s%s", answer, code, stdout, stderr)
		}
	}
}

func TestWrongFlagsAreNamed(t *testing.T) {
	for args, want := range map[string]string{
		"-suite cor":             `unknown suite "cor"; there are quick, reach, core`,
		"-engines oracle":        `unknown engine "oracle"`,
		"-workload nothing":      `matches "nothing"`,
		"-scale NaN":             "-scale must be",
		"-runs 0":                "must be above 0",
		"-fast":                  "-h lists the flags",
		"core":                   `unexpected argument "core"`,
		"-edges absent.tsv":      "absent.tsv",
		"-svg absent/chart.svg":  "cannot write absent/chart.svg",
		"-souffle ./not-souffle": "name its program with -souffle",
	} {
		if code, _, stderr := bench(t, strings.Fields(args)...); code != exitUsage || !strings.Contains(stderr, want) {
			t.Errorf("%s: exit code %d, %s", args, code, stderr)
		}
	}
}

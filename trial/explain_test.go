package trial_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"example.com/trialdb/trial"
)

func TestAnalyzeCountsTheRowsOfEveryLanguage(t *testing.T) {
	for i, c := range readCases(t) {
		if c.Error != "" || i%4 != 0 {
			continue
		}
		db, q := memoryDB(t, c.inputs()...), must(trial.Parse(c.Lang, c.Query))(t)
		want := must(must(db.Query(t.Context(), q, c.ends()...))(t).Count())(t)
		x := must(db.Analyze(t.Context(), q, c.ends()...))(t)
		if x.State != "done" || x.Rows != want {
			t.Errorf("%s: want %d rows in\n%s", c.Name, want, x)
		}
	}
}

func TestAnalyzeShowsHowFarItGotAtATimeLimit(t *testing.T) {
	q := must(trial.Parse(trial.Datalog, "n(0). n(x + 1) :- n(x)."))(t)
	// A busy machine may not get as far as the first round in a short time.
	for limit := 20 * time.Millisecond; limit < time.Minute; limit *= 2 {
		ctx, cancel := context.WithTimeout(t.Context(), limit)
		x, err := trial.OpenMemory().Analyze(ctx, q)
		if cancel(); !errors.Is(err, context.DeadlineExceeded) {
			t.Fatalf("got %v", err)
		}
		if x == nil || x.Rounds < 2 {
			continue
		}
		rule := x.Strata[0].Rules[1]
		if x.State != "stopped" || rule.State != "stopped" || rule.Rows < rule.Rounds-1 || !strings.Contains(rule.Plan, "new n(x)") {
			t.Errorf("got\n%s", x)
		}
		return
	}
	t.Error("no round ran")
}

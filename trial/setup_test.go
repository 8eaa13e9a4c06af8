package trial_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"example.com/trialdb/trial"
)

// must ends the test if a call failed, as in must(trial.Open(dir))(t).
func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func textInput(name, text string, options ...trial.InputOption) trial.Input {
	return trial.Reader(name, strings.NewReader(text), options...)
}

func closeAtEnd(t *testing.T, db *trial.DB) *trial.DB {
	t.Cleanup(func() {
		if err := db.Close(); err != nil {
			t.Error(err)
		}
	})
	return db
}

func openDB(t *testing.T, dir string, options ...trial.OpenOption) *trial.DB {
	t.Helper()
	return closeAtEnd(t, must(trial.Open(dir, options...))(t))
}

func memoryDB(t *testing.T, inputs ...trial.Input) *trial.DB {
	t.Helper()
	db := closeAtEnd(t, trial.OpenMemory())
	must(db.Load(t.Context(), inputs...))(t)
	return db
}

func query(t *testing.T, db *trial.DB, text string, options ...trial.QueryOption) *trial.Rows {
	t.Helper()
	rows := must(db.Query(t.Context(), must(trial.Parse(trial.Detect, text))(t), options...))(t)
	t.Cleanup(rows.Close)
	return rows
}

// answer returns a query's rows, sorted, as in `["a" 1] ["b" 2]`.
func answer(t *testing.T, db *trial.DB, text string, options ...trial.QueryOption) string {
	t.Helper()
	var lines []string
	for row, err := range query(t, db, text, options...).All() {
		lines = append(lines, fmt.Sprint(must(row, err)(t)))
	}
	slices.Sort(lines)
	return strings.Join(lines, " ")
}

// chain is the relation edge, with the rows (0, 1) to (n-1, n).
func chain(n int) trial.Input {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, "%d\t%d\n", i, i+1)
	}
	return textInput("edge.facts", text.String())
}

const closure = `path(x, y) :- edge(x, y). path(x, z) :- path(x, y), edge(y, z). `

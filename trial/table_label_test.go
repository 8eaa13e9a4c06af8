package trial_test

import (
	"errors"
	"strings"
	"testing"

	"example.com/trialdb/trial"
)

func TestAPathOverATableIsMetWithAQueryThatWorks(t *testing.T) {
	for _, withGraph := range []bool{false, true} {
		db := memoryDB(t, textInput("road.tsv", "a\tb\nb\tc\n"))
		if withGraph {
			must(db.Load(t.Context(), textInput("g.nt", "<a:s> <a:p> <a:o> .\n")))(t)
		}
		for _, text := range []string{"road+", "road/road", "?- (x, road+, y).", "?- (x, road, y)."} {
			var fault *trial.SyntaxError
			if withGraph {
				fault = query(t, db, text).Warnings()[0]
			} else if _, err := db.Query(t.Context(), must(trial.Parse(trial.Detect, text))(t)); !errors.As(err, &fault) {
				t.Fatalf("%s: got %v, want a syntax error", text, err)
			}
			_, suggested, _ := strings.Cut(fault.Mend, "\n")
			if got, want := answer(t, db, suggested), `["a" "b"] ["a" "c"] ["b" "c"]`; got != want {
				t.Errorf("%s: %v\nleads to %s, want %s", text, fault, got, want)
			}
		}
	}
}

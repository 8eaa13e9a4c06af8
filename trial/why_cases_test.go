package trial_test

import (
	"flag"
	"slices"
	"strings"
	"testing"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial"
)

var caseStride = flag.Int("why-every", 41, "prove rows of every nth case")

// proveSome proves the first, middle and last rows of an answer.
func proveSome(t *testing.T, db *trial.DB, q *trial.Query, options ...trial.QueryOption) {
	t.Helper()
	rows := must(db.Query(t.Context(), q, options...))(t)
	var all [][]rdf.Term
	for row, err := range rows.All() {
		all = append(all, slices.Clone(must(row, err)(t)))
	}
	for at := 0; at < len(all); at += max(1, (len(all)-1)/2) {
		proof, err := db.Why(t.Context(), q, all[at], options...)
		if err != nil {
			t.Fatalf("%v: %v\nin:\n%s", all[at], err, q)
		}
		steps := proof.Steps()
		if !slices.Equal(steps[0].Row, all[at]) {
			t.Errorf("the proof of %v is about %v\nin:\n%s", all[at], steps[0].Row, q)
		}
		for _, step := range steps {
			if strings.ContainsAny(step.Relation+step.Rule, "\n\x00") {
				t.Errorf("a step has a made-up name: %+v\nin:\n%s", step, q)
			}
		}
	}
}

func TestAnswersOfTheCasesHaveProofs(t *testing.T) {
	for i, c := range readCases(t) {
		if c.Error != "" || i%*caseStride != 0 {
			continue
		}
		t.Run(c.Name, func(t *testing.T) {
			db, q := memoryDB(t, c.inputs()...), must(trial.Parse(c.Lang, c.Query))(t)
			proveSome(t, db, q, c.ends()...)
			proveSome(t, db, q, append(c.ends(), trial.Plain())...)
		})
	}
}

func TestANegationIsSaidOnceAndKeepsItsRow(t *testing.T) {
	db, q := memoryDB(t, tableInput("E", [][]string{{"a", "p", "b"}})), must(trial.Parse(trial.Algebra, "E minus select[1=b](E)"))(t)
	proof := must(db.WhyText(t.Context(), q, []string{"a", "p", "b"}))(t)
	var text strings.Builder
	if must(0, proof.Write(&text, trial.Text))(t); !strings.HasSuffix(text.String(), `└─ ("a", "p", "b") not in select[1=b](E)  no match`+"\n") {
		t.Errorf("got\n%s", &text)
	}
	if last := proof.Steps()[2]; last.Relation != "select[1=b](E)" || len(last.Row) != 3 {
		t.Errorf("got %+v", last)
	}
}

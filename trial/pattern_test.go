package trial_test

import (
	"errors"
	"strings"
	"testing"

	"example.com/trialdb/trial"
)

func TestNSPARQLIsDetected(t *testing.T) {
	db := memoryDB(t, textInput("E.tsv", "a\tp\tb\nc\tp\tb\na\tq\td\n"))
	for text, want := range map[string]string{
		`(?x, p, b) DIFF (?x, q, d)`:                          `["c"]`,
		`(?x, p, b) DIFF (?z, q, d)`:                          ``,
		`(?x, p, b) MINUS (?z, q, d)`:                         `["a"] ["c"]`,
		`(?x, p, b) DIFF ((?z, q, d) FILTER (?z = ?x))`:       `["a"] ["c"]`,
		`(?x, p, b) NOT-EXISTS ((?z, q, d) FILTER (?z = ?x))`: `["c"]`,
		`select ?y (?x, p, ?y)`:                               `["b"]`,
		`(?x, p, b) OPT (?x, q, ?y)`:                          `["a" "d"] ["c" ]`,
		`(a, p/^p, c)`:                                        `[]`,
	} {
		if lang := must(trial.Parse(trial.Detect, text))(t).Language(); lang != trial.NSPARQL {
			t.Errorf("%s is read as %s", text, lang)
		} else if got := answer(t, db, text); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestErrorsNameTheLanguageOfAPattern(t *testing.T) {
	for text, language := range map[string]string{
		`(?x, p+, ?y) AND (?y, q)`:                  "nSPARQL",
		`(?x, next::p/, ?y)`:                        "nSPARQL",
		`SELECT ?x ((?x, p, ?y) UNION (?x, q, ?y)`:  "nSPARQL",
		`(a, p, ?y) MINUS (?y, q ?z)`:               "nSPARQL",
		`(?x, p, ?y) FILTER (?x == a)`:              "nSPARQL",
		`Ans(?x) :- (?x, p+, ?y), (?y, q*, ?z), E(`: "Datalog",
	} {
		_, err := trial.Parse(trial.Detect, text)
		if !errors.Is(err, trial.ErrInvalid) || !strings.Contains(err.Error(), "(read as "+language+")") || !strings.Contains(err.Error(), "^") {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

func TestAPatternWithoutAGraphListsTheRelations(t *testing.T) {
	db := memoryDB(t, textInput("routes.tsv", "a\tp\tb\n"))
	q := must(trial.Parse(trial.NSPARQL, `(?x, p, ?y)`))(t)
	if _, err := db.Query(t.Context(), q); err == nil || !strings.Contains(err.Error(), "routes") {
		t.Errorf("got %v", err)
	}
	if got := answer(t, db, q.String(), trial.Graph("routes")); got != `["a" "b"]` {
		t.Errorf("got %s", got)
	}
}

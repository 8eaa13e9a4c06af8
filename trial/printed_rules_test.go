package trial_test

import (
	"fmt"
	"slices"
	"testing"

	"example.com/trialdb/trial"
)

func agesDB(t *testing.T) *trial.DB {
	t.Helper()
	return memoryDB(t, textInput("ages.ttl", `@prefix : <urn:> . :a :age 3; :p :b . :b :age 7; :p :c . :c :age 5 .`))
}

func TestAGoalHasTheOrderOfItsRelation(t *testing.T) {
	const sorted = `.keep A(by(2, 3 desc, 1)) A(x, "k", a) :- :age(x, a). `
	db := agesDB(t)
	parse := func(text string) *trial.Query { return must(trial.Parse(trial.Datalog, text))(t) }
	for goal, want := range map[string]string{
		`?- A(u, k, v).`:   `[[<urn:b> "k" 7] [<urn:c> "k" 5] [<urn:a> "k" 3]]`,
		`?- A(u, "k", v).`: `[[<urn:b> 7] [<urn:c> 5] [<urn:a> 3]]`,
		`?- A(_, "k", v).`: `[[7] [5] [3]]`,
	} {
		for _, options := range [][]trial.QueryOption{nil, {trial.Plain()}} {
			own := outcomeOf(t, db, parse(sorted+goal), options...)
			given := outcomeOf(t, db, parse(goal), append(options, trial.Rules(parse(sorted)))...)
			if fmt.Sprint(own.rows) != want || !slices.Equal(given.rows, own.rows) {
				t.Errorf("%s gives %v, and %v over given rules; want %s", goal, own.rows, given.rows, want)
			}
		}
	}
}

func TestExplainedRulesRunWithNoWarning(t *testing.T) {
	db := agesDB(t)
	for _, text := range []string{
		`SELECT (COUNT(*) AS ?n) (SUM(2) AS ?s) (GROUP_CONCAT(?a; separator="--") AS ?all) { ?x :age ?a }`,
		`CONSTRUCT { ?x :r [ :s ?y ] } { ?x :p ?y }`,
		`CONSTRUCT { ?blank1 :r [ :s ?copy1 ] } { { ?blank1 :p ?copy1 } UNION { ?blank1 :p ?copy1; :age [] } }`,
	} {
		q := must(trial.Parse(trial.SPARQL, text))(t)
		rules := must(db.Explain(t.Context(), q))(t).Rules
		got, want := outcomeOf(t, db, must(trial.Parse(trial.Datalog, rules))(t)), outcomeOf(t, db, q)
		if len(got.warnings) > 0 || len(got.rows) != len(want.rows) || len(got.rows) == 0 {
			t.Errorf("%s\ngives %v with %v, want %v", rules, got.rows, got.warnings, want.rows)
		}
	}
}

func TestPrintedQueriesKeepAStandardPrefixThatTheDataRedefines(t *testing.T) {
	const owl = "http://www.w3.org/2002/07/owl#"
	db := memoryDB(t, textInput("other.ttl", `@prefix owl: <urn:other:> . <urn:a> owl:p <urn:a> . <urn:b> <`+owl+`p> <urn:b> .`))
	q := must(trial.Parse(trial.Path, `PREFIX owl: <`+owl+`> next::owl:p/self`))(t)
	texts := []string{must(db.Explain(t.Context(), q))(t).Rules}
	for _, as := range []trial.Language{trial.Datalog, trial.Algebra, trial.NSPARQL, trial.SPARQL} {
		texts = append(texts, must(db.Translate(t.Context(), q, as))(t).Text)
	}
	for _, text := range texts {
		if got := algebraRows(t, db, trial.Detect, text, 2); !slices.Equal(got, []string{"[<urn:b> <urn:b>]"}) {
			t.Errorf("%s\ngives %v", text, got)
		}
	}
}

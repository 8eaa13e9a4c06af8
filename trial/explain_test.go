package trial_test

import (
	"context"
	"errors"
	"regexp"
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

func TestEveryRelationOfAPatternHasAComment(t *testing.T) {
	db := memoryDB(t, textInput("data.trig", "@prefix : <urn:> . :a :p :b . :g { :a :p :b }"))
	for _, text := range []string{
		"SELECT ?x (SUM(?y) AS ?n) { ?x :p ?c OPTIONAL { ?c :p+ ?d } { ?x :p ?y } UNION { ?x :q ?y } MINUS { ?x :p ?d } } GROUP BY ?x",
		"SELECT * FROM :g { VALUES ?x { :a :b } ?x :p ?y OPTIONAL { ?y :p ?z . ?z :p ?w } BIND (EXISTS { ?w :p ?v . ?v :p ?x } AS ?e) }",
		"SELECT * { GRAPH ?g { :a :p* ?x { SELECT ?x { ?x :p ?y } ORDER BY ?y LIMIT 2 } } { SELECT DISTINCT ?x { ?x ?q ?z } } FILTER (?x IN (:a, :b)) }",
		"SELECT * { ?a :p ?x . ?b :q ?y FILTER (?x = ?y) }",
	} {
		rules := must(db.Explain(t.Context(), must(trial.Parse(trial.SPARQL, text))(t)))(t).Rules
		for _, head := range regexp.MustCompile(`(?m)^([a-z]\w*)\(`).FindAllStringSubmatch(rules, -1) {
			if !strings.Contains(rules, "// "+head[1]+": ") {
				t.Errorf("%s has no comment in\n%s", head[1], rules)
			}
		}
	}
}

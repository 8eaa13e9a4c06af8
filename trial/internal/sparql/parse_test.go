package sparql

import (
	"errors"
	"strings"
	"testing"

	"example.com/trialdb/rdf/scan"
	"example.com/trialdb/trial/internal/sparql/pattern"
)

func parse(text string) (*Query, error) {
	return Parse(&scan.Source{Name: "q", Text: text}, map[string]string{"": "urn:"}, "")
}

// place takes out of a text the § that marks where a message belongs, and returns its column.
func place(marked string) (text string, column int) {
	before, after, _ := strings.Cut(marked, "§")
	return before + after, len(before) + 1
}

func TestRefusalsGiveThePlaceAndTheCause(t *testing.T) {
	for marked, want := range map[string]string{
		`§INSERT DATA { :a :p :b }`:                             "INSERT starts a SPARQL update",
		`PREFIX a: <urn:> §drop all`:                            "DROP starts a SPARQL update",
		`ASK { §SERVICE SILENT :s { ?x ?p ?y } }`:               "SERVICE is not supported",
		`SELECT ?x§, ?y {}`:                                     "only spaces",
		`SELECT §COUNT(*) {}`:                                   "(COUNT(*) AS ?n)",
		`SELECT (?x + 1§) {}`:                                   "name the value",
		`SELECT §?y { ?x :p ?y } GROUP BY ?x`:                   "SAMPLE(?y)",
		`SELECT (§?y + COUNT(*) AS ?n) { ?x :p ?y }`:            "not one of their keys",
		`SELECT §* { ?x :p ?y } GROUP BY ?x`:                    "SELECT * cannot go with groups",
		`SELECT (1 AS §?x) { ?x :p ?y }`:                        "?x is already in use",
		`SELECT (1 AS §?x) {} VALUES ?x { 1 }`:                  "?x is already in use",
		`SELECT ?x { ?x :p ?y } GROUP BY (1 AS §?x)`:            "?x is already in use",
		`ASK { OPTIONAL { ?x :p ?y } BIND(1 AS §?y) }`:          "?y is already in use",
		`ASK { ?x :p ?y FILTER(§COUNT(*) > 1) }`:                "cannot stand here",
		`SELECT (SUM(§COUNT(*)) AS ?n) {}`:                      "cannot stand here",
		`ASK { _:b :p 1 OPTIONAL { §_:b :q 2 } }`:               "another basic graph pattern",
		`ASK { _:b :p 1 FILTER EXISTS { §_:b :q 2 } }`:          "another basic graph pattern",
		`ASK { ?x :p ?y §?y :p ?z }`:                            "a dot parts it",
		`ASK { ?x :p ?y §UNION { ?x :q ?y } }`:                  "braces around each side",
		`ASK { ?x :p ?y §NOT EXISTS {} }`:                       "write FILTER",
		`ASK { ?x :p ?y §LIMIT 1 }`:                             "after the closing brace",
		`ASK { ?x :p ?y . §SELECT * {} }`:                       "braces of its own",
		`ASK { ?x :p ?y§`:                                       "still open",
		`ASK { ?x §knows ?y }`:                                  `"knows" for a string`,
		`ASK { ?x §"p"@en ?y }`:                                 "plain string",
		`ASK { ?x :p/§?q ?y }`:                                  "cannot be part of a path",
		`ASK { ?x :p§{2} ?y }`:                                  "no counted repetition",
		`ASK { ?x !(:p§/:q) ?y }`:                               "only predicates",
		`ASK { VALUES (?x ?y) { (1 2) §(3) } }`:                 "UNDEF",
		`ASK { VALUES (?x §?x) {} }`:                            "twice",
		`ASK { SELECT * §FROM :g {} }`:                          "subquery cannot have FROM",
		`ASK {} §FILTER(true)`:                                  "inside the braces",
		`SELECT * {} LIMIT 1 §ORDER BY ?x`:                      "in the order",
		`SELECT * {} LIMIT §-1`:                                 "a number of rows",
		`SELECT * {} ORDER BY ?x DESC §LIMIT 1`:                 "DESC(?x)",
		`CONSTRUCT { ?x :p§/:q ?y } {}`:                         "cannot hold a path",
		`CONSTRUCT { ?x §"p" ?y } {}`:                           "predicates are IRIs",
		`CONSTRUCT WHERE { ?x :p ?y §FILTER(true) }`:            "only triples",
		`ASK { ?x :p §\u0022a" }`:                               "expected a variable or a term",
		`ASK { ?x :p ?y FILTER(?y = "§\uD800") . ?x \u0061 1 }`: "not a Unicode character",
	} {
		text, column := place(marked)
		_, err := parse(text)
		if e, ok := errors.AsType[*scan.Error](err); !ok || e.Column != column || !strings.Contains(e.Cause+e.Mend, want) {
			t.Errorf("%s\ngot %v\nwant %q at column %d", text, err, want, column)
		}
	}
}

func TestLikelyMistakesGetOneWarning(t *testing.T) {
	for marked, want := range map[string]string{
		`SELECT §?title { ?x :p ?name } ORDER BY ?title`:                           "always unbound",
		`ASK { ?x :p ?age FILTER(§?agee > 1) }`:                                    "always unbound",
		`SELECT (SUM(§?m) AS ?s) { ?x :p ?n }`:                                     "always unbound",
		`CONSTRUCT { ?x :p §?z } { ?x :p ?y }`:                                     "always unbound",
		`SELECT (COUNT(*) AS ?n) { ?x :p ?y } HAVING (§?n > 1)`:                    "before SELECT gives ?n",
		`SELECT ?x (COUNT(*) AS ?n) { ?x ?p [] } GROUP BY ?x ORDER BY ?n`:          "",
		`SELECT ?g ?v ?b { FILTER(?b) GRAPH ?g {} BIND(1 AS ?b) } VALUES ?v { 1 }`: "",
	} {
		text, column := place(marked)
		q, err := parse(text)
		switch {
		case err != nil:
			t.Error(err)
		case want == "" && len(q.Warnings) == 0:
		case len(q.Warnings) != 1 || q.Warnings[0].Column != column || !strings.Contains(q.Warnings[0].Cause, want):
			t.Errorf("%s\ngot %v\nwant %q at column %d", text, q.Warnings, want, column)
		}
	}
}

func TestDeepNestingIsRefused(t *testing.T) {
	for start, level := range map[string]string{
		"ASK":             "{",
		"ASK { ?x :p":     "[ :p ",
		"ASK { ?x a":      "(",
		"ASK { ?x":        "^(",
		"ASK { FILTER":    "(",
		"ASK { ?x ?p ?y":  " FILTER EXISTS {",
		"ASK {":           "SELECT * {",
		"ASK { ?x :q ?y":  " OPTIONAL {}",
		"ASK { ?x next::": "[next::",
		"CONSTRUCT {":     "(",
	} {
		if _, err := parse(start + strings.Repeat(level, 100*scan.MaxDepth)); !errors.Is(err, scan.ErrLimit) {
			t.Errorf("%s%s...: got %v, want the limit", start, level, err)
		}
	}
}

func TestARepeatedAggregateIsComputedOnce(t *testing.T) {
	q, err := parse(`SELECT (SUM(?y + 1) AS ?n) { ?x :p ?y } HAVING (SUM(?y + 1) > 1) ORDER BY SUM(?y + 2) SUM(RAND()) SUM(RAND())`)
	if err != nil {
		t.Fatal(err)
	}
	extend, _ := q.Solutions.Pattern.(*pattern.Extend)
	filter, _ := extend.Pattern.(*pattern.Filter)
	if group, _ := filter.Pattern.(*pattern.Group); len(group.Aggregates) != 4 {
		t.Errorf("got %d aggregates, want 4", len(group.Aggregates))
	}
}

package tarski_test

import (
	"fmt"
	"strings"
	"testing"
)

func TestPatternsBecomeReadablePaths(t *testing.T) {
	adom := func(v string) string {
		return strings.ReplaceAll("((?V, ?Va, ?Vb) UNION (?Va, ?V, ?Vb) UNION (?Va, ?Vb, ?V))", "V", v)
	}
	for _, c := range []struct{ text, want, warning string }{
		{"SELECT ?x ?y " + adom("x") + " AND " + adom("y") + " FILTER (?x = ?y)", "self", "compares values"},
		{"SELECT ?x ?y " + adom("x") + " AND " + adom("y") + " DIFF (?x, ?y, :c)", "~edge:::c", ""},
		{"SELECT ?x ?y (?x, ?z, ?y) AND (?z, ?w, :c)", "next::[next/self:::c]", ""},
		{"(?x, eq(:a+), ?y) NOT-EXISTS (?y, :b, ?x)", "eq((next:::a)+) - next^-1:::b", ""},
		{"SELECT ?y ?x { ?x :a ?y }", "next^-1:::a", ""},
		{"SELECT ?x ?y { ?x :a/:b* ?y }", "next:::a/(next:::b)*", "more than once"},
		{"SELECT ?x ?y { ?x :b* ?y }", "self::[next | next^-1]/(next:::b)*", ""},
		{"SELECT ?x ?y { ?x :a ?y MINUS { ?u :b ?v } }", "next:::a", ""},
		{"SELECT ?x ?y { ?x :a ?y DIFF { ?u :b ?v } }", "self::[not all/next^-1:::b]/next:::a", ""},
		{"SELECT ?x ?y { ?x :a ?y FILTER (?y != :c) } ORDER BY ?x", "next:::a/self::[not self:::c]", "no order"},
		{"SELECT DISTINCT ?x ?y { ?x :a ?y OPTIONAL { ?y :b ?z } FILTER (!bound(?z)) }", "next:::a/self::[not next:::b]", ""},
		{"SELECT DISTINCT ?x ?y { ?x :a ?m ; :c ?y . ?m :b ?y ; :d [ :e 1 ] }", "next:::c & next:::a/self::[next:::d/next:::e/self::1]/next:::b", ""},
		{"SELECT ?x ?y { VALUES (?x ?y) { (:c :c) } MINUS { VALUES ?x { :c } } }", "self::[not self:::c]/self:::c", ""},
		{"SELECT DISTINCT ?x ?y { :c :a* ?y BIND (:c AS ?x) }", "self:::c/(next:::a)* | (self:::c - self)", ""},
	} {
		got, warnings, err := toPath(t, c.text)
		if err != nil || body(got) != c.want {
			t.Errorf("%s:\ngot  %s, %v\nwant %s", c.text, body(got), err, c.want)
		}
		if c.warning == "" && len(warnings) > 0 || c.warning != "" && (len(warnings) != 1 || !strings.Contains(warnings[0].Cause, c.warning)) {
			t.Errorf("%s: got the warnings %v, want %q", c.text, warnings, c.warning)
		}
	}
}

func TestPatternsThatNoPathSays(t *testing.T) {
	for _, c := range []struct{ where, at, cause string }{
		{"?x :a ?u, ?v . ?u :a ?v, ?y . ?v :a ?y", "?u,", "three or more"},
		{"?x ?p ?y . ?p :a ?y", "?p ?y", "three or more"},
		{"?x ?x ?y", "?x ?x ?y", "repeats a variable"},
		{"?x :a ?z . ?z :a ?y MINUS { ?x ?z ?y }", "?x ?z ?y", "negation relates"},
		{"?x :a ?z OPTIONAL { ?z :b ?y }", "?y }", "may be unbound"},
		{"?x :a ?y FILTER (?y < 3)", "< 3", "cannot say <"},
		{"?y :a ?z VALUES ?x { :c }", "?y :a", "not in the graph"},
		{"GRAPH ?g { ?x :a ?y }", "?g", "one graph"},
		{"{ SELECT * { ?x :a ?y } LIMIT 1 }", "?x :a", "LIMIT"},
		{"{ SELECT ?x (COUNT(*) AS ?y) { ?x :a ?z } GROUP BY ?x }", "COUNT", "aggregates"},
	} {
		text := "SELECT ?x ?y { " + c.where + " }"
		_, _, err := toPath(t, text)
		wantRefusal(t, text, err, len("SELECT ?x ?y { ")+strings.Index(c.where, c.at)+1, c.cause)
	}
}

func TestAPathThatWouldNestTooDeepIsRefused(t *testing.T) {
	text := "SELECT ?x ?v0 { ?x :a ?v0 "
	for i := range 600 {
		text += fmt.Sprintf("FILTER NOT EXISTS { ?v%d :a ?v%d ", i, i+1)
	}
	_, _, err := toPath(t, text+strings.Repeat("}", 601))
	wantRefusal(t, text, err, 0, "limit of 1,000 levels")
}

package tarski_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"example.com/trialdb/rdf/scan"
)

// body returns a translation on one line, without its prologue.
func body(text string) string {
	return strings.Join(strings.Fields(strings.TrimPrefix(text, "PREFIX : <urn:x:>\n")), " ")
}

func TestPathsBecomeReadableSPARQL(t *testing.T) {
	for text, want := range map[string]string{
		`:a/^:b - :c`:             `?from :a ?v1 . ?to :b ?v1 . FILTER NOT EXISTS { ?from :c ?to }`,
		`edge:::a & node`:         `?from ?to :a . ?v1 ?from ?to .`,
		`road`:                    `?from ?p1 ?to . FILTER (sameTerm(?p1, "road"))`,
		`:a - self`:               `?from :a ?to . FILTER (!sameTerm(?from, ?to))`,
		`self:::c/:a{1,3}`:        `:c :a ?v1 . ?v1 :a? ?v2 . ?v2 :a? ?to . BIND (:c AS ?from)`,
		`:a{1,2}/self:::c`:        `?v1 :a :c . ?from :a? ?v1 . BIND (:c AS ?to)`,
		`:a{4}`:                   `{ SELECT DISTINCT ?from ?v3 { ?from :a ?v1 . ?v1 :a ?v2 . ?v2 :a ?v3 } } ?v3 :a ?to .`,
		`next::[:a or not :b]`:    `?from ?p1 ?to . FILTER (EXISTS { ?p1 :a ?v2 } || NOT EXISTS { ?p1 :b ?v3 })`,
		`[:a]`:                    `{ SELECT DISTINCT ?from { ?from :a ?v1 } } BIND (?from AS ?to)`,
		`:c & ~:a & rres(:a, :b)`: `?from :c ?to . FILTER NOT EXISTS { ?from :a ?to } FILTER NOT EXISTS { ?to :b ?v1 . FILTER NOT EXISTS { ?from :a ?v1 } }`,
	} {
		got, err := toSPARQL(t, text)
		if want = "SELECT DISTINCT ?from ?to WHERE { " + want + " }"; err != nil || body(got) != want {
			t.Errorf("%s:\ngot  %s, %v\nwant %s", text, body(got), err, want)
		}
	}
}

func wantRefusal(t *testing.T, text string, err error, column int, cause string) {
	t.Helper()
	if e, ok := errors.AsType[*scan.Error](err); !ok || e.Column != column || !strings.Contains(e.Cause, cause) || e.Limit != strings.Contains(cause, "limit") {
		t.Errorf("%.80s: got %v, want %q at column %d", text, err, cause, column)
	}
}

func TestPathsThatSPARQLCannotSay(t *testing.T) {
	for _, c := range []struct {
		text   string
		column int
		cause  string
	}{
		{`a/b*`, 4, "no upper bound"},
		{`next::[not a{2,}]`, 13, "no upper bound"},
		{`a/neq(b)`, 3, "rho"},
		{`[a = b]`, 4, "rho"},
		{`((a/b){100}){51}`, 13, "limit of 10000"},
		{`a{6000} | b{6000}`, 12, "limit of 10000"},
		{"b | " + strings.Repeat("(", 400) + "a" + strings.Repeat("/a/a/a | b)", 400), 3, "limit of 1,000 levels"},
	} {
		_, err := toSPARQL(t, c.text)
		wantRefusal(t, c.text, err, c.column, c.cause)
	}
}

func TestSizeIsLinearBothWays(t *testing.T) {
	for _, layer := range []string{
		"(%s)?", "~(:a/%s)", "(:a/%s | :b)", "(:a - %s)", "(%s & :a)/:b", "edge::[not %s or :a]", "[%s]/:a", "rres(%s, :a)", "lres(%s, :a)", "^(s/%s)", "(self:::a | %s)",
	} {
		sizes := func(depth int) (there, back int) {
			text := ":z"
			for range depth {
				text = fmt.Sprintf(layer, text)
			}
			query, err := toSPARQL(t, text)
			if err != nil {
				t.Fatal(layer, err)
			}
			route, _, err := toPath(t, query)
			if err != nil {
				t.Fatal(layer, err)
			}
			if strings.Count(query, ":z") != 1 || strings.Count(route, ":z") != 1 {
				t.Errorf("%s: the innermost step is not written once", layer)
			}
			return len(query), len(route)
		}
		there, back := sizes(50)
		// Indentation and the digits of variables account for what is over two.
		if thereTwice, backTwice := sizes(100); thereTwice > there*5/2 || backTwice > back*5/2 {
			t.Errorf("%s: twice the depth takes %d to %d bytes, and back %d to %d", layer, there, thereTwice, back, backTwice)
		}
	}
}

func TestTheLongestRepetitionStaysWithinTheLimitOnNesting(t *testing.T) {
	query, err := toSPARQL(t, ":a{10000}")
	if err != nil {
		t.Fatal(err)
	}
	if route, _, err := toPath(t, query); err != nil || strings.Count(route, "next:::a") != 10000 {
		t.Errorf("got %.100s, %v", route, err)
	}
}

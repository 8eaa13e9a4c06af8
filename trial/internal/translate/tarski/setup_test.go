package tarski_test

import (
	"strings"
	"testing"

	"example.com/trialdb/rdf/scan"
	"example.com/trialdb/trial/internal/path"
	"example.com/trialdb/trial/internal/sparql"
	"example.com/trialdb/trial/internal/sparql/nsparql"
	"example.com/trialdb/trial/internal/sparql/pattern"
	"example.com/trialdb/trial/internal/translate/tarski"
)

var prefixes = map[string]string{"": "urn:x:", "unused": "urn:unused:"}

func source(text string) *scan.Source { return &scan.Source{Name: "query", Text: text} }

func parsePath(t *testing.T, text string) *path.Expr {
	t.Helper()
	e, err := path.ParseAll(scan.New(source(text), scan.Options{Prefixes: prefixes}))
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func toSPARQL(t *testing.T, text string) (string, error) {
	t.Helper()
	return tarski.ToSPARQL(tarski.Query{Path: parsePath(t, text)}, prefixes)
}

// toPath translates SPARQL if the text has a brace, and otherwise nSPARQL.
func toPath(t *testing.T, text string) (string, []*scan.Error, error) {
	t.Helper()
	if !strings.Contains(text, "{") {
		q, err := nsparql.Parse(source(text), prefixes, "")
		if err != nil {
			t.Fatal(err)
		}
		return tarski.ToPath(&q.Query, scan.Pos{}, prefixes)
	}
	q, err := sparql.Parse(source(text), prefixes, "")
	if err != nil {
		t.Fatal(err)
	}
	return tarski.ToPath(&pattern.Query{Pattern: q.Solutions, Columns: q.Solutions.Vars}, scan.Pos{}, prefixes)
}

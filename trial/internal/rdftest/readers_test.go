package rdftest_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/read"
	"example.com/trialdb/rdf/scan"
	"example.com/trialdb/trial/internal/rdftest"
)

func TestReadersPassTheW3CSuites(t *testing.T) {
	for suite, tests := range map[string]int{"rdf-n-triples": 70, "rdf-turtle": 313, "rdf-n-quads": 87, "rdf-trig": 356, "rdf-xml": 166} {
		t.Run(suite, func(t *testing.T) {
			entries := rdftest.Entries(t, rdftest.Shared(t, "w3c/rdf/rdf11/"+suite+"/manifest.ttl"))
			if len(entries) != tests {
				t.Errorf("the manifest lists %d tests, want %d", len(entries), tests)
			}
			for _, entry := range entries {
				t.Run(entry.Name(), func(t *testing.T) { runW3C(t, entry) })
			}
		})
	}
}

func runW3C(t *testing.T, entry rdftest.Node) {
	action, kind := entry.Get(rdftest.MF+"action"), entry.Get(rdf.RDF+"type").Name()
	got, err := rdftest.Rows(t, action.Path(), read.Options{Base: action.Base()})
	if strings.Contains(kind, "Negative") {
		if bad := new(scan.Error); !errors.As(err, &bad) || bad.Line == 0 || bad.Column == 0 {
			t.Fatalf("want an error with its place, got %v", err)
		}
		return
	}
	if err != nil {
		t.Fatal(err)
	}
	if strings.HasSuffix(kind, "Eval") {
		want, err := rdftest.Rows(t, entry.Get(rdftest.MF+"result").Path(), read.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if !rdftest.Isomorphic(rdftest.Distinct(got), rdftest.Distinct(want)) {
			t.Errorf("got  %v\nwant %v", got, want)
		}
	}
}

func TestPublicDataSets(t *testing.T) {
	for _, c := range []struct {
		path    string
		columns []int
		rows    int
		first   string
	}{
		{"schemaorg/schemaorg-current-https.ttl", nil, 17949, ""},
		{"openflights/routes.dat", []int{3, 1, 5}, 67663, `"AER" "2B" "KZN"`},
		{"openflights/airlines.dat", []int{1, 2, 3}, 6162, `-1 "Unknown" "\\N"`},
		{"p2p-gnutella04/data_39994.txt", nil, 39994, "0 1"},
	} {
		t.Run(c.path, func(t *testing.T) {
			rows, err := rdftest.Rows(t, rdftest.Shared(t, "data/"+c.path), read.Options{Columns: c.columns})
			if err != nil || len(rows) != c.rows {
				t.Fatalf("got %d rows and %v, want %d", len(rows), err, c.rows)
			}
			if got := fmt.Sprint(rows[0]); c.first != "" && got != "["+c.first+"]" {
				t.Errorf("the first row is %s, want %s", got, c.first)
			}
		})
	}
}

// The tables of the query cases have no header, and none may lose its first row.
func TestCaseTablesKeepEveryRow(t *testing.T) {
	files, err := filepath.Glob(filepath.Join(rdftest.Shared(t, "cases"), "*.jsonl"))
	if err != nil || len(files) == 0 {
		t.Fatal("no cases", err)
	}
	for _, file := range files {
		data, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for line := range bytes.Lines(data) {
			var c struct{ Tables map[string][][]string }
			if err := json.Unmarshal(line, &c); err != nil {
				t.Fatal(err)
			}
			for name, rows := range c.Tables {
				var text strings.Builder
				for _, row := range rows {
					text.WriteString(strings.Join(row, "\t") + "\n")
				}
				report, err := read.File(t.Context(), strings.NewReader(text.String()), name+".tsv", read.Options{}, func(*rdf.Batch) error { return nil })
				if err != nil || int(report.Rows) != len(rows) || report.Arity != len(rows[0]) {
					t.Errorf("%v (%v), %d rows from\n%s", report, err, report.Rows, &text)
				}
			}
		}
	}
}

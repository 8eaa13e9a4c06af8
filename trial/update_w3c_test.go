package trial_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial"
	"example.com/trialdb/trial/internal/rdftest"
)

const updateTest = "http://www.w3.org/2009/sparql/tests/test-update#"

func TestW3CUpdate(t *testing.T) {
	entries := rdftest.Entries(t, rdftest.Shared(t, "w3c/sparql/sparql11/manifest-sparql11-update.ttl"))
	if len(entries) != 157 {
		t.Errorf("there are %d tests, want 157", len(entries))
	}
	for _, entry := range entries {
		action := entry.Get(rdftest.MF + "action")
		request := action.Get(updateTest + "request")
		file := action.Path() + request.Path()
		t.Run(filepath.Base(filepath.Dir(file))+"/"+entry.Name(), func(t *testing.T) {
			text := string(must(os.ReadFile(file))(t))
			update, err := trial.ParseUpdate(text)
			kind := entry.Get(rdf.RDF + "type").Name()
			if strings.HasPrefix(kind, "Negative") {
				if e, ok := errors.AsType[*trial.SyntaxError](err); !ok || e.Line == 0 || e.Column == 0 {
					t.Errorf("want a refusal with its position, got %v for:\n%s", err, text)
				}
				return
			}
			if must(0, err)(t); strings.HasPrefix(kind, "Positive") {
				return
			}
			want := allQuads(t, w3cGraphStore(t, entry.Get(rdftest.MF+"result")))
			for _, mode := range []trial.QueryOption{trial.Workers(0), trial.Plain()} {
				db := w3cGraphStore(t, action)
				must(db.Update(t.Context(), update, mode, trial.Base(request.Value()), trial.LoadDir(".")))(t)
				if got := allQuads(t, db); !rdftest.Isomorphic(got, want) {
					t.Errorf("got  %v\nwant %v\n%s", got, want, text)
				}
			}
		})
	}
}

func w3cGraphStore(t *testing.T, state rdftest.Node) *trial.DB {
	t.Helper()
	var inputs []trial.Input
	for _, data := range state.All(updateTest + "data") {
		inputs = append(inputs, trial.File(data.Path()))
	}
	for _, data := range state.All(updateTest + "graphData") {
		inputs = append(inputs, trial.File(data.Get(updateTest+"graph").Path(), trial.As("<"+data.Get(rdf.RDFS+"label").Value()+">")))
	}
	return memoryDB(t, inputs...)
}

const everyQuad = `SELECT ?g ?s ?p ?o { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }`

func allQuads(t *testing.T, db *trial.DB) (quads [][]rdf.Term) {
	t.Helper()
	for row, err := range query(t, db, everyQuad).All() {
		quads = append(quads, must(row, err)(t))
	}
	return quads
}

package main

import (
	"strings"

	"example.com/trialdb/cmd/trial/internal/console"
	"example.com/trialdb/trial"
)

// needsDatabase returns an error if a SPARQL query reads the default graph and there is no
// database at all. SPARQL would take the graph for empty, but the likelier cause is a wrong folder.
func (r *request) needsDatabase(rows *trial.Rows) error {
	for _, w := range rows.Warnings() {
		if r.absent != "" && strings.HasPrefix(w.Cause, "the default graph is empty") {
			return &trial.SyntaxError{Cause: "there is no database at " + r.absent, Mend: w.Mend}
		}
	}
	return nil
}

// formatFor returns the format of an answer: the one that check settled on, unless that is
// only a default and the answer is an RDF graph.
func (f *answerFlags) formatFor(rows *trial.Rows, settled trial.Format) trial.Format {
	if f.format != "" || f.spreadsheet {
		return settled
	}
	return console.DefaultFormat(rows.IsGraph())
}

package main

import (
	"os"

	"example.com/trialdb/trial"
)

// formatFor returns the format of an answer: the one that check settled on, unless that is
// only a default and the answer is an RDF graph.
func (f *answerFlags) formatFor(rows *trial.Rows, settled trial.Format) trial.Format {
	switch {
	case f.format != "" || f.spreadsheet || !rows.IsGraph():
		return settled
	case isTerminal(os.Stdout):
		return trial.Turtle
	}
	return trial.NTriples
}

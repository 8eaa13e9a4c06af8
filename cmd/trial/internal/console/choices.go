package console

import (
	"os"

	"example.com/trialdb/trial"
)

// Languages lists the names of the query languages.
func Languages() []string {
	return []string{string(trial.Algebra), string(trial.Datalog), string(trial.Path), string(trial.NSPARQL), string(trial.SPARQL)}
}

// Formats lists the names of the formats of an answer.
func Formats() []string {
	return []string{"table", "tsv", "csv", "json", "xml", "facts", "nt", "ttl", "nq", "trig", "dot"}
}

// DefaultFormat returns the format that suits standard output, for rows or for an RDF graph.
func DefaultFormat(graph bool) trial.Format {
	switch terminal := IsTerminal(os.Stdout); {
	case graph && terminal:
		return trial.Turtle
	case graph:
		return trial.NTriples
	case terminal:
		return trial.Table
	}
	return trial.TSV
}

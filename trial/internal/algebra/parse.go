// Package algebra reads TriAL*, the triple algebra with recursion, and lowers it
// to rules.
package algebra

import (
	"errors"

	"example.com/trialdb/datalog/syntax"
	"example.com/trialdb/rdf/scan"
)

// Options are what a text is read against. The zero Options are ready to use.
type Options struct {
	// Prefixes are known without a declaration, beside rdf, rdfs, xsd and owl.
	Prefixes map[string]string
	// Base is the IRI that relative IRIs resolve against.
	Base string
}

// Query is a parsed text.
type Query struct {
	// Prefixes maps each prefix that the text declares, without its colon, to an IRI.
	Prefixes map[string]string
}

// Parse reads a query. An error is a [*scan.Error].
func Parse(src *scan.Source, opts Options) (*Query, error) {
	return nil, errors.New("in progress")
}

// Columns returns the names of the columns of every answer.
func Columns() []string { return []string{"s", "p", "o"} }

// Lower returns rules that are safe and stratified, and the relation that holds
// the query's answer, which may be a stored one. Stored maps each stored relation
// to its number of columns, and graph is the one that stands for E. An error is a
// [*scan.Error], for a relation that is unknown or has the wrong number of columns.
func Lower(q *Query, stored map[string]int, graph string) (rules []syntax.Rule, answer string, err error) {
	return nil, "", errors.New("in progress")
}

package syntax

import (
	"errors"

	"example.com/trialdb/rdf/scan"
)

// Options are what a text is read against. The zero Options are ready to use.
type Options struct {
	// Prefixes are known without a declaration, beside rdf, rdfs, xsd and owl.
	Prefixes map[string]string
	// Base is the IRI that relative IRIs resolve against.
	Base string
	// Graph, if not empty, is the relation that stands for E.
	Graph string
}

// Parse reads a Datalog program. An error is a [*scan.Error].
func Parse(src *scan.Source, opts Options) (*Program, error) {
	return nil, errors.New("in progress")
}

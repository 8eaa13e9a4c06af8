package results

import (
	"fmt"
	"slices"
	"strings"
)

// Format is a way to write an answer.
type Format string

// The formats.
const (
	Table Format = "table" // aligned columns, with IRIs shortened by prefixes
	TSV   Format = "tsv"   // SPARQL results as TSV, which keeps every term exactly
	CSV   Format = "csv"   // SPARQL results as CSV, which keeps only each term's text
	JSON  Format = "json"  // SPARQL results as JSON
	Facts Format = "facts" // tab-separated, with no header and bare strings
	XML   Format = "xml"   // SPARQL results as XML
	Dot   Format = "dot"   // a picture for Graphviz, with an arrow for each row of two or three columns

	// The RDF formats take rows of a subject, a predicate and an object. NQuads and
	// TriG take a graph's name before those too, unbound for the default graph.
	NTriples Format = "nt"
	Turtle   Format = "ttl"
	NQuads   Format = "nq"
	TriG     Format = "trig"
)

// ParseFormat returns the format that has a name. Its error lists the names.
func ParseFormat(name string) (Format, error) {
	formats := []string{string(Table), string(TSV), string(CSV), string(JSON), string(XML), string(Facts), string(NTriples), string(Turtle), string(NQuads), string(TriG), string(Dot)}
	if lower := strings.ToLower(name); slices.Contains(formats, lower) {
		return Format(lower), nil
	}
	return "", fmt.Errorf("unknown format %q: the formats are %s", name, strings.Join(formats, ", "))
}

// isRDF reports whether the format writes triples, and not a table.
func (f Format) isRDF() bool { return f == NTriples || f == Turtle || f.HasGraphs() }

// HasGraphs reports whether the format can hold named graphs.
func (f Format) HasGraphs() bool { return f == NQuads || f == TriG }

package trial

import (
	"strings"

	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/scan"
	graphpattern "example.com/trialdb/trial/internal/sparql/pattern"
)

// Dataset chooses the graphs that SPARQL reads, by their IRIs, as the parameters of the
// SPARQL Protocol do. The default graph is the union of defaults, and GRAPH sees only those
// in named. In a query it replaces FROM and FROM NAMED. In an update it stands for USING and
// USING NAMED in each operation, and none may have those or WITH.
//
// With no graph at all it does nothing. Other languages, and [DB.Translate], refuse it.
func Dataset(defaults, named []string) QueryOption {
	return func(s *querySettings) { s.dataset = dataset{defaults, named} }
}

// dataset is the graphs that come from outside a text.
type dataset struct{ defaults, named []string }

func (d dataset) given() bool { return len(d.defaults)+len(d.named) > 0 }

// graphs returns both lists as terms. Relative IRIs resolve against base.
func (d dataset) graphs(base string) (defaults, named []graphpattern.Term, err error) {
	terms := func(iris []string) (terms []graphpattern.Term) {
		for _, iri := range iris {
			if iri == "" || strings.ContainsFunc(iri, func(r rune) bool { return r <= ' ' || r == '<' || r == '>' }) {
				err = invalidf("%.100q cannot name a graph of the dataset: give an IRI, with no brackets or spaces", iri)
			}
			terms = append(terms, graphpattern.Term{Term: rdf.IRI(scan.Resolve(base, iri))})
		}
		return terms
	}
	defaults, named = terms(d.defaults), terms(d.named)
	return defaults, named, err
}

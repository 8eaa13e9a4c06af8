package nearest

import (
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"example.com/trialdb/rdf"
)

// maxNamespaces bounds the variants of a term, each of which costs a look-up.
const maxNamespaces = 16

// Namespaces are the IRIs that names in the data are likely to stand under.
type Namespaces struct {
	declared []string
	seen     map[string]int
}

// NewNamespaces starts from the IRIs of some prefixes.
func NewNamespaces(prefixes map[string]string) *Namespaces {
	return &Namespaces{declared: slices.Sorted(maps.Values(prefixes)), seen: map[string]int{}}
}

// Note counts the namespace of a term, if it is an IRI.
func (n *Namespaces) Note(term rdf.Term) {
	if term.Kind() == rdf.KindIRI {
		n.seen[strings.TrimSuffix(term.Value(), localName(term))]++
	}
}

// Variants returns a bounded list of other forms of a term, to be looked up in a
// dictionary that is too large to read through.
func (n *Namespaces) Variants(term rdf.Term) []rdf.Term {
	text, name := term.Value(), localName(term)
	variants := []rdf.Term{rdf.String(text), rdf.IRI(text), rdf.LangString(text, "en")}
	if isNumber(text) {
		variants = append(variants, rdf.Literal(text, rdf.XSD+"integer"), rdf.Literal(text, rdf.XSD+"decimal"))
	}
	if name == "" {
		return variants
	}
	_, initial := utf8.DecodeRuneInString(name)
	for _, spelling := range []string{name, strings.ToLower(name), strings.ToUpper(name), strings.ToUpper(name[:initial]) + name[initial:]} {
		variants = append(variants, rdf.String(spelling))
		if term.Kind() == rdf.KindIRI {
			variants = append(variants, rdf.IRI(strings.TrimSuffix(text, name)+spelling))
		}
	}
	common := slices.Sorted(maps.Keys(n.seen))
	slices.SortStableFunc(common, func(a, b string) int { return n.seen[b] - n.seen[a] })
	for _, list := range [][]string{common, n.declared} {
		for _, namespace := range list[:min(len(list), maxNamespaces)] {
			variants = append(variants, rdf.IRI(namespace+name))
		}
	}
	return variants
}

// Package notation writes paths and nSPARQL as text for people: with prefixes, few
// parentheses, and one triple on a line. What it writes, the parsers read back as a
// query with the same answer.
package notation

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/scan"
)

// printer collects a text, and what its prologue must declare.
type printer struct {
	strings.Builder
	prefixes map[string]string
	used     map[string]bool
	base     string // that IRI() resolves against, if it is called

	spelling map[string]string // of each variable met
	madeUp   []string          // the variables whose names no query can hold
	depth    int
}

func newPrinter(prefixes map[string]string) *printer {
	w := &printer{prefixes: scan.Standard(), used: map[string]bool{}, spelling: map[string]string{}}
	maps.Copy(w.prefixes, prefixes)
	return w
}

func (w *printer) write(texts ...string) {
	for _, text := range texts {
		w.WriteString(text)
	}
}

func (w *printer) term(t rdf.Term) {
	text := string(t.AppendShort(nil, w.prefixes))
	w.write(text)
	iri := strings.TrimPrefix(text[strings.LastIndexByte(text, '"')+1:], "^^")
	if prefix, _, ok := strings.Cut(iri, ":"); ok && iri[0] != '<' {
		w.used[prefix] = true
	}
}

// text returns what was written, after the declarations that it needs. The standard
// prefixes are declared too, since a database may give them other meanings.
func (w *printer) text() string {
	var prologue strings.Builder
	for _, prefix := range slices.Sorted(maps.Keys(w.used)) {
		fmt.Fprintf(&prologue, "PREFIX %s: %s\n", prefix, rdf.IRI(w.prefixes[prefix]))
	}
	if w.base != "" {
		fmt.Fprintf(&prologue, "BASE %s\n", rdf.IRI(w.base))
	}
	return prologue.String() + w.String() + "\n"
}

// list writes items with a separator between them.
func list[T any](w *printer, items []T, separator string, write func(T)) {
	for i, item := range items {
		if i > 0 {
			w.write(separator)
		}
		write(item)
	}
}

// enclosedIf calls write, between parentheses if they are needed.
func (w *printer) enclosedIf(needed bool, write func()) {
	if needed {
		w.write("(")
		defer w.write(")")
	}
	write()
}

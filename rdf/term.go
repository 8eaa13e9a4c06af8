// Package rdf defines the terms that every relation is made of: IRIs, blank
// nodes and literals. A table's text cell is a plain string literal, and its
// number is an xsd:integer or xsd:decimal, so tables and RDF files join.
//
// Programs normally use package trial, and this one only to make and read a [Term].
package rdf

import (
	"strings"

	"example.com/trialdb/rdf/internal/key"
)

// Kind says what sort of term a [Term] is. A later version may add kinds, so a switch needs a default.
type Kind uint8

// The kinds of term.
const (
	KindUnbound Kind = iota // the zero Term: no value
	KindIRI
	KindBlank
	KindLiteral
)

// The namespaces that every query knows by their customary prefixes.
const (
	RDF  = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
	RDFS = "http://www.w3.org/2000/01/rdf-schema#"
	XSD  = "http://www.w3.org/2001/XMLSchema#"
	OWL  = "http://www.w3.org/2002/07/owl#"
)

// Term is one value in a row. Terms keep their spelling and compare with ==, so
// 1 and 1.0 differ. The zero Term is unbound.
type Term struct{ key string }

// IRI returns the term for an IRI, given without angle brackets.
func IRI(iri string) Term { return Term{string(key.IRI) + iri} }

// Blank returns the blank node with a label, given without "_:".
func Blank(label string) Term { return Term{string(key.Blank) + label} }

// String returns a plain string literal.
func String(text string) Term { return Term{string(key.String) + text} }

// LangString returns a string with a language tag, or a plain one if the tag is empty.
func LangString(text, lang string) Term {
	if lang == "" {
		return String(text)
	}
	return Term{string(key.Lang) + lang + "\x00" + text}
}

// Literal returns the literal with a spelling and a datatype IRI.
func Literal(spelling, datatype string) Term {
	var head [96]byte
	return Term{string(key.AppendDatatype(head[:0], datatype)) + spelling}
}

// Key returns the term as a dictionary keeps it: equal terms, and only they,
// have equal keys. The unbound term's key is empty. A key is not for reading:
// [Term.Value] and [Term.String] give the text.
func (t Term) Key() string { return t.key }

// FromKey returns the term whose [Term.Key] is k. It checks nothing, so k must come from there.
func FromKey(k string) Term { return Term{k} }

func (t Term) tag() byte {
	if t.key == "" {
		return 0
	}
	return t.key[0]
}

// Kind returns the term's kind.
func (t Term) Kind() Kind {
	switch t.tag() {
	case 0:
		return KindUnbound
	case key.IRI:
		return KindIRI
	case key.Blank:
		return KindBlank
	}
	return KindLiteral
}

// Value returns an IRI's text, a blank node's label or a literal's spelling.
func (t Term) Value() string {
	switch t.tag() {
	case 0:
		return ""
	case key.Lang, key.Typed:
		_, text, _ := strings.Cut(t.key, "\x00")
		return text
	}
	return t.key[1:]
}

// Lang returns a literal's language tag, or "" if it has none.
func (t Term) Lang() string {
	if t.tag() != key.Lang {
		return ""
	}
	lang, _, _ := strings.Cut(t.key[1:], "\x00")
	return lang
}

// Datatype returns a literal's datatype IRI, or "" for any other term.
func (t Term) Datatype() string {
	switch t.tag() {
	case key.String:
		return XSD + "string"
	case key.Integer:
		return XSD + "integer"
	case key.Decimal:
		return XSD + "decimal"
	case key.Lang:
		return RDF + "langString"
	case key.Typed:
		datatype, _, _ := strings.Cut(t.key[1:], "\x00")
		return datatype
	}
	return ""
}

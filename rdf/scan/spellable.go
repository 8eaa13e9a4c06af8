package scan

import (
	"fmt"

	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/internal/key"
	"example.com/trialdb/rdf/internal/lex"
)

// The writers of terms ask these functions, so that they and the scanner agree.

// Hidden reports whether r, printed raw, would command a terminal or reorder the text around it.
func Hidden(r rune) bool { return lex.Hidden(r) }

// IsAbsolute reports whether an IRI starts with a scheme.
func IsAbsolute(iri string) bool { return lex.SchemeLen(iri) > 0 }

// IsLocalName reports whether text, which may be empty, can follow a prefix's colon with no escape.
func IsLocalName(text string) bool { return lex.NameLen(text, lex.Start) == len(text) }

// IsNumeral reports whether text is a number in its plain form, as 42 and -3.14 are and 007 and 1e5 are not.
func IsNumeral(text string) bool { return key.OfPlain(text) != key.String }

// Unspellable says why the spelling of a term would not be read back, or returns "".
// A program can make such terms, and Turtle's syntax cannot.
func Unspellable(t rdf.Term) string {
	iri := t.Datatype()
	if t.Kind() == rdf.KindIRI {
		iri = t.Value()
	}
	for i := lex.SkipIRI(iri, 0); i < len(iri); i++ {
		if c := iri[i]; c <= ' ' || c == '<' || c == '>' {
			return fmt.Sprintf("an IRI cannot hold %q", c)
		}
	}
	if lang := t.Lang(); lex.LangLen(lang) != len(lang) {
		return "its language tag is ill-formed"
	}
	if t.Kind() == rdf.KindBlank && (t.Value() == "" || !IsLocalName(t.Value())) {
		return "a blank node's label takes only letters, digits, _, - and inner dots"
	}
	return ""
}

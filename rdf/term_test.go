package rdf

import (
	"testing"
)

func TestTermsGiveBackTheirParts(t *testing.T) {
	for _, c := range []struct {
		term                            Term
		kind                            Kind
		value, lang, datatype, spelling string
	}{
		{Term{}, KindUnbound, "", "", "", ""},
		{IRI("x:a"), KindIRI, "x:a", "", "", "<x:a>"},
		{Blank("b"), KindBlank, "b", "", "", "_:b"},
		{String("a\x00b"), KindLiteral, "a\x00b", "", XSD + "string", `"a\u0000b"`},
		{LangString("a\x00b", "nb"), KindLiteral, "a\x00b", "nb", RDF + "langString", `"a\u0000b"@nb`},
		{LangString("a", ""), KindLiteral, "a", "", XSD + "string", `"a"`},
		{Literal("42", XSD+"integer"), KindLiteral, "42", "", XSD + "integer", "42"},
		{Literal("042", XSD+"integer"), KindLiteral, "042", "", XSD + "integer", `"042"^^<` + XSD + "integer>"},
		{Literal("a", "x:t"), KindLiteral, "a", "", "x:t", `"a"^^<x:t>`},
	} {
		got := FromKey(c.term.Key())
		if got.Kind() != c.kind || got.Value() != c.value || got.Lang() != c.lang || got.Datatype() != c.datatype || got.String() != c.spelling {
			t.Errorf("%s has kind %d, value %q, language %q and datatype %q; want %s", got, got.Kind(), got.Value(), got.Lang(), got.Datatype(), c.spelling)
		}
	}
}

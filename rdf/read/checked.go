package read

import (
	"fmt"
	"strings"

	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/internal/lex"
	"example.com/trialdb/rdf/scan"
)

// XML and JSON can spell any text where RDF wants an IRI or a language. These
// functions make keys only of terms that Turtle could hold too. Their errors have no place.

func checkedIRI(iri string) (string, *scan.Error) {
	if i := strings.IndexFunc(iri, func(r rune) bool { return r <= ' ' || r == '<' || r == '>' }); i >= 0 {
		return "", fault(fmt.Sprintf("an IRI cannot hold %q, as %s does", iri[i], printable(iri)), fmt.Sprintf("write it as %%%02X", iri[i]))
	}
	return checkedSize(rdf.IRI(iri))
}

// checkedLiteral makes a literal with a datatype, else with a language, else a plain one.
func checkedLiteral(text, datatype, lang string) (string, *scan.Error) {
	switch {
	case datatype != "":
		if _, bad := checkedIRI(datatype); bad != nil {
			return "", bad
		}
		return checkedSize(rdf.Literal(text, datatype))
	case lang == "":
		return checkedSize(rdf.String(text))
	case lex.LangLen(lang) != len(lang):
		return "", fault(`"`+printable(lang)+`" is not a language tag`, "write it as in en or en-GB")
	}
	return checkedSize(rdf.LangString(text, lang))
}

func checkedSize(t rdf.Term) (string, *scan.Error) {
	if len(t.Value()) > scan.MaxTerm {
		return "", termTooLong()
	}
	return t.Key(), nil
}

func termTooLong() *scan.Error {
	return limit(fault("this term goes past the limit of 64 MiB", ""))
}

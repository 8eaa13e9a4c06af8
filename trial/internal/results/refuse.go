package results

import (
	"errors"
	"fmt"
	"strings"

	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/scan"
)

// ErrUnwritable matches, under [errors.Is], the refusal of rows that a format cannot hold.
var ErrUnwritable = errors.New("the format cannot hold the rows")

type unwritableError string

func (e unwritableError) Error() string        { return string(e) }
func (e unwritableError) Is(target error) bool { return target == ErrUnwritable }

func refuse(format Format, term rdf.Term, reason string) error {
	const shown = 100
	text := []rune(fmt.Sprintf("%.*s", shown+1, term))
	if len(text) > shown {
		text = append(text[:shown], []rune("...")...)
	} else if len(text) == 0 {
		text = []rune("an unbound value")
	}
	return unwritableError(fmt.Sprintf("cannot write %s as %s: %s", string(text), format, reason))
}

// anyTerm is the mend for a term that is sound, but that one format has no place for.
const anyTerm = "; the format tsv holds any term"

// checking returns a resolver that refuses the terms which a format can hold in no position.
func checking(term resolver, format Format, opts Options) resolver {
	var objection func(rdf.Term) string
	switch {
	case format == XML:
		objection = unfitForXML
	case format.isRDF():
		objection = unfitForRDF
	case !opts.Reloadable:
		return term
	case format == TSV:
		objection = scan.Unspellable
	case format == CSV || format == Facts:
		objection = func(t rdf.Term) string { return unfitForCell(t, format) }
	default:
		return term
	}
	return func(id uint32) (rdf.Term, error) {
		t, err := term(id)
		if err != nil {
			return t, err
		}
		if reason := objection(t); reason != "" {
			return t, refuse(format, t, reason)
		}
		return t, nil
	}
}

func unfitForXML(t rdf.Term) string {
	for _, r := range t.Value() + t.Datatype() + t.Lang() {
		if r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF {
			return fmt.Sprintf("XML has no way to hold the character %U%s", r, anyTerm)
		}
	}
	return ""
}

// ownIRI returns an IRI's text or a literal's datatype.
func ownIRI(t rdf.Term) string {
	if t.Kind() == rdf.KindIRI {
		return t.Value()
	}
	return t.Datatype()
}

func unfitForRDF(t rdf.Term) string {
	if t.Kind() != rdf.KindBlank && !scan.IsAbsolute(ownIRI(t)) {
		return "RDF has no relative IRIs; read the data with --base"
	}
	return scan.Unspellable(t)
}

// unfitForCell objects to the text that would not load back from CSV or facts, which have no escapes.
func unfitForCell(t rdf.Term, format Format) string {
	text := t.Value()
	switch bare := isString(t) && !strings.ContainsAny(text, "\t\r\n"); {
	case format == CSV && strings.Contains(text, "\x00"), format == Facts && bare && strings.ContainsFunc(text, func(r rune) bool { return r < ' ' }):
		return "its control characters could make the file look like binary data or UTF-16" + anyTerm
	case !bare || format == CSV:
	case strings.TrimSpace(text) == "":
		return "a blank cell could be taken for none" + anyTerm
	case strings.HasPrefix(text, "\uFEFF"):
		return "it starts with a byte-order mark" + anyTerm
	case strings.HasPrefix(text, `"`) && strings.HasSuffix(text, `"`) && strings.Contains(text, `\`):
		return "it would be read as a string with escapes" + anyTerm
	}
	return ""
}

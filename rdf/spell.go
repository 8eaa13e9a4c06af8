package rdf

import (
	"strings"
	"unicode/utf8"

	"example.com/trialdb/rdf/internal/key"
	"example.com/trialdb/rdf/internal/lex"
)

// String spells the term as Turtle does, on one line and with control
// characters escaped: <iri>, _:label, "text"@en, "1"^^<datatype>, and 42 or 3.14
// for a number in that plain form. The unbound term is the empty string.
func (t Term) String() string { return string(t.Append(nil)) }

// Append appends the spelling of [Term.String] to dst.
func (t Term) Append(dst []byte) []byte { return t.AppendShort(dst, nil) }

// AppendShort is like [Term.Append], but writes an IRI or a datatype as a
// prefixed name where it can. The map takes a prefix, without its colon, to a
// namespace. The longest namespace wins, then the shortest prefix.
func (t Term) AppendShort(dst []byte, prefixes map[string]string) []byte {
	switch tag := t.tag(); tag {
	case 0:
		return dst
	case key.IRI:
		return appendIRI(dst, t.key[1:], prefixes)
	case key.Blank:
		return append(append(dst, "_:"...), t.key[1:]...)
	case key.String:
		return appendQuoted(dst, t.key[1:])
	case key.Lang:
		return append(append(appendQuoted(dst, t.Value()), '@'), t.Lang()...)
	case key.Integer, key.Decimal:
		if key.OfPlain(t.key[1:]) == tag {
			return append(dst, t.key[1:]...)
		}
	}
	return appendIRI(append(appendQuoted(dst, t.Value()), "^^"...), t.Datatype(), prefixes)
}

func appendIRI(dst []byte, iri string, prefixes map[string]string) []byte {
	if prefix, local, ok := abbreviate(iri, prefixes); ok {
		return append(append(append(dst, prefix...), ':'), local...)
	}
	dst = append(dst, '<')
	done := 0
	for i := 0; i < len(iri); {
		if c := iri[i]; c < 0x7F && lex.InIRI(c) {
			i++
			continue
		}
		r, size := utf8.DecodeRuneInString(iri[i:])
		if r < utf8.RuneSelf || lex.Hidden(r) {
			dst = appendEscape(append(dst, iri[done:i]...), r)
			done = i + size
		}
		i += size
	}
	return append(append(dst, iri[done:]...), '>')
}

func abbreviate(iri string, prefixes map[string]string) (prefix, local string, ok bool) {
	if len(prefixes) == 0 {
		return "", "", false
	}
	for p, namespace := range prefixes {
		l, found := strings.CutPrefix(iri, namespace)
		if !found || namespace == "" || lex.NameLen(l, lex.Start) != len(l) {
			continue
		}
		shorter := len(p) < len(prefix) || len(p) == len(prefix) && p < prefix
		if !ok || len(l) < len(local) || len(l) == len(local) && shorter {
			prefix, local, ok = p, l, true
		}
	}
	return prefix, local, ok
}

func appendQuoted(dst []byte, text string) []byte {
	dst = append(dst, '"')
	done := 0
	for i := 0; i < len(text); {
		if c := text[i]; ' ' <= c && c < 0x7F && c != '"' && c != '\\' {
			i++
			continue
		}
		r, size := utf8.DecodeRuneInString(text[i:])
		if r < utf8.RuneSelf || lex.Hidden(r) {
			dst = append(dst, text[done:i]...)
			if short := strings.IndexRune("\"\\\t\n\r", r); short >= 0 {
				dst = append(dst, '\\', `"\tnr`[short])
			} else {
				dst = appendEscape(dst, r)
			}
			done = i + size
		}
		i += size
	}
	return append(append(dst, text[done:]...), '"')
}

func appendEscape(dst []byte, r rune) []byte {
	const hex = "0123456789ABCDEF"
	return append(dst, '\\', 'u', hex[r>>12&15], hex[r>>8&15], hex[r>>4&15], hex[r&15])
}

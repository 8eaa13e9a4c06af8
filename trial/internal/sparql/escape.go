package sparql

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"example.com/trialdb/rdf/scan"
)

// unescape decodes each \uXXXX and \UXXXXXXXX outside strings, IRIs and comments. The
// scanner decodes those inside, so nothing is decoded twice, and "\u0022" is a string
// that holds a quote. An escape that is wrong, or that would open a string, an IRI, a
// comment or another escape, stays for the parser to refuse.
func unescape(source *scan.Source) *scan.Source {
	if !strings.Contains(source.Text, `\u`) && !strings.Contains(source.Text, `\U`) {
		return source
	}
	var out strings.Builder
	copied := 0
	for s := scan.New(source, scan.Options{Dialect: scan.SPARQL}); !s.AtEnd(); {
		var err error
		switch c := s.Peek(); {
		case c == '"' || c == '\'':
			_, err = s.Quoted()
		case c == '<' && s.AtIRI():
			_, err = s.IRI()
		case c == '\\':
			r, size := codePoint(s.Rest())
			if size == 0 {
				s.Advance(min(2, len(s.Rest())))
				continue
			}
			at := s.Pos().Offset
			out.WriteString(source.Text[copied:at])
			out.WriteRune(r)
			copied = at + size
			s.Advance(size)
		default:
			s.Advance(1)
		}
		if err != nil {
			break
		}
	}
	if copied == 0 {
		return source
	}
	return &scan.Source{Name: source.Name, Text: out.String() + source.Text[copied:]}
}

// codePoint decodes the escape that starts text. The size is 0 if it is to stay.
func codePoint(text string) (r rune, size int) {
	switch {
	case strings.HasPrefix(text, `\u`) && len(text) >= 6:
		size = 6
	case strings.HasPrefix(text, `\U`) && len(text) >= 10:
		size = 10
	default:
		return 0, 0
	}
	n, err := strconv.ParseUint(text[2:size], 16, 31)
	if r = rune(n); err != nil || !utf8.ValidRune(r) || strings.ContainsRune(`"'<#\`, r) {
		return 0, 0
	}
	return r, size
}

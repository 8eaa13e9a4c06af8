package results

import (
	"strings"
	"unicode/utf8"

	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/scan"
)

func isString(term rdf.Term) bool { return term.Datatype() == rdf.XSD+"string" }

// appendQuoted appends text as a string of JSON or Turtle. The escapes that
// [rdf.Term.Append] writes are those that the two share.
func appendQuoted(buf []byte, text string) []byte { return rdf.String(text).Append(buf) }

// visible returns text with each control character as its escape, and nothing else changed.
func visible(text string) string {
	if !strings.ContainsFunc(text, scan.Hidden) {
		return text
	}
	var buf []byte
	for _, r := range text {
		if scan.Hidden(r) {
			quoted := appendQuoted(nil, string(r))
			buf = append(buf, quoted[1:len(quoted)-1]...)
		} else {
			buf = utf8.AppendRune(buf, r)
		}
	}
	return string(buf)
}

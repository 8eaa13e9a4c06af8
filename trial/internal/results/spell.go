package results

import (
	"maps"
	"strings"
	"unicode"

	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/scan"
)

func appendTSV(buf []byte, term rdf.Term) []byte { return term.Append(buf) }

func csvSpeller(opts Options) speller {
	return func(buf []byte, term rdf.Term) []byte {
		text := term.Value()
		if term.Kind() == rdf.KindBlank {
			text = "_:" + text
		}
		text = guard(text, term, opts)
		// With no comma in the file, another character could pass for the delimiter.
		if needsQuotes(text) || len(opts.Columns) == 1 && strings.ContainsAny(text, "\t;|") {
			return appendCSVQuoted(buf, text)
		}
		return append(buf, text...)
	}
}

// needsQuotes reports whether a reader of CSV could change a bare cell: split it,
// trim it, or take it for no cell, a comment, a byte-order mark or the end of the file.
func needsQuotes(text string) bool {
	return text == "" || strings.ContainsAny(text, "\",\r\n\x1A") || text[0] == '#' ||
		strings.HasPrefix(text, "\uFEFF") || strings.TrimSpace(text) != text
}

func factsSpeller(opts Options) speller {
	return func(buf []byte, term rdf.Term) []byte {
		if !isString(term) {
			return term.Append(buf)
		}
		text := guard(term.Value(), term, opts)
		switch {
		case opts.Quote:
			return appendCSVQuoted(buf, text)
		case opts.Delimiter == "" && strings.ContainsAny(text, "\t\r\n"):
			return appendQuoted(buf, text)
		}
		return append(buf, text...)
	}
}

// guard makes a cell's text harmless to the spreadsheet or terminal that will
// show it. A negative number is no formula, and stays a number.
func guard(text string, term rdf.Term, opts Options) string {
	if opts.Spreadsheet && text != "" && strings.ContainsRune("=+-@\t\r", rune(text[0])) &&
		(isString(term) || !scan.IsNumeral(text)) {
		text = "'" + text
	}
	if opts.Terminal {
		text = visible(text)
	}
	return text
}

func appendCSVQuoted(buf []byte, text string) []byte {
	return append(append(append(buf, '"'), strings.ReplaceAll(text, `"`, `""`)...), '"')
}

func tableSpeller(declared map[string]string) speller {
	prefixes := scan.Standard()
	maps.Copy(prefixes, declared)
	return func(buf []byte, term rdf.Term) []byte {
		if isString(term) && readsAsString(term.Value(), prefixes) {
			return append(buf, term.Value()...)
		}
		return term.AppendShort(buf, prefixes)
	}
}

// readsAsString reports whether a string can be shown without quotes, and not be
// taken for another string, a number, an IRI or a blank node.
func readsAsString(text string, prefixes map[string]string) bool {
	if text == "" || text[0] == '"' || text[0] == '<' || strings.ContainsFunc(text, scan.Hidden) ||
		strings.TrimFunc(text, unicode.IsSpace) != text {
		return false
	}
	if prefix, _, found := strings.Cut(text, ":"); found {
		_, known := prefixes[prefix]
		return !known && prefix != "_"
	}
	return !scan.IsNumeral(text)
}

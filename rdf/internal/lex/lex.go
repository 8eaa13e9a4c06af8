// Package lex holds Turtle's character classes, which the scanner and the
// printer of terms must agree on.
package lex

import "unicode/utf8"

// Letter reports whether r is in PN_CHARS_BASE, and so may start a prefix.
func Letter(r rune) bool {
	if r < utf8.RuneSelf {
		return 'a' <= r|0x20 && r|0x20 <= 'z'
	}
	return 0xC0 <= r && r <= 0x2FF && r != 0xD7 && r != 0xF7 ||
		0x370 <= r && r <= 0x1FFF && r != 0x37E ||
		r == 0x200C || r == 0x200D ||
		0x2070 <= r && r <= 0x218F ||
		0x2C00 <= r && r <= 0x2FEF ||
		0x3001 <= r && r <= 0xD7FF ||
		0xF900 <= r && r <= 0xFDCF ||
		0xFDF0 <= r && r <= 0xFFFD ||
		0x10000 <= r && r <= 0xEFFFF
}

// Start reports whether r may start a local name or a blank node's label.
func Start(r rune) bool { return Letter(r) || r == '_' || '0' <= r && r <= '9' }

// Part reports whether r is in PN_CHARS, and so may continue a name.
func Part(r rune) bool {
	return Start(r) || r == '-' || r == 0xB7 || 0x300 <= r && r <= 0x36F || r == 0x203F || r == 0x2040
}

// ASCIIPart reports whether c is an ASCII character that may continue a name.
func ASCIIPart(c byte) bool { return asciiParts[c] }

var asciiParts = func() (parts [256]bool) {
	for c := range rune(utf8.RuneSelf) {
		parts[c] = Part(c)
	}
	return parts
}()

// NameLen returns the length of the name that opens text: a character that
// first accepts, then name characters and dots, but no dot at the end.
func NameLen(text string, first func(rune) bool) int {
	r, end := utf8.DecodeRuneInString(text)
	if r == utf8.RuneError && end <= 1 || !first(r) {
		return 0
	}
	for i := end; i < len(text); {
		switch c := text[i]; {
		case ASCIIPart(c):
			i++
			end = i
		case c == '.':
			i++
		default:
			r, size := utf8.DecodeRuneInString(text[i:])
			if size == 1 || !Part(r) {
				return end
			}
			i += size
			end = i
		}
	}
	return end
}

// InIRI reports whether byte c may stand unescaped between angle brackets.
func InIRI(c byte) bool {
	const (
		low  = 1<<33 - 1 | 1<<'"' | 1<<'<' | 1<<'>'
		high = 1<<('\\'-64) | 1<<('^'-64) | 1<<('`'-64) | 1<<('{'-64) | 1<<('|'-64) | 1<<('}'-64)
	)
	return (uint64(low)>>c|uint64(high)>>(c-64))&1 == 0
}

// SchemeLen returns the length of an IRI's scheme with its colon, or 0 if the
// IRI is relative.
func SchemeLen(iri string) int {
	for i := range len(iri) {
		switch c := iri[i]; {
		case (c|0x20)-'a' < 26:
		case i == 0:
			return 0
		case c == ':':
			return i + 1
		case c-'0' > 9 && c != '+' && c != '-' && c != '.':
			return 0
		}
	}
	return 0
}

// LangLen returns the length of the language tag that opens text.
func LangLen(text string) int {
	end := 0
	for end < len(text) && (text[end]|0x20)-'a' < 26 {
		end++
	}
	for end > 0 && end < len(text) && text[end] == '-' {
		i := end + 1
		for i < len(text) && ((text[i]|0x20)-'a' < 26 || text[i]-'0' <= 9) {
			i++
		}
		if i == end+1 {
			break
		}
		end = i
	}
	return end
}

// Hidden reports whether r, printed raw, would command a terminal or reorder
// the text around it.
func Hidden(r rune) bool {
	return r < ' ' || 0x7F <= r && r <= 0x9F || 0x2028 <= r && r <= 0x202E || 0x2066 <= r && r <= 0x2069
}

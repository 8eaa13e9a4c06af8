package read

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"example.com/trialdb/rdf/scan"
)

// fault returns an error about a file as a whole.
func fault(cause, mend string) *scan.Error { return &scan.Error{Cause: cause, Mend: mend} }

// faultAt returns an error at an offset in text, with its line counted from there.
func faultAt(text string, offset int, cause, mend string) *scan.Error {
	return scan.Pos{Source: &scan.Source{Text: text}, Offset: offset}.Error(cause, mend)
}

func limit(e *scan.Error) *scan.Error {
	e.Limit = true
	return e
}

func tooWide(columns int) *scan.Error {
	return limit(fault(fmt.Sprintf("%d columns go past the limit of %d", columns, maxColumns), "pick some with --columns"))
}

// place moves an error down by the lines that precede the text it was found in,
// and makes it independent of the buffer that holds that text.
func place(err error, lines int) *scan.Error {
	var e *scan.Error
	if !errors.As(err, &e) {
		return fault(err.Error(), "")
	}
	const margin = 200 // characters kept on each side of the fault
	e.Line += lines
	from, to, n := 0, len(e.Excerpt), 0
	for i := range e.Excerpt {
		if n++; n == e.Column-margin {
			from, e.Omitted = i, n-1
		} else if n == e.Column+margin {
			to = i
			break
		}
	}
	e.Excerpt = strings.Clone(e.Excerpt[from:to])
	return e
}

// notUTF8 returns an error at the first byte of text that is not UTF-8, or nil.
// No code page is guessed: the same byte is a different letter in each.
func notUTF8(text, encoding string) *scan.Error {
	if utf8.ValidString(text) {
		return nil
	}
	i := invalidAt(text)
	if encoding != utf8Name {
		return faultAt(text, i, "the text here is not valid "+encoding, "name the file's encoding with --encoding")
	}
	return faultAt(text, i, fmt.Sprintf("the byte 0x%02X is not UTF-8", text[i]),
		fmt.Sprintf("name the file's encoding: with --encoding windows-1252 it reads as %q", charmap.Windows1252.DecodeByte(text[i])))
}

// invalidAt returns the offset of the first byte that is not UTF-8, in a text that has one.
func invalidAt(text string) int {
	for i := 0; ; {
		r, size := utf8.DecodeRuneInString(text[i:])
		if r == utf8.RuneError && size <= 1 {
			return i
		}
		i += size
	}
}

// count gives a number with its noun, as in "1 cell" and "2 cells".
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// printable cuts text from a file short, and escapes its control characters.
func printable(text string) string {
	quoted := fmt.Sprintf("%.100q", text)
	if quoted = quoted[1 : len(quoted)-1]; utf8.RuneCountInString(text) > 100 {
		quoted += "..."
	}
	return quoted
}

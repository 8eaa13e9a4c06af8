package scan

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"example.com/trialdb/rdf/internal/lex"
)

// The limits on a text. Going past one is an [Error] that wraps [ErrLimit].
const (
	MaxDepth = 1000     // levels of nesting; it keeps every recursive pass within the stack
	MaxTerm  = 64 << 20 // bytes in one term; it bounds what a stray quote makes a reader hold
)

// ErrLimit matches, under [errors.Is], an [Error] that refuses a text for going
// past a limit.
var ErrLimit = errors.New("limit exceeded")

// Source is a named text held in memory, such as a query.
type Source struct {
	Name string
	Text string
}

// Pos is a byte offset in a source. The zero Pos is no place, as in a rule that
// a rewrite made.
type Pos struct {
	Source *Source
	Offset int
}

// Error is a fault in a text: its place, its cause and, if there is one, the
// mend. Warnings have the same form.
type Error struct {
	_ [0]func() // rules out == and literals without field names, so that fields can be added

	File    string // the text's name, or empty
	Line    int    // from 1; 0 if the fault has no place
	Column  int    // from 1, in characters
	Excerpt string // the line that holds the fault, or the part of a long one around it
	Cause   string
	Mend    string // what to do about it, or empty
	Limit   bool   // the text goes past a limit; errors.Is then finds ErrLimit
	Omitted int    // how many characters of a long line come before Excerpt
}

// Error returns an error at p.
func (p Pos) Error(cause, mend string) *Error {
	e := &Error{Cause: cause, Mend: mend}
	if p.Source == nil {
		return e
	}
	before := p.Source.Text[:min(p.Offset, len(p.Source.Text))]
	start := strings.LastIndexAny(before, "\r\n") + 1
	line := p.Source.Text[start:]
	if end := strings.IndexAny(line, "\r\n"); end >= 0 {
		line = line[:end]
	}
	e.File, e.Excerpt = p.Source.Name, line
	e.Line = 1 + strings.Count(before, "\n") + strings.Count(before, "\r") - strings.Count(before, "\r\n")
	e.Column = 1 + utf8.RuneCountInString(before[start:])
	return e
}

// Is reports whether target is [ErrLimit] and e is a refusal for a limit.
func (e *Error) Is(target error) bool { return e.Limit && target == ErrLimit }

// Error gives the place and the cause, then the line with a caret under the
// fault, then the mend. No control character of the text appears raw.
func (e *Error) Error() string {
	var b strings.Builder
	if e.File != "" {
		b.WriteString(visible(e.File) + ":")
	}
	if e.Line > 0 {
		fmt.Fprintf(&b, "%d:", e.Line)
		if e.Column > 0 {
			fmt.Fprintf(&b, "%d:", e.Column)
		}
	}
	if b.Len() > 0 {
		b.WriteByte(' ')
	}
	b.WriteString(visible(e.Cause))
	if e.Line > 0 && e.Excerpt != "" {
		before, after := window(e.Excerpt, e.Column-1-e.Omitted, e.Omitted > 0)
		b.WriteString("\n  " + before + after)
		if e.Column > 0 {
			b.WriteString("\n  " + strings.Repeat(" ", cells(before)) + "^")
		}
	}
	if e.Mend != "" {
		for line := range strings.SplitSeq(e.Mend, "\n") {
			b.WriteString("\n  " + visible(line))
		}
	}
	return b.String()
}

// window cuts line at a character, and returns as much of each side as fits
// on a terminal, ready to print.
func window(line string, at int, cut bool) (before, after string) {
	const total, lead = 100, 60
	offset := runeOffset(line, at)
	before, after = line[:offset], line[offset:]
	kept := utf8.RuneCountInString(before)
	if kept > lead && runeOffset(line, total) < len(line) {
		before, kept, cut = before[runeOffset(before, kept-lead):], lead, true
	}
	if cut {
		before = "..." + before
	}
	if end := runeOffset(after, total-kept); end < len(after) {
		after = after[:end] + "..."
	}
	return visible(before), visible(after)
}

// runeOffset returns the offset of character n, or the length of a shorter text.
func runeOffset(text string, n int) int {
	for i := range text {
		if n <= 0 {
			return i
		}
		n--
	}
	return len(text)
}

// visible replaces whatever a terminal would obey instead of showing.
func visible(text string) string {
	var b strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case r == '\t':
			b.WriteString("    ")
		case r == utf8.RuneError && size == 1, r < utf8.RuneSelf && lex.Hidden(r):
			fmt.Fprintf(&b, `\x%02X`, text[0])
		case lex.Hidden(r), r == '\uFEFF':
			fmt.Fprintf(&b, `\u%04X`, r)
		default:
			b.WriteRune(r)
		}
		text = text[size:]
	}
	return b.String()
}

// cells returns how many terminal columns text fills.
func cells(text string) int {
	n := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf):
		case kind == width.EastAsianWide, kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}

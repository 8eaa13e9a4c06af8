package read

import (
	"strings"
	"unicode/utf8"

	"example.com/trialdb/rdf/scan"
)

// origin counts the lines, and the characters of the next line, that precede a window.
type origin struct{ line, column int }

// advance moves past as much of the window's text as is not needed from offset
// keep on, and returns how many bytes that is. The start of the line stays, for
// messages, unless it is far back.
func (o *origin) advance(text string, keep int) int {
	drop := strings.LastIndexAny(text[:keep], lineBreaks) + 1
	if drop > 0 {
		o.line, o.column = o.line+countLines(text[:drop]), 0
	}
	if keep-drop > 1024 {
		o.column += utf8.RuneCountInString(text[drop:keep])
		drop = keep
	}
	return drop
}

// locate turns a place in a window into a place in the file, for a format whose
// statements span lines.
func (j *job) locate(bad *scan.Error, o origin) *scan.Error {
	// A bad byte before the fault is its likely cause, unless the file just ends after a comment that holds one.
	ended := strings.HasSuffix(bad.Cause, "found the end of the text")
	if other := notUTF8(bad.Excerpt, j.report.encoding); other != nil && other.Column <= bad.Column && !ended {
		bad.Column, bad.Cause, bad.Mend = other.Column, other.Cause, other.Mend
	}
	if bad = place(bad, o.line); bad.Line == o.line+1 {
		bad.Column += o.column
		bad.Omitted += o.column
	}
	if j.SkipBad != nil {
		bad.Mend = strings.TrimSpace(bad.Mend + "\n--skip-bad does not apply to " + j.report.Format.Title() + ", whose statements span lines")
	}
	return bad
}

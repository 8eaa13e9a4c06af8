package scan

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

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
	File    string
	Line    int    // from 1; 0 if the fault has no place
	Column  int    // from 1, in characters
	Excerpt string // the line that holds the fault
	Cause   string
	Mend    string
}

// Error returns an error at p.
func (p Pos) Error(cause, mend string) *Error {
	e := &Error{Cause: cause, Mend: mend}
	if p.Source == nil {
		return e
	}
	before := p.Source.Text[:p.Offset]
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

func (e *Error) Error() string {
	if e.Line == 0 {
		return e.Cause
	}
	return fmt.Sprintf("%s:%d:%d: %s\n  %s\n  %*s\n  %s", e.File, e.Line, e.Column, e.Cause, e.Excerpt, e.Column, "^", e.Mend)
}

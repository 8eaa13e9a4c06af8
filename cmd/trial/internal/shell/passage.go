package shell

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"example.com/trialdb/trial"
)

// A line is part of one line of the input.
type line struct {
	file     string // empty if it was typed
	number   int
	source   string // the whole line
	from, to int
}

// A passage is a text for a parser, put together from the input. It remembers where each of
// its lines came from, so that a message can point there.
type passage []line

func (p passage) String() string {
	lines := make([]string, len(p))
	for i, l := range p {
		lines[i] = l.source[l.from:l.to]
	}
	return strings.Join(lines, "\n")
}

// The names under which the parsers read the shell's passages.
const (
	queryName = "query"
	rulesName = "rules"
)

// locate moves a fault from its place in the passage to its place in the input. A rule that
// was typed keeps its number in the list of rules.
func (p passage) locate(fault *trial.SyntaxError) {
	if fault.Line < 1 || fault.Line > len(p) {
		return
	}
	l := p[fault.Line-1]
	if l.file == "" && fault.File == rulesName {
		return
	}
	if l.file != "" {
		fault.File = l.file
	}
	fault.Line, fault.Excerpt, fault.Omitted = l.number, l.source, 0
	fault.Column += utf8.RuneCountInString(l.source[:l.from])
}

// ScriptError is the failure of an entry in a script, unless that points into the script by itself.
type ScriptError struct {
	File string
	Line int
	Err  error
}

func (e *ScriptError) Error() string { return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err) }
func (e *ScriptError) Unwrap() error { return e.Err }

// mistakef returns the error for an entry that the shell itself refuses.
func mistakef(format string, args ...any) error { return mistakeError(fmt.Sprintf(format, args...)) }

type mistakeError string

func (e mistakeError) Error() string { return string(e) }
func (e mistakeError) Unwrap() error { return trial.ErrInvalid }

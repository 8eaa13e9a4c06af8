// Package console tells the user what is not an answer: notes, warnings, reports of
// writes, and progress. All that goes to standard error, with control characters escaped.
// It also prints the answers that are not rows. The commands and the shell share it,
// so that they speak alike.
package console

import (
	"fmt"
	"os"
	"strings"
	"time"
	"unicode"

	"golang.org/x/term"

	"example.com/trialdb/trial"
)

// IsTerminal reports whether a file is a terminal.
func IsTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }

// Printable escapes what a terminal would obey, in text that may hold data or a
// file's name. Line breaks and tabs stay.
func Printable(text string) string {
	var b strings.Builder
	for _, r := range text {
		if r != '\n' && r != '\t' && unicode.In(r, unicode.Cc, unicode.Bidi_Control) {
			fmt.Fprintf(&b, `\u%04X`, r)
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// Notef tells the user something that is not an answer.
func Notef(format string, args ...any) {
	fmt.Fprintln(os.Stderr, Printable(fmt.Sprintf(format, args...)))
}

// PrintWarning tells of a likely mistake, with its place.
func PrintWarning(warning *trial.Warning) {
	marked := *warning
	marked.Cause = "warning: " + marked.Cause
	Notef("%s", marked.Error())
}

// PrintStats tells the work that a query did.
func PrintStats(s trial.Stats) {
	Notef("rows         %d\nrounds       %d\nderived      %d\nsteps        %d\nblocks read  %d\nprepare      %s\nevaluate     %s",
		s.Rows, s.Rounds, s.Derived, s.Steps, s.BlocksRead, Brief(s.Prepare), Brief(s.Evaluate))
	if s.Statements > 0 {
		Notef("statements   %d\nfetched      %d", s.Statements, s.Fetched)
	}
}

// Brief rounds a duration to three figures.
func Brief(d time.Duration) time.Duration {
	unit := time.Microsecond
	for d >= 1000*unit && unit < time.Second {
		unit *= 10
	}
	return d.Round(unit)
}

// Counted returns "1 row", "2 rows" and the like.
func Counted(n int64, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

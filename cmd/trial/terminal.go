package main

import (
	"fmt"
	"os"
	"strings"
	"time"
	"unicode"

	"golang.org/x/term"

	"example.com/trialdb/trial"
)

func isTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }

// printable escapes what a terminal would obey, in text that may hold data or a
// file's name. Line breaks and tabs stay.
func printable(text string) string {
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

// notef tells the user something that is not an answer.
func notef(format string, args ...any) {
	fmt.Fprintln(os.Stderr, printable(fmt.Sprintf(format, args...)))
}

func printWarning(warning *trial.Warning) {
	marked := *warning
	marked.Cause = "warning: " + marked.Cause
	notef("%s", marked.Error())
}

func printStats(s trial.Stats) {
	notef("rows         %d\nrounds       %d\nderived      %d\nsteps        %d\nblocks read  %d\nprepare      %s\nevaluate     %s",
		s.Rows, s.Rounds, s.Derived, s.Steps, s.BlocksRead, brief(s.Prepare), brief(s.Evaluate))
	if s.Statements > 0 {
		notef("statements   %d\nfetched      %d", s.Statements, s.Fetched)
	}
}

// brief rounds a duration to three figures.
func brief(d time.Duration) time.Duration {
	unit := time.Microsecond
	for d >= 1000*unit && unit < time.Second {
		unit *= 10
	}
	return d.Round(unit)
}

// counted returns "1 row", "2 rows" and the like.
func counted(n int64, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

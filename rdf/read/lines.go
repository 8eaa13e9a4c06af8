package read

import (
	"iter"
	"strings"

	"example.com/trialdb/rdf/internal/lex"
)

// A line ends at LF, CRLF or a lone CR.
const lineBreaks = "\r\n"

const byteOrderMark = "\uFEFF"

// lineEnd returns the offset of the first line break at or after i, or len(text).
func lineEnd(text string, i int) int {
	for ; i+8 <= len(text); i += 8 {
		w := lex.Word(text, i)
		if marks := lex.Equal(w, '\n') | lex.Equal(w, '\r'); marks != 0 {
			return i + lex.First(marks)
		}
	}
	for i < len(text) && text[i] != '\n' && text[i] != '\r' {
		i++
	}
	return i
}

// nextLine returns the offset after the line break at i.
func nextLine(text string, i int) int {
	if strings.HasPrefix(text[i:], "\r\n") {
		return i + 2
	}
	return min(i+1, len(text))
}

func countLines(text string) int {
	n := strings.Count(text, "\n")
	if returns := strings.Count(text, "\r"); returns > 0 {
		n += returns - strings.Count(text, "\r\n")
	}
	return n
}

// contentLines yields the lines that are neither blank nor comments, trimmed.
func contentLines(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for i := 0; i < len(text); {
			end := lineEnd(text, i)
			if line := strings.TrimSpace(text[i:end]); line != "" && line[0] != '#' && !yield(line) {
				return
			}
			i = nextLine(text, end)
		}
	}
}

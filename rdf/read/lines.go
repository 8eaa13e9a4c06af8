package read

import (
	"iter"
	"math/bits"
	"strings"
)

// A line ends at LF, CRLF or a lone CR.
const lineBreaks = "\r\n"

const byteOrderMark = "\uFEFF"

// Masks for treating a uint64 as eight bytes. Each test below sets the high bit
// of the first byte that passes it; bits for later bytes mean nothing.
const (
	ones  = 0x0101010101010101
	highs = 0x8080808080808080
)

// word returns the eight bytes at text[i:], the first as the lowest.
func word(text string, i int) uint64 {
	b := text[i : i+8]
	return uint64(b[0]) | uint64(b[1])<<8 | uint64(b[2])<<16 | uint64(b[3])<<24 |
		uint64(b[4])<<32 | uint64(b[5])<<40 | uint64(b[6])<<48 | uint64(b[7])<<56
}

// below marks the bytes of w that are less than c, which is ASCII.
func below(w, c uint64) uint64 { return (w - c*ones) &^ w & highs }

// equal marks the bytes of w that are c.
func equal(w, c uint64) uint64 { return below(w^(c*ones), 1) }

// first returns the index of the first marked byte, or 8.
func first(marks uint64) int { return bits.TrailingZeros64(marks) >> 3 }

// lineEnd returns the offset of the first line break at or after i, or len(text).
func lineEnd(text string, i int) int {
	for ; i+8 <= len(text); i += 8 {
		w := word(text, i)
		if marks := equal(w, '\n') | equal(w, '\r'); marks != 0 {
			return i + first(marks)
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

package lex

import "math/bits"

// Masks for treating a uint64 as eight bytes. Each test below sets the high bit
// of the first byte that passes it; bits for later bytes mean nothing.
const (
	ones  = 0x0101010101010101
	highs = 0x8080808080808080
)

// Word returns the eight bytes at text[i:], the first as the lowest.
func Word(text string, i int) uint64 {
	b := text[i : i+8]
	return uint64(b[0]) | uint64(b[1])<<8 | uint64(b[2])<<16 | uint64(b[3])<<24 |
		uint64(b[4])<<32 | uint64(b[5])<<40 | uint64(b[6])<<48 | uint64(b[7])<<56
}

// Below marks the bytes of w that are less than c, which is ASCII.
func Below(w, c uint64) uint64 { return (w - c*ones) &^ w & highs }

// Equal marks the bytes of w that are c.
func Equal(w, c uint64) uint64 { return Below(w^(c*ones), 1) }

// NonDigits marks the bytes of w that are not digits.
func NonDigits(w uint64) uint64 {
	w ^= '0' * ones
	return (w + (0x80-10)*ones | w) & highs
}

// First returns the index of the first marked byte, or 8.
func First(marks uint64) int { return bits.TrailingZeros64(marks) >> 3 }

// SkipIRI returns the offset of the first byte from i on that fails [InIRI], or len(text).
func SkipIRI(text string, i int) int {
	for i+8 <= len(text) {
		// With the high bits cleared no sum carries, and each leaves a byte's high
		// bit set unless the byte is below #, one of < > \ ^ `, or from { up.
		w := Word(text, i)
		low := w &^ highs
		pair := low | 2*ones
		plain := (low + (0x80-'#')*ones) & ((pair ^ '>'*ones) + 0x7F*ones) & ((pair ^ '^'*ones) + 0x7F*ones) &
			((low ^ '`'*ones) + 0x7F*ones) &^ (low + (0x80-'{')*ones)
		marks := ^(plain | w) & highs
		if marks == 0 {
			i += 8
			continue
		}
		if i += First(marks); text[i] == '>' || !InIRI(text[i]) {
			return i
		}
		i++
	}
	for i < len(text) && InIRI(text[i]) {
		i++
	}
	return i
}

// SkipText returns the offset of the first quote, backslash or line break from i
// on, or len(text).
func SkipText(text string, i int, quote byte) int {
	for ; i+8 <= len(text); i += 8 {
		w := Word(text, i)
		if marks := Equal(w, uint64(quote)) | Equal(w, '\\') | Equal(w, '\n') | Equal(w, '\r'); marks != 0 {
			return i + First(marks)
		}
	}
	for i < len(text) && text[i] != quote && text[i] != '\\' && text[i] != '\n' && text[i] != '\r' {
		i++
	}
	return i
}

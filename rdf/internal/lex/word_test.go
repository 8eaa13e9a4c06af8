package lex

import (
	"strings"
	"testing"
)

func TestWordScansKnowEveryByteInEveryPlace(t *testing.T) {
	for c := range 256 {
		for at := range 20 {
			text := strings.Repeat("7", at) + string([]byte{byte(c)}) + strings.Repeat("7", 19-at)
			check := func(scan string, got int, stops bool) {
				if stops && got != at || !stops && got < len(text) {
					t.Errorf("%s of %q stops at %d", scan, text, got)
				}
			}
			check("SkipIRI", SkipIRI(text, 0), c <= ' ' || strings.ContainsRune("<>\"{}|^`\\", rune(c)))
			check("SkipText", SkipText(text, 0, '"'), strings.ContainsRune("\"\\\r\n", rune(c)))
			if at < 8 && (First(NonDigits(Word(text, 0))) == at) != (c < '0' || c > '9') {
				t.Errorf("NonDigits is wrong for %q", text)
			}
		}
	}
}

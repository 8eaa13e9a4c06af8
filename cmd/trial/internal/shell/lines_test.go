package shell

import (
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

func TestAScriptReadsTheSameHoweverItWasSaved(t *testing.T) {
	want := []string{"# é", "", "E;"}
	for _, saved := range []string{
		"# é\n\nE;", "# é\n\nE;\n", "# é\r\n\r\nE;\r\n", "# é\r\rE;\r", "# é\r\n\nE;", "\uFEFF# é\n\n\uFEFFE;",
		"# \xe9\n\nE;",
		"\xff\xfe#\x00 \x00\xe9\x00\r\x00\n\x00\n\x00E\x00;\x00",
		"\x00#\x00 \x00\xe9\x00\n\x00\n\x00E\x00;",
	} {
		var got []string
		for l, err := range readLines("script", iotest.OneByteReader(strings.NewReader(saved)), "windows-1252") {
			if got = append(got, l.source); err != nil || l.number != len(got) {
				t.Errorf("%q: got %+v, %v", saved, l, err)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q: got %q", saved, got)
		}
	}
}

package editor

import (
	"bufio"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func TestKeys(t *testing.T) {
	const up, down, left = "\x1b[A", "\x1b[B", "\x1b[D"
	for _, c := range []struct{ name, keys, want string }{
		{"enter goes on until the text is whole", "a\rb;\r", "a\nb;"},
		{"moving and deleting", "ac;" + left + left + "bx\x7f\x01\x1b[3~é\r", "ébc;"},
		{"killing and yanking", "one two\x17\x01\x19 \x05;\r", "two one ;"},
		{"words", "a.b cd;\x1bb\x1bb\x1bd\x1bfx\r", "a. cdx;"},
		{"up moves within a text", "ab\rc;" + up + "x" + down + "\r", "abx\nc;"},
		{"an entry comes back with its lines", up + "\r", "two\nlines;"},
		{"the draft is kept", "draft;\x10\x10\x0e\x0e\r", "draft;"},
		{"search", "\x12old\x05\r", "older;"},
		{"search again", "\x12old\x12\r", "oldest;"},
		{"search given up", "a;\x12old\x07\r", "a;"},
		{"completion to the common part", "r\t;\r", "road;"},
		{"a paste stays as it is", "\x1b[200~r\t~;\r\nb;\x1b[201~\r", "r\t~;\nb;"},
		{"an accent stays with its letter", "e\u0301a\u0300;" + left + left + "x\x01\x1b[3~\r", "xa\u0300;"},
		{"a paste into a search is sought", "\x12\x1b[200~oldes\x1b[201~\r", "oldest;"},
		{"a sequence that is cut short takes no key", "a;\x1b[\r", "a;"},
		{"an unknown key does nothing", "a\x1b[15;2~\x1b;\r", "a;"},
	} {
		e := Editor{
			Options: Options{
				Lacks: func(text string) string {
					return map[bool]string{false: "more"}[strings.HasSuffix(text, ";")]
				},
				Complete: func(string) (string, []string) { return "r", []string{"roads", "road"} },
				History:  func() []string { return []string{"oldest;", "older;", "two\nlines;"} },
			},
			keys:   bufio.NewReader(iotest.OneByteReader(strings.NewReader(c.keys))),
			screen: screen{out: io.Discard, size: func() (int, int) { return 4, 3 }},
		}
		if got, err := e.edit(); got != c.want || err != nil {
			t.Errorf("%s: got %q, %v, want %q", c.name, got, err, c.want)
		}
	}
}

func TestLayout(t *testing.T) {
	for _, c := range []struct {
		text        string
		cursor      int
		want        string
		row, column int
	}{
		{"ab\nc", 4, "> ab|. c", 1, 3},
		{"abcde", 4, "> abcd|e", 1, 0},
		{"abcd", 4, "> abcd|", 1, 0},
		{"a日本", 2, "> a日|本", 1, 0},
		{"\x1b[m", 0, "> \uFFFD[m", 0, 2},
	} {
		rows, row, column := view{prompt: "> ", more: ". ", text: []rune(c.text), cursor: c.cursor}.layout(6)
		var texts []string
		for _, r := range rows {
			texts = append(texts, string(r.text))
		}
		if got := strings.Join(texts, "|"); got != c.want || row != c.row || column != c.column {
			t.Errorf("%q: got %q with the cursor at %d, %d", c.text, got, row, column)
		}
	}
}

func TestAPictureIsFoundAgainAfterAResize(t *testing.T) {
	var out strings.Builder
	width := 10
	s := screen{out: &out, size: func() (int, int) { return width, 24 }}
	v := view{prompt: "> ", text: []rune(strings.Repeat("a", 33)), cursor: 33}
	for _, step := range []struct {
		width int
		start string
	}{{10, "\r> "}, {20, "\r\x1b[1A> "}, {6, "\r\x1b[5A> "}, {80, "\r> "}} {
		width = step.width
		out.Reset()
		if s.draw(v); !strings.HasPrefix(out.String(), step.start) {
			t.Errorf("at width %d: got %q, want a start of %q", width, out.String(), step.start)
		}
	}
}

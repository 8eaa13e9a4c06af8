package results

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"example.com/trialdb/rdf"
)

func TestDotDrawsEachTermOnceAndQuotesAnything(t *testing.T) {
	long := strings.Repeat("é", 60)
	terms := []rdf.Term{
		{}, rdf.IRI("http://example.org/a"), rdf.Blank("b"), rdf.String(`\N "x" &lt; \`), rdf.String("a\n\uFFFF"),
		rdf.String(long + "1" + long), rdf.String(long + "2" + long),
	}
	var out bytes.Buffer
	opts := Options{Format: Dot, Columns: []string{"s", "p", "o"}, Prefixes: map[string]string{"ex": "http://example.org/"}}
	w, err := NewWriter(&out, func(id uint32) (rdf.Term, error) { return terms[id], nil }, opts)
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(w.Rows([]uint32{1, 1, 2, 2, 3, 1, 4, 0, 0}, 3), w.Rows([]uint32{5, 0, 6, 0, 1, 1}, 2), w.Close()); err != nil {
		t.Fatal(err)
	}
	cut := strings.Repeat("é", 50) + "…" + strings.Repeat("é", 49)
	want := dotOpening + `  n1 [label="ex:a"]
  n2 [label="_:b", style="rounded,dashed"]
  n1 -> n2 [label="ex:a"]
  n2 -> n1 [label="\\N \"x\" &amp;lt; \\"]
  n3 [label="\"a\\n\\uFFFF\"", style=solid]
  n4 [shape=point]
  n3 -> n4
  n5 [label="` + cut + `", style=solid]
  n6 [label="` + cut + `", style=solid]
  n5 -> n6
  n7 [shape=point]
  n7 -> n1 [label="ex:a"]
}
`
	if out.String() != want {
		t.Errorf("got\n%s\nwant\n%s", &out, want)
	}
}

func TestDotTakesTwoOrThreeColumns(t *testing.T) {
	if got := write(t, Options{Format: Dot, Columns: []string{"x", "y"}}); got != dotOpening+"}\n" {
		t.Errorf("no rows give %s", got)
	}
	for _, width := range []int{0, 1, 4} {
		_, err := NewWriter(io.Discard, nil, Options{Format: Dot, Columns: make([]string, width), Boolean: width == 0})
		if !errors.Is(err, ErrUnwritable) || !strings.Contains(err.Error(), "ask for two") {
			t.Errorf("%d columns give %v", width, err)
		}
	}
}

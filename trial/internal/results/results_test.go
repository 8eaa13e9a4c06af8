package results

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"example.com/trialdb/rdf"
)

func write(t *testing.T, opts Options, rows ...[]rdf.Term) string {
	t.Helper()
	terms := []rdf.Term{{}}
	var ids []uint32
	for _, row := range rows {
		for _, term := range row {
			if term == (rdf.Term{}) {
				ids = append(ids, 0)
				continue
			}
			ids = append(ids, uint32(len(terms)))
			terms = append(terms, term)
		}
	}
	var out bytes.Buffer
	w, err := NewWriter(&out, func(id uint32) (rdf.Term, error) { return terms[id], nil }, opts)
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(w.Rows(ids, len(rows)), w.Close()); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestEachFormatSpellsEveryKindOfTerm(t *testing.T) {
	rows := [][]rdf.Term{
		{rdf.IRI("http://example.org/a"), rdf.String(`say "hi", 東京`)},
		{rdf.Blank("b1"), rdf.Literal("-7", rdf.XSD+"integer")},
		{rdf.LangString("chat", "fr"), {}},
		{rdf.String("42"), rdf.String("a\tb")},
	}
	for format, want := range map[Format]string{
		TSV:   "?x\t?y\n<http://example.org/a>\t\"say \\\"hi\\\", 東京\"\n_:b1\t-7\n\"chat\"@fr\t\n\"42\"\t\"a\\tb\"\n",
		CSV:   "x,y\r\nhttp://example.org/a,\"say \"\"hi\"\", 東京\"\r\n_:b1,-7\r\nchat,\r\n42,a\tb\r\n",
		Facts: "<http://example.org/a>\tsay \"hi\", 東京\n_:b1\t-7\n\"chat\"@fr\t\n42\t\"a\\tb\"\n",
		Table: `x          y
---------  --------------
ex:a       say "hi", 東京
_:b1       -7
"chat"@fr
"42"       "a\tb"
`,
		JSON: `{"head":{"vars":["x","y"]},"results":{"bindings":[
{"x":{"type":"uri","value":"http://example.org/a"},"y":{"type":"literal","value":"say \"hi\", 東京"}},
{"x":{"type":"bnode","value":"b1"},"y":{"type":"literal","datatype":"http://www.w3.org/2001/XMLSchema#integer","value":"-7"}},
{"x":{"type":"literal","xml:lang":"fr","value":"chat"}},
{"x":{"type":"literal","value":"42"},"y":{"type":"literal","value":"a\tb"}}
]}}
`,
	} {
		opts := Options{Format: format, Columns: []string{"x", "y"}, Prefixes: map[string]string{"ex": "http://example.org/"}}
		if got := write(t, opts, rows...); got != want {
			t.Errorf("%s:\n%s\nwant:\n%s", format, got, want)
		}
	}
}

func TestYesOrNo(t *testing.T) {
	got := write(t, Options{Format: CSV, Boolean: true}, nil) + write(t, Options{Format: Table, Boolean: true}) +
		write(t, Options{Format: JSON, Boolean: true}, nil)
	if want := "true\nfalse\n" + `{"head":{},"boolean":true}` + "\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestControlCharactersNeverReachATerminal(t *testing.T) {
	const nasty = "a\x1b[2J\a\x7f\u009b\u202eb"
	row := []rdf.Term{rdf.String(nasty), rdf.IRI(nasty), rdf.LangString(nasty, "en"), rdf.Literal(nasty, nasty)}
	for _, format := range []Format{Table, TSV, CSV, JSON, Facts} {
		got := write(t, Options{Format: format, Columns: []string{"a", "b", "c", "d"}, Terminal: true}, row)
		if strings.ContainsAny(got, "\x1b\a\x7f\u009b\u202e") {
			t.Errorf("%s: %q", format, got)
		}
	}
}

func TestStandardReadersRecoverTheText(t *testing.T) {
	for _, text := range []string{"", " a ", `"`, "a,b", "a\nb", `\n`, "\x00\x1f", "\U0001F600"} {
		opts := Options{Format: CSV, Columns: []string{"x"}}
		records, err := csv.NewReader(strings.NewReader(write(t, opts, []rdf.Term{rdf.String(text)}))).ReadAll()
		if err != nil || len(records) != 2 || records[1][0] != text {
			t.Errorf("csv of %q reads as %q, %v", text, records, err)
		}
		var parsed struct {
			Results struct {
				Bindings []map[string]struct{ Value string }
			}
		}
		opts.Format = JSON
		err = json.Unmarshal([]byte(write(t, opts, []rdf.Term{rdf.String(text)})), &parsed)
		if err != nil || parsed.Results.Bindings[0]["x"].Value != text {
			t.Errorf("json of %q reads as %v, %v", text, parsed, err)
		}
	}
}

func TestSpreadsheetDisarmsFormulasButNotNumbers(t *testing.T) {
	got := write(t, Options{Format: CSV, Columns: []string{"a", "b", "c", "d"}, Spreadsheet: true}, []rdf.Term{
		rdf.String("=1+1"), rdf.String("@x"), rdf.Literal("-7", rdf.XSD+"integer"), rdf.Literal("-1+A1", rdf.XSD+"integer"),
	})
	if want := "a,b,c,d\r\n'=1+1,'@x,-7,'-1+A1\r\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func numbered(id uint32) (rdf.Term, error) {
	return rdf.String(strings.Repeat("n", int(id%23)) + strconv.Itoa(int(id))), nil
}

func TestEachTermIsFetchedOnceWhateverItsID(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	fetched := map[uint32]int{}
	cells := newCells(func(id uint32) (rdf.Term, error) {
		fetched[id]++
		return numbered(id)
	}, appendTSV)
	for range 50_000 {
		id := (1 + random.Uint32N(3000)) << (5 * random.IntN(5))
		term, _ := numbered(id)
		got, err := cells.append(make([]byte, 0, random.IntN(40)), id)
		if err != nil || string(got) != term.String() || fetched[id] != 1 {
			t.Fatalf("id %d is %q after %d fetches, %v", id, got, fetched[id], err)
		}
	}
	if len(cells.slots) > 4*len(fetched) {
		t.Errorf("%d slots for %d terms", len(cells.slots), len(fetched))
	}
}

func TestALongTableStreams(t *testing.T) {
	var out bytes.Buffer
	w, err := NewWriter(&out, numbered, Options{Format: Table, Columns: []string{"x"}})
	if err != nil {
		t.Fatal(err)
	}
	const rows = 20_500
	for id := range uint32(rows) {
		if err := w.Rows([]uint32{id + 1}, 1); err != nil {
			t.Fatal(err)
		}
	}
	if out.Len() == 0 {
		t.Error("nothing is written before Close")
	}
	if err := w.Close(); err != nil || bytes.Count(out.Bytes(), []byte("\n")) != rows+2 {
		t.Errorf("%d lines, %v", bytes.Count(out.Bytes(), []byte("\n")), err)
	}
}

func BenchmarkRows(b *testing.B) {
	const rows, terms = 1 << 16, 10_000
	ids := make([]uint32, 0, 2*rows)
	for i := range uint32(rows) {
		ids = append(ids, 1+i/terms, 1+i*3%terms)
	}
	term := func(id uint32) (rdf.Term, error) { return rdf.String(fmt.Sprint(id)), nil }
	for _, format := range []Format{TSV, CSV, Facts, JSON, Table} {
		b.Run(string(format), func(b *testing.B) {
			w, err := NewWriter(io.Discard, term, Options{Format: format, Columns: []string{"x", "y"}})
			for err == nil && b.Loop() {
				err = w.Rows(ids, rows)
			}
			if err != nil {
				b.Fatal(err)
			}
			b.ReportMetric(float64(b.N)*rows/1e6/b.Elapsed().Seconds(), "Mrows/s")
		})
	}
}

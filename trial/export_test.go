package trial_test

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial"
	"example.com/trialdb/trial/internal/rdftest"
)

func allRows(t *testing.T, db *trial.DB, text string) (rows [][]rdf.Term) {
	t.Helper()
	for row, err := range query(t, db, text).All() {
		rows = append(rows, must(row, err)(t))
	}
	return rows
}

// awkwardText holds what formats treat specially. It never spells a number or an IRI,
// which CSV and facts do not tell from a string.
var awkwardText = rapid.Custom(func(t *rapid.T) string {
	pieces := rapid.SliceOfN(rapid.SampledFrom([]string{
		"a", "source", "id", "?x", " ", "  ", "\t", "\n", "\r", "\r\n", `"`, `"""`, "'", `\`, `\t`, ",", ";", "|", "#", "# ", "%", "_:b", "@en",
		"^^", "<", "&amp;", "]]>", "\x00", "\x01", "\x1A", "\x1B", "\x7F", "\u0085", "\u00A0", "\u2028", "\uFEFF", "\uFFFD", "\uFFFF", "😀", "sep=", "PK\x03\x04",
	}), 0, 4).Draw(t, "pieces")
	return strings.Join(pieces, "")
})

// reloaded exports E, and loads that into a new database. It returns nil if the format refuses.
func reloaded(t *testing.T, db *trial.DB, format trial.Format) (*trial.DB, error) {
	var text bytes.Buffer
	if _, err := db.Export(t.Context(), &text, "E", format); errors.Is(err, trial.ErrInvalid) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	again := memoryDB(t)
	_, err := again.Load(t.Context(), trial.Reader("E."+string(format), &text))
	return again, err
}

func TestTextSurvivesTablesOrIsRefused(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		width := rapid.IntRange(1, 3).Draw(rt, "width")
		rows := rapid.SliceOfN(rapid.SliceOfN(rapid.Map(awkwardText, rdf.String), width, width), 1, 3).Draw(rt, "rows")
		db, everything := memoryDB(t, trial.Values("E", rows...)), "?- E("+"a, b, c"[:3*width-2]+")."
		for _, format := range []trial.Format{trial.TSV, trial.CSV, trial.Facts} {
			again, err := reloaded(t, db, format)
			if err != nil || again == nil && format == trial.TSV {
				rt.Fatalf("%s: %v: %v", format, rows, err)
			} else if again == nil {
				continue
			}
			if info := must(again.Info(t.Context()))(t); len(info.Relations) != 1 || info.Relations[0].Columns != width {
				rt.Fatalf("%s: %v loads as %v", format, rows, info.Relations)
			}
			if got := allRows(t, again, everything); !rdftest.Isomorphic(got, rdftest.Distinct(rows)) {
				rt.Fatalf("%s: %v loads as %v", format, rows, got)
			}
		}
	})
}

func TestTermsSurviveRDFAndResults(t *testing.T) {
	iri := rapid.Map(rapid.SampledFrom([]string{"a:b", "a:", "a:b.", "a:é{}\"\\", "a:\u0085", rdf.RDF + "type", rdf.XSD + "1/x", rdf.OWL}), rdf.IRI)
	node := rapid.OneOf(iri, rapid.Map(rapid.SampledFrom([]string{"b", "anon-1", "1.x"}), rdf.Blank))
	literal := rapid.Custom(func(t *rapid.T) rdf.Term {
		text := rapid.OneOf(awkwardText, rapid.SampledFrom([]string{"1", "-0", "007", "1.50", "1e3", "true"})).Draw(t, "text")
		if kind := rapid.SampledFrom([]string{"", "string", "integer", "decimal", "double", "boolean"}).Draw(t, "type"); kind != "" {
			return rdf.Literal(text, rdf.XSD+kind)
		}
		return rdf.LangString(text, "en-GB")
	})
	rapid.Check(t, func(rt *rapid.T) {
		var rows [][]rdf.Term
		for range rapid.IntRange(1, 5).Draw(rt, "rows") {
			rows = append(rows, []rdf.Term{node.Draw(rt, "s"), iri.Draw(rt, "p"), rapid.OneOf(literal, node).Draw(rt, "o")})
		}
		db := memoryDB(t, trial.Values("E", rows...))
		for _, format := range []trial.Format{trial.TSV, trial.NTriples, trial.NQuads, trial.Turtle, trial.TriG} {
			if again, err := reloaded(t, db, format); again == nil || err != nil || !rdftest.Isomorphic(allRows(t, again, "E"), rdftest.Distinct(rows)) {
				rt.Fatalf("%s changes %v: %v", format, rows, err)
			}
		}
		var want []string
		for _, row := range allRows(t, db, "E") {
			if row[2].Kind() == rdf.KindLiteral {
				want = append(want, row[2].Value())
			}
		}
		for _, format := range []trial.Format{trial.JSON, trial.XML} {
			got, err := literalsIn(query(t, db, "E"), format)
			refused := format == trial.XML && strings.ContainsAny(strings.Join(want, ""), "\x00\x01\x03\x04\x1A\x1B\uFFFF")
			if refused != errors.Is(err, trial.ErrInvalid) || !refused && (err != nil || !slices.Equal(got, want)) {
				rt.Fatalf("%s turns %q into %q: %v", format, want, got, err)
			}
		}
	})
}

// literalsIn writes an answer, and has the standard library read the literals of its column o.
func literalsIn(rows *trial.Rows, format trial.Format) (texts []string, err error) {
	var out bytes.Buffer
	if err := rows.Write(&out, format); err != nil {
		return nil, err
	}
	var document struct {
		Literals []string `xml:"results>result>binding>literal"`
		Results  struct {
			Bindings []struct{ O struct{ Type, Value string } }
		} `xml:"-"`
	}
	if format == trial.XML {
		err = xml.Unmarshal(out.Bytes(), &document)
		return document.Literals, err
	}
	err = json.Unmarshal(out.Bytes(), &document)
	for _, row := range document.Results.Bindings {
		if row.O.Type == "literal" {
			texts = append(texts, row.O.Value)
		}
	}
	return texts, err
}

func TestAVeryLongTermSurvives(t *testing.T) {
	row := []rdf.Term{rdf.IRI("a:" + strings.Repeat("s", 100_000)), rdf.IRI("a:p"), rdf.String(strings.Repeat("é \"q\"\t,\r\n", 200_000))}
	db := openDB(t, t.TempDir())
	must(db.Load(t.Context(), trial.Values("E", row)))(t)
	for _, format := range []trial.Format{trial.TSV, trial.CSV, trial.Facts, trial.NTriples, trial.NQuads, trial.Turtle, trial.TriG} {
		got := allRows(t, must(reloaded(t, db, format))(t), "E")
		if len(got) != 1 || got[0][0].Value() != row[0].Value() || got[0][2] != row[2] {
			t.Errorf("%s changes the row", format)
		}
	}
}

func TestADatasetSurvivesAFile(t *testing.T) {
	db := memoryDB(t, textInput("d.trig", twoGraphs+" _:g { _:g x:p 1 }"))
	const quads = "?- `@quads`(g, s, p, o)."
	for name, graphs := range map[string]int{"d.nq.gz": 3, "d.TriG.zst": 4, "d.trig": 4, "no extension": 3} {
		path := filepath.Join(t.TempDir(), name)
		report := must(db.ExportFile(t.Context(), path, "", ""))(t)
		again := memoryDB(t, trial.File(path))
		if report.Rows != 5 || len(must(again.Graphs(t.Context()))(t)) != graphs || answer(t, again, "E") != answer(t, db, "E") ||
			!rdftest.Isomorphic(allRows(t, again, quads), allRows(t, db, quads)) {
			t.Errorf("%s: %+v loads as %s and %s", name, report, answer(t, again, "E"), answer(t, again, quads))
		}
	}
}

func TestRDFRefusesWhatItForbids(t *testing.T) {
	iri := rdf.IRI("a:b")
	for want, row := range map[string][]rdf.Term{
		`"x" as ttl: in RDF a subject must be`:   {rdf.String("x"), iri, iri},
		`7 as ttl: in RDF a subject must be`:     {rdf.Literal("7", rdf.XSD+"integer"), iri, iri},
		"_:b as ttl: in RDF a predicate must be": {iri, rdf.Blank("b"), iri},
		"no relative IRIs":                       {iri, iri, rdf.IRI("b")},
		"an IRI cannot hold ' '":                 {iri, iri, rdf.IRI("a:b c")},
		"language tag is ill-formed":             {iri, iri, rdf.LangString("x", "en_GB")},
		"these have 2":                           {iri, iri},
	} {
		_, err := memoryDB(t, trial.Values("E", row)).Export(t.Context(), io.Discard, "E", trial.Turtle)
		if !errors.Is(err, trial.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAFailedExportLeavesTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "out.nt")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	iri := rdf.IRI("a:b")
	db := memoryDB(t, trial.Values("E", []rdf.Term{iri, iri, rdf.String(strings.Repeat("x", 1<<20))}, []rdf.Term{rdf.String("s"), iri, iri}))
	_, err := db.ExportFile(t.Context(), path, "", "")
	if files := must(os.ReadDir(dir))(t); err == nil || len(files) != 1 || string(must(os.ReadFile(path))(t)) != "old" {
		t.Errorf("got %v, and the folder holds %v", err, files)
	}
}

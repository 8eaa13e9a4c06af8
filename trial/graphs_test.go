package trial_test

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial"
	"example.com/trialdb/trial/internal/rdftest"
)

const twoGraphs = `PREFIX x: <a:>  x:d x:p x:e .  x:g { x:1 x:p x:2 . x:2 x:p x:3 }  x:h { x:3 x:p x:4 }  x:empty {}`

func eachKindOfDB(t *testing.T, test func(*testing.T, *trial.DB)) {
	t.Run("memory", func(t *testing.T) { test(t, memoryDB(t)) })
	t.Run("disk", func(t *testing.T) { test(t, openDB(t, t.TempDir())) })
}

func graphSizes(t *testing.T, db *trial.DB) string {
	t.Helper()
	return fmt.Sprint(must(db.Graphs(t.Context()))(t))
}

func TestANamedGraphIsARelation(t *testing.T) {
	eachKindOfDB(t, func(t *testing.T, db *trial.DB) {
		must(db.Load(t.Context(), textInput("d.trig", twoGraphs), textInput("t.tsv", "u\tv\tw\n", trial.As("<a:t>"))))(t)
		if got, want := graphSizes(t, db), "[{<a:empty> 0} {<a:g> 2} {<a:h> 1} {<a:t> 1}]"; got != want {
			t.Errorf("the graphs are %s, want %s", got, want)
		}
		for _, c := range []struct{ graph, query, want string }{
			{"E", "E", "[<a:d> <a:p> <a:e>]"},
			{"E", "<a:t> union x:h", `["u" "v" "w"] [<a:3> <a:p> <a:4>]`},
			{"E", "x:empty", ""},
			{"E", "select[1=x:1, 3=x:4](((x:g union x:h) join[1,2,3'; 3=1'])*)", "[<a:1> <a:p> <a:4>]"},
			{"E", "select[1=x:4, 2=x:4, 3=x:1](not E)", "[<a:4> <a:4> <a:1>]"},
			{"E", "?- x:g(_, _, y), !<a:h>(y, _, _).", "[<a:2>]"},
			{"E", "x:h(x:9, x:p, x:9). ?- x:h(y, _, _).", "[<a:3>] [<a:9>]"},
			{"E", "?- `@quads`(g, _, _, x:4).", "[<a:h>]"},
			{"x:h", "E", "[<a:3> <a:p> <a:4>]"},
			{"<a:g>", "?- x:p(x:1, y).", "[<a:2>]"},
			{"<a:g>", "x:p/x:p", "[<a:1> <a:3>]"},
		} {
			graph := trial.Graph(c.graph)
			explained := must(db.Explain(t.Context(), must(trial.Parse(trial.Detect, c.query))(t), graph))(t)
			for _, text := range []string{c.query, explained.Rules, explained.Rewritten} {
				if got, plain := answer(t, db, text, graph), answer(t, db, text, graph, trial.Plain()); got != c.want || plain != c.want {
					t.Errorf("%s\ngives %s, and plainly %s, want %s", text, got, plain, c.want)
				}
			}
		}
		own := trial.Data(textInput("more.nt", "<a:4> <a:p> <a:5> .", trial.As("<a:h>")))
		if got := answer(t, db, "?- x:h(_, _, y).", own); got != "[<a:4>] [<a:5>]" {
			t.Errorf("with data of its own the query gives %s", got)
		}
	})
}

func TestIntoANamedGraph(t *testing.T) {
	eachKindOfDB(t, func(t *testing.T, db *trial.DB) {
		must(db.Load(t.Context(), textInput("d.trig", twoGraphs)))(t)
		must(query(t, db, "x:g union E").Into("<a:new>"))(t)
		must(query(t, db, "E").Into("x:h"))(t)
		if change := must(query(t, db, "E").Replace("<a:g>"))(t); change.Name != trial.Quads || change.Added != 1 || change.Rows != 6 {
			t.Errorf("the change is %+v", change)
		}
		if got, want := graphSizes(t, db), "[{<a:empty> 0} {<a:g> 1} {<a:h> 2} {<a:new> 3}]"; got != want {
			t.Errorf("the graphs are %s, want %s", got, want)
		}
	})
}

func TestWrongGraphsAreRefused(t *testing.T) {
	db := memoryDB(t, textInput("d.trig", twoGraphs))
	load := func(name, text string) error {
		_, err := db.Load(t.Context(), textInput("t.tsv", text, trial.As(name)))
		return err
	}
	ask := func(text string, options ...trial.QueryOption) error {
		_, err := db.Query(t.Context(), must(trial.Parse(trial.Detect, text))(t), options...)
		return err
	}
	_, narrow := query(t, db, "?- x:p(a, b).").Into("<a:g>")
	_, unbound := query(t, db, "SELECT ?s ?p ?none { ?s ?p ?o }").Into("<a:g>")
	for want, err := range map[string]error{
		"<a:g> cannot hold a row with an unbound cell": unbound,
		"<a:h> cannot hold a row with an unbound cell": load("<a:h>", "?s\t?p\t?o\n<a:s>\t\t<a:o>\n"),
		"1:9: unknown graph <a:p>":                     ask("E union x:p"),
		"the named graphs are <a:g>, <a:h>":            ask("?- x:z(a, b, c)."),
		"unknown graph <http://e/z>":                   ask("E", trial.Graph("http://e/z")),
		"give an absolute IRI":                         load("<g>", "a\tb\tc\n"),
		"@quads is reserved":                           load(trial.Quads, "a\tb\tc\td\n"),
		"the new rows have 4":                          load("<a:g>", "a\tb\tc\td\n"),
		"the new rows have 2":                          narrow,
	} {
		if !errors.Is(err, trial.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestOneGraphAmongThousandsCostsAFewBlocks(t *testing.T) {
	var text strings.Builder
	for i := range 100_000 {
		fmt.Fprintf(&text, "<a:s%d> <a:p%d> <a:s%d> <a:g%d> .\n", i, i%3, i+1, i/10)
	}
	dir := t.TempDir()
	db := must(trial.Open(dir))(t)
	must(db.Load(t.Context(), textInput("d.nq", text.String())))(t)
	if err := db.Close(); err != nil {
		t.Fatal(err)
	}
	db = openDB(t, dir, trial.ReadOnly())
	must(db.Info(t.Context()))(t)
	for text, want := range map[string]int64{
		"<a:g77>":                                        10,
		"(<a:g5000> join[1,2,3'; 3=1'])*":                55,
		"?- <a:g900>(s, p, <a:s9001>).":                  1,
		"?- `@quads`(g, <a:s4321>, p, o).":               1,
		"?- `@quads`(g, s, p, <a:s87654>).":              1,
		"?- `@quads`(g, s, <a:p1>, <a:s50000>).":         1,
		"?- `@quads`(g, <a:s30000>, p, <a:s30001>).":     1,
		"?- <a:g3>(a, <a:p0>, b), <a:g3>(b, <a:p1>, c).": 3,
	} {
		rows := query(t, db, text)
		if got := must(rows.Count())(t); got != want || rows.Stats().BlocksRead > 25 {
			t.Errorf("%s gives %d rows from %d blocks, want %d from a few", text, got, rows.Stats().BlocksRead, want)
		}
	}
}

func TestPublicOntologiesLoad(t *testing.T) {
	for folder, want := range map[string]int64{"wine": 2709, "lubm1": 100573} {
		var inputs []trial.Input
		for _, path := range must(filepath.Glob(filepath.Join(rdftest.Shared(t, "data/"+folder), "*.owl")))(t) {
			inputs = append(inputs, trial.File(path))
		}
		info := must(memoryDB(t, inputs...).Info(t.Context()))(t)
		if got := info.Relations[0].Rows; got != want || info.Prefixes["owl"] != rdf.OWL {
			t.Errorf("%s has %d triples and the prefixes %v, want %d", folder, got, info.Prefixes, want)
		}
	}
}

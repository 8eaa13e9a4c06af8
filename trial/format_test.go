package trial_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial"
)

// The files in frozen are never written again. If this test fails, users' databases no longer open.
const frozen = "../testdata/format1"

// frozenRows returns what each query finds in the frozen database. Between them, its
// rows have every kind of term, and make branches, bitmaps, and a page for a long term.
func frozenRows() map[string][][]rdf.Term {
	const xsd = "http://www.w3.org/2001/XMLSchema#"
	ex := func(name string) rdf.Term { return rdf.IRI("http://example.org/" + name) }
	number := func(n int) rdf.Term { return rdf.Literal(fmt.Sprint(n), xsd+"integer") }
	someone, unnamed := rdf.Blank("b1f0n_someone"), rdf.Blank("b1f0n_anon-1")
	triples := [][]rdf.Term{
		{ex("a"), ex("knows"), someone}, {ex("a"), ex("knows"), unnamed}, {unnamed, ex("name"), rdf.String("unnamed")},
		{ex("a"), ex("long"), rdf.String(strings.Repeat("long ", 14000))},
	}
	for _, literal := range []rdf.Term{
		rdf.String("plain"), rdf.String(""), rdf.String("tab\tquote\"line\nnul\x00 é 🚂"), rdf.LangString("hei", "nb"),
		number(42), number(-7), rdf.Literal("007", xsd+"integer"), rdf.Literal("3.14", xsd+"decimal"), rdf.Literal("1e5", xsd+"double"),
		rdf.Literal("true", xsd+"boolean"), rdf.Literal("2024-02-29", xsd+"date"), rdf.Literal("x", "http://example.org/type"),
	} {
		triples = append(triples, []rdf.Term{ex("a"), ex("says"), literal})
	}
	var nodes, grid [][]rdf.Term
	for i := range 2100 {
		nodes, grid = append(nodes, []rdf.Term{number(i)}), append(grid, []rdf.Term{number(100), number(i)})
	}
	for i := range 64 * 64 {
		if x, y := i/64, i%64; x != 3 || y != 3 {
			grid = append(grid, []rdf.Term{number(x), number(y)})
		}
	}
	return map[string][][]rdf.Term{
		"E":                 triples,
		"?- node(n).":       nodes,
		"?- grid(x, y).":    grid,
		"?- emptied(x, y).": nil,
		"?- grid(x, 2099).": {{number(100)}},
		"?- wide(a, b, c, d, e).": {
			{number(1), number(2), number(3), number(4), number(5)}, {number(5), number(4), number(3), number(2), number(1)},
		},
		"SELECT ?g { GRAPH ?g { } }": {{ex("g")}, {ex("empty")}, {rdf.Blank("b1f0n_graph")}},
		"SELECT ?g ?s ?o { GRAPH ?g { ?s ex:knows ?o } }": {
			{ex("g"), ex("a"), ex("b")}, {ex("g"), ex("a"), someone}, {rdf.Blank("b1f0n_graph"), ex("b"), ex("a")},
		},
	}
}

func TestFormat1OpensWholeAndTakesWrites(t *testing.T) {
	copied, restored := filepath.Join(t.TempDir(), "db"), filepath.Join(t.TempDir(), "db")
	if err := os.CopyFS(copied, os.DirFS(filepath.Join(frozen, "db"))); err != nil {
		t.Fatal(err)
	}
	backup := must(os.ReadFile(filepath.Join(frozen, "db.backup")))(t)
	must(trial.Restore(t.Context(), restored, strings.NewReader(string(backup))))(t)
	for _, dir := range []string{copied, restored} {
		want := frozenRows()
		expectFrozen(t, dir, want, 8316)

		db := openDB(t, dir)
		row := []rdf.Term{rdf.String("new")}
		must(db.Load(t.Context(), trial.Values("node", row)))(t)
		must(db.Delete(t.Context(), trial.Values("E", want["E"][:2]...)))(t)
		want["?- node(n)."], want["E"] = append(want["?- node(n)."], row), want["E"][2:]
		if err := db.Close(); err != nil {
			t.Fatal(err)
		}
		expectFrozen(t, dir, want, 8315)
	}
}

func expectFrozen(t *testing.T, dir string, want map[string][][]rdf.Term, rows int64) {
	t.Helper()
	db := openDB(t, dir, trial.ReadOnly())
	defer func() { _ = db.Close() }()
	if sum := must(db.Check(t.Context()))(t); sum.Rows != rows {
		t.Errorf("there are %d rows, want %d", sum.Rows, rows)
	}
	prefixes := map[string]string{"ex": "http://example.org/", "xsd": "http://www.w3.org/2001/XMLSchema#"}
	if info := must(db.Info(t.Context()))(t); len(info.Relations) != 5 || !maps.Equal(info.Prefixes, prefixes) {
		t.Errorf("the database holds %+v", info)
	}
	for text, rows := range want {
		expectFrozenRows(t, db, text, rows)
	}
}

func expectFrozenRows(t *testing.T, db *trial.DB, text string, rows [][]rdf.Term) {
	t.Helper()
	var lines []string
	for _, row := range rows {
		lines = append(lines, fmt.Sprint(row))
	}
	if slices.Sort(lines); answer(t, db, text) != strings.Join(lines, " ") {
		t.Errorf("%s gives %.500s", text, answer(t, db, text))
	}
}

// largeFrozenRows returns the relations of large.backup, which has the forms that take many bytes to show: a
// block of several numbers, roaring's array and bitmap containers, and a row with an unbound value.
func largeFrozenRows() map[string][][]rdf.Term {
	var noise []byte
	for sum := sha256.Sum256(nil); len(noise) <= 256<<10; sum = sha256.Sum256(sum[:]) {
		noise = hex.AppendEncode(noise, sum[:])
	}
	rows := map[string][][]rdf.Term{"größe": {{rdf.String(string(noise)), {}}}}
	for i := range 8400 {
		for name, step := range map[string]int{"every": 1, "halves": 2, "thirds": 3} {
			if i%step == 0 {
				rows[name] = append(rows[name], []rdf.Term{rdf.Literal(fmt.Sprint(i), rdf.XSD+"integer")})
			}
		}
	}
	return rows
}

func TestFormat1KeepsItsLargeForms(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "db")
	must(trial.Restore(t.Context(), dir, bytes.NewReader(must(os.ReadFile(filepath.Join(frozen, "large.backup")))(t))))(t)
	db := openDB(t, dir, trial.ReadOnly())
	must(db.Check(t.Context()))(t)
	for name, rows := range largeFrozenRows() {
		expectFrozenRows(t, db, fmt.Sprintf("?- %s(%s).", name, strings.Join([]string{"x", "y"}[:len(rows[0])], ", ")), rows)
	}
}

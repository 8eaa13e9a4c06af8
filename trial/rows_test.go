package trial_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"
	"testing"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial"
)

func TestAQuerySeesOneSnapshot(t *testing.T) {
	for _, db := range []*trial.DB{memoryDB(t), openDB(t, t.TempDir())} {
		must(db.Load(t.Context(), chain(3)))(t)
		early := query(t, db, closure)
		must(db.Load(t.Context(), chain(9)))(t)
		if before, after := must(early.Count())(t), must(query(t, db, closure).Count())(t); before != 6 || after != 45 {
			t.Errorf("got %d rows before the load and %d after, want 6 and 45", before, after)
		}
	}
}

func TestQueriesRunBesideLoads(t *testing.T) {
	db := openDB(t, t.TempDir())
	must(db.Load(t.Context(), chain(1), textInput("last.facts", "1\n")))(t)
	// Each load lengthens the chain and marks its new end, so no snapshot has an unmarked end.
	q := must(trial.Parse(trial.Datalog, closure+`?- path(0, y), !edge(y, _), last(y).`))(t)
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			for range 25 {
				var n int64
				rows, err := db.Query(t.Context(), q)
				if err == nil {
					n, err = rows.Count()
				}
				if n != 1 {
					t.Errorf("got %d ends, %v", n, err)
				}
			}
		})
	}
	for n := 2; n < 12; n++ {
		if _, err := db.Load(t.Context(), chain(n), textInput("last.facts", fmt.Sprintln(n))); err != nil {
			t.Error(err)
		}
	}
	group.Wait()
}

func TestDataLastsForOneQuery(t *testing.T) {
	db := memoryDB(t, chain(1))
	if got := answer(t, db, "?- edge(x, y).", trial.Data(textInput("edge.csv", "7,8\n"))); got != "[0 1] [7 8]" {
		t.Errorf("with data: %s", got)
	}
	if got := answer(t, db, "?- edge(x, y)."); got != "[0 1]" {
		t.Errorf("afterwards: %s", got)
	}
}

func TestAnEmptyTableIsAsWideAsTheQuerySays(t *testing.T) {
	db := memoryDB(t, textInput("E.csv", "a,b,c\n"))
	for _, text := range []string{"E minus closed", "?- E(x, y, z), !closed(x, z)."} {
		if got := answer(t, db, text, trial.Data(textInput("closed.csv", ""))); got != `["a" "b" "c"]` {
			t.Errorf("%s: got %s", text, got)
		}
	}
}

func TestLimit(t *testing.T) {
	db := memoryDB(t, chain(10))
	for limit, want := range map[int64]int64{0: 0, 7: 7, 100: 55} {
		var out bytes.Buffer
		err := query(t, db, closure, trial.Limit(limit)).Write(&out, trial.Facts)
		listed, counted := int64(bytes.Count(out.Bytes(), []byte("\n"))), must(query(t, db, closure, trial.Limit(limit)).Count())(t)
		if err != nil || listed != want || counted != want {
			t.Errorf("limit %d: listed %d and counted %d, want %d; %v", limit, listed, counted, want, err)
		}
	}
}

func TestRowsAreReadOnce(t *testing.T) {
	rows := query(t, memoryDB(t, chain(100)), closure)
	for row, err := range rows.All() {
		must(row, err)(t)
		break
	}
	if _, err := rows.Count(); !errors.Is(err, trial.ErrInvalid) {
		t.Errorf("got %v", err)
	}
}

func TestAPanicInTheCallersLoopStaysTheirs(t *testing.T) {
	defer func() {
		if got := recover(); got != "mine" {
			t.Errorf("recovered %v", got)
		}
	}()
	for row, err := range query(t, memoryDB(t, chain(3)), closure).All() {
		must(row, err)(t)
		panic("mine")
	}
}

func TestFailuresCanBeToldApart(t *testing.T) {
	dir := t.TempDir()
	db := must(trial.Open(dir))(t)
	must(db.Load(t.Context(), chain(3000)))(t)
	expect := func(kind, err error) {
		t.Helper()
		if !errors.Is(err, kind) {
			t.Errorf("got %v, want %v", err, kind)
		}
	}
	_, err := trial.Open(dir, trial.ReadOnly())
	expect(trial.ErrLocked, err)
	_, err = trial.Open(dir+"/absent", trial.MustExist())
	expect(trial.ErrNotExist, err)
	_, err = db.Load(t.Context(), trial.File(dir+"/absent.csv"))
	expect(trial.ErrInvalid, err)
	_, err = db.Load(t.Context(), trial.Values("edge", []rdf.Term{rdf.String("one column")}))
	expect(trial.ErrInvalid, err)
	_, err = db.Query(t.Context(), nil)
	expect(trial.ErrInvalid, err)
	_, err = query(t, db, closure, trial.Plain(), trial.Memory(1<<16)).Count()
	expect(trial.ErrLimit, err)

	ctx, cancel := context.WithCancel(t.Context())
	rows := must(db.Query(ctx, must(trial.Parse(trial.Detect, closure))(t)))(t)
	cancel()
	expect(context.Canceled, rows.Write(io.Discard, trial.TSV))

	expect(nil, db.Close())
	_, err = db.Info(t.Context())
	expect(trial.ErrClosed, err)
	_, err = query(t, openDB(t, dir, trial.ReadOnly()), "?- edge(x, y).").Into("copy")
	expect(trial.ErrReadOnly, err)
}

func TestAQueryReadsNoFileUnlessAllowed(t *testing.T) {
	const text = `.decl t(a: symbol, b: symbol, c: symbol) .input t(filename="transport.tsv") ?- t("Oslo", _, to).`
	db := memoryDB(t)
	if _, err := db.Query(t.Context(), must(trial.Parse(trial.Datalog, text))(t)); !errors.Is(err, trial.ErrInvalid) {
		t.Errorf("got %v", err)
	}
	if got := answer(t, db, text, trial.FactsDir("../testdata")); got != `["Malmö"]` {
		t.Errorf("got %s", got)
	}
}

func TestIntoAddsAndReplaceReplaces(t *testing.T) {
	for _, db := range []*trial.DB{memoryDB(t), openDB(t, t.TempDir())} {
		must(query(t, db, `p("a"). p("b").`).Into("kept"))(t)
		change := must(query(t, db, `?- more(x).`, trial.Data(textInput("more.facts", "b\nc\n"))).Into("kept"))(t)
		if got := answer(t, db, "?- kept(x)."); got != `["a"] ["b"] ["c"]` || change.Added != 1 || change.Rows != 3 {
			t.Errorf("after Into: %s, %+v", got, change)
		}
		must(query(t, db, `?- kept(x), x != "b".`).Replace("kept"))(t)
		if got := answer(t, db, "?- kept(x)."); got != `["a"] ["c"]` {
			t.Errorf("after Replace: %s", got)
		}
	}
}

func TestTSVLoadsBackUnchanged(t *testing.T) {
	terms := []rdf.Term{
		rdf.IRI("http://example.org/é#a"), rdf.IRI("relative"), rdf.LangString("a\tb", "en-GB"), rdf.Literal("true", rdf.XSD+"boolean"),
		rdf.Literal("42", rdf.XSD+"integer"), rdf.Literal("007", rdf.XSD+"integer"), rdf.Literal("1.50", rdf.XSD+"decimal"),
	}
	for _, text := range []string{"", " ", "42", "<http://a>", `"x"@en`, "_:b", "?s", "#", "a\r\nb", `\n`, "\x00\x1b", "a,b;c", "\uFEFF", strings.Repeat("long", 1<<15)} {
		terms = append(terms, rdf.String(text))
	}
	var pairs [][]rdf.Term
	for i, term := range terms {
		pairs = append(pairs, []rdf.Term{term, terms[(i+1)%len(terms)]})
	}
	db := memoryDB(t, trial.Values("t", pairs...))
	for _, goal := range []string{"?- t(x, y).", "?- t(x, _).", "?- t(x, x)."} {
		var out bytes.Buffer
		if err := query(t, db, goal).Write(&out, trial.TSV); err != nil {
			t.Fatal(err)
		}
		again := "?- back(" + strings.Join(query(t, db, goal).Columns(), ", ") + ")."
		if got, want := answer(t, db, again, trial.Data(trial.Reader("back.tsv", &out))), answer(t, db, goal); got != want {
			t.Errorf("%s: got %.300s, want %.300s", goal, got, want)
		}
	}
}

func TestBlankNodesAreLocalToTheirFile(t *testing.T) {
	const text = "_:a <http://p> _:a .\n"
	db := memoryDB(t, textInput("a.nt", text), textInput("b.nt", text))
	must(db.Load(t.Context(), textInput("a.nt", text)))(t)
	if n := must(query(t, db, "select[1=3](E)", trial.Data(textInput("a.nt", text))).Count())(t); n != 4 {
		t.Errorf("got %d nodes, want 4", n)
	}
}

func TestStatsCountTheWork(t *testing.T) {
	dir := t.TempDir()
	db := must(trial.Open(dir))(t)
	_, err := db.Load(t.Context(), chain(50))
	if err := errors.Join(err, db.Close()); err != nil {
		t.Fatal(err)
	}
	rows := query(t, openDB(t, dir, trial.ReadOnly()), closure, trial.Plain())
	must(rows.Count())(t)
	if s := rows.Stats(); s.Rows != 1275 || s.Derived < 1275 || s.Rounds < 49 || s.Steps == 0 || s.BlocksRead == 0 {
		t.Errorf("got %+v", s)
	}
}

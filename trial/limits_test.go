package trial_test

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial"
)

func wantLimit(t *testing.T, what string, err error, named string) {
	t.Helper()
	if !errors.Is(err, trial.ErrLimit) || !errors.Is(err, trial.ErrInvalid) || !strings.Contains(err.Error(), named) {
		t.Errorf("%s: got %.200v, want a limit of %s", what, err, named)
	}
}

// nest repeats the second and the fourth of five parts, which ~ separates.
func nest(pattern string, depth int) string {
	p := strings.Split(pattern, "~")
	return p[0] + strings.Repeat(p[1], depth) + p[2] + strings.Repeat(p[3], depth) + p[4]
}

func TestEveryLanguageHasTheLimitsOnATextAndWorksUpToThem(t *testing.T) {
	db := memoryDB(t, textInput("e.nt", "<u:a> <u:p> <u:b> ."))
	run := func(name, text string) error {
		if strings.HasSuffix(name, ".ru") {
			u, err := trial.ParseUpdateReader(name, strings.NewReader(text))
			if err == nil {
				_, err = db.Update(t.Context(), u)
			}
			return err
		}
		q, err := trial.ParseReader(trial.Detect, name, strings.NewReader(text))
		if err != nil {
			return err
		}
		rows, err := db.Query(t.Context(), q)
		if err == nil {
			_, err = rows.Count()
		}
		return err
	}
	padding := strings.Repeat(" ", 16<<20)
	for name, pattern := range map[string]string{
		"group.trial":   "~(~E~)~",
		"term.dl":       "?- w = ~(~1~)~.",
		"sum.dl":        "?- w = 1~+1~~~.",
		"body.dl":       "a(x) :- ~(~E(x, _, _)~)~.",
		"group.nre":     "~(~next~)~",
		"star.nre":      "next~*~~~",
		"group.nsparql": "~(~(?x, next, ?y)~)~",
		"group.rq":      "ASK ~{~~}~",
		"sum.rq":        "ASK { FILTER(1~+1~~~) }",
		"path.rq":       "ASK { ?s ~(~<u:p>~)~ ?o }",
		"where.ru":      "INSERT { <u:a> <u:q> 1 } WHERE ~{~~}~",
		"data.ru":       "INSERT DATA { GRAPH <u:g> { <u:a> <u:q> ~[ <u:q> ~1~]~ } }",
	} {
		if err := run(name, nest(pattern, 990)); err != nil {
			t.Errorf("%s: %.200v", name, err)
		}
		wantLimit(t, name, run(name, nest(pattern, 1010)), "000 levels")
		if strings.HasPrefix(name, "group") || name == "term.dl" || name == "data.ru" {
			wantLimit(t, name, run(name, nest(pattern, 1)+padding), "16 MiB")
		}
	}
	wantLimit(t, "a computed term", run("grow.dl", `s(0, "x"). s(n+1, cat(x, x)) :- s(n, x), n < 27.`), "64 MiB")
}

const xmlRoot = `<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="u:">`

func TestEveryFormatHasTheLimitsOnData(t *testing.T) {
	db := memoryDB(t)
	load := func(in trial.Input) error {
		_, err := db.Load(t.Context(), in)
		return err
	}
	for name, pattern := range map[string]string{
		"n.ttl":    "<u:a> <u:p> ~[ <u:p> ~1~]~ .",
		"n.trig":   "{ <u:a> <u:p> ~(~~)~ }",
		"n.jsonld": `~{"u:p":~1~}~`,
		"n.rdf":    xmlRoot + "~<a><p>~~</p></a>~</r:RDF>",
	} {
		wantLimit(t, name, load(textInput(name, nest(pattern, 1010))), "1,000 levels")
	}
	for name, cell := range map[string]string{"w.tsv": "\t1", "w.csv": ",1", "w.facts": "\t1", "w.txt": " 1"} {
		wantLimit(t, name, load(textInput(name, "1"+strings.Repeat(cell, 32))), "32")
		must(0, load(textInput(name, "1"+strings.Repeat(cell, 31))))(t)
	}
	_, err := query(t, db, `w2(`+strings.Repeat("1, ", 32)+`1).`).Into("wide")
	wantLimit(t, "Into", err, "32")

	long := strings.Repeat("x", 64<<20+1)
	wantLimit(t, "Values", load(trial.Values("v", []rdf.Term{rdf.String(long)})), "64 MiB")
	// One of each reader that streams: the others share their code.
	for name, around := range map[string][2]string{"t.nq": {`<u:a> <u:p> "`, `" .`}, "t.trig": {`<u:a> <u:p> "`, `" .`}, "t.tsv": {"1\t", ""}} {
		parts := io.MultiReader(strings.NewReader(around[0]), strings.NewReader(long), strings.NewReader(around[1]))
		wantLimit(t, name, load(trial.Reader(name, parts)), "64 MiB")
	}
}

func TestTheMemoryLimitIsNoFaultOfTheQuery(t *testing.T) {
	db := memoryDB(t, chain(2000))
	applyUpdate(t, db, "INSERT DATA { <u:a> <u:p> 1, 2, 3, 4, 5, 6, 7, 8, 9, 10 }")
	_, ofQuery := query(t, db, closure, trial.Memory(50_000), trial.Plain()).Count()
	large := must(trial.ParseUpdate("CLEAR NAMED ; INSERT { [] <u:q> ?a } WHERE { <u:a> <u:p> ?a, ?b, ?c, ?d, ?e }"))(t)
	_, ofUpdate := db.Update(t.Context(), large, trial.Memory(50_000))
	for _, err := range []error{ofQuery, ofUpdate} {
		if !errors.Is(err, trial.ErrLimit) || errors.Is(err, trial.ErrInvalid) || !strings.Contains(err.Error(), "48.83 KiB") {
			t.Errorf("got %v", err)
		}
	}
	if got := len(allQuads(t, db)); got != 10 {
		t.Errorf("the refused update left %d triples", got)
	}
}

// stalled is a stream that ends a context when it is read, and then blocks until it is released.
type stalled struct {
	cancel   context.CancelFunc
	released <-chan struct{}
}

func (s stalled) Read([]byte) (int, error) {
	s.cancel()
	<-s.released
	return 0, io.EOF
}

func TestAQueryReturnsAtItsContextsEndWhileItsDataIsStalled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	data := trial.Data(trial.Reader("e.nt", stalled{cancel, t.Context().Done()}))
	if _, err := memoryDB(t).Query(ctx, must(trial.Parse(trial.Algebra, "E"))(t), data); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// cancelling ends a context at its first write, and counts the writes.
type cancelling struct {
	cancel context.CancelFunc
	writes int
}

func (c *cancelling) Write(p []byte) (int, error) {
	c.cancel()
	c.writes++
	return len(p), nil
}

func TestNothingIsDeliveredAfterAContextsEnd(t *testing.T) {
	db, long := memoryDB(t, chain(500)), trial.Data(trial.Values("long", []rdf.Term{rdf.String(strings.Repeat("x", 20_000))}))
	q := must(trial.Parse(trial.Datalog, `?- edge(a, b), long(x).`))(t)
	for _, format := range []trial.Format{trial.TSV, trial.JSON, trial.Table, ""} {
		ctx, cancel := context.WithCancel(t.Context())
		out, rows := &cancelling{cancel: cancel}, must(db.Query(ctx, q, long))(t)
		var err error
		if format != "" {
			err = rows.Write(out, format)
		} else {
			for _, err = range rows.All() {
				if err == nil {
					must(out.Write(nil))(t)
				}
			}
		}
		if !errors.Is(err, context.Canceled) || out.writes != 1 {
			t.Errorf("%q: got %v after %d writes", format, err, out.writes)
		}
	}
}

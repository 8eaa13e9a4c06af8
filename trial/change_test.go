package trial_test

import (
	"errors"
	"fmt"
	"io"
	"sync"
	"testing"

	"example.com/trialdb/trial"
)

func bothKinds(t *testing.T, test func(*testing.T, *trial.DB)) {
	t.Run("memory", func(t *testing.T) { test(t, memoryDB(t)) })
	t.Run("disk", func(t *testing.T) { test(t, openDB(t, t.TempDir())) })
}

func TestAQueryAndItsWriteAreOneTransaction(t *testing.T) {
	bothKinds(t, func(t *testing.T, db *trial.DB) {
		must(db.Load(t.Context(), textInput("counter.facts", "0\n")))(t)
		// All take their snapshots before any writes.
		var increments []*trial.Rows
		for range 8 {
			increments = append(increments, query(t, db, `Ans(m) :- counter(n), m = n + 1.`))
		}
		var wg sync.WaitGroup
		for _, rows := range increments {
			wg.Go(func() {
				if _, err := rows.Replace("counter"); err != nil {
					t.Error(err)
				}
			})
		}
		if wg.Wait(); answer(t, db, `?- counter(n).`) != "[8]" {
			t.Errorf("the counter is at %s", answer(t, db, `?- counter(n).`))
		}

		doomed := query(t, db, `Ans(n) :- counter(n), !keep(n).`, trial.Data(textInput("keep.facts", "3\n")))
		must(db.Load(t.Context(), textInput("counter.facts", "3\n")))(t)
		if _, err := doomed.DeleteFrom("counter"); !errors.Is(err, trial.ErrConflict) || answer(t, db, `?- counter(n).`) != "[3] [8]" {
			t.Errorf("a stale query over a stream gave %v", err)
		}
	})
}

func TestAQueryKeepsItsSnapshotThroughEveryKindOfWrite(t *testing.T) {
	db := openDB(t, t.TempDir())
	must(db.Load(t.Context(), textInput("first.facts", "unused\n"), chain(3)))(t)
	early := query(t, db, `?- edge(x, y), x = 1.`)
	must(db.Delete(t.Context(), chain(2)))(t)
	must(db.Drop(t.Context(), "first"))(t)
	must(db.Replace(t.Context(), textInput("edge.facts", "a\tb\n")))(t)
	if dropped := must(db.Compact(t.Context()))(t); dropped != 5 {
		t.Errorf("compacting dropped %d terms", dropped)
	}
	var got string
	for row, err := range early.All() {
		got += fmt.Sprint(must(row, err)(t))
	}
	if now := answer(t, db, `?- edge(x, y).`); got != "[1 2]" || now != `["a" "b"]` {
		t.Errorf("the early query gives %s, and a later one %s", got, now)
	}
}

func TestReplacingTouchesOnlyTheGraphsThatAreNamed(t *testing.T) {
	bothKinds(t, func(t *testing.T, db *trial.DB) {
		const prefix = "@prefix : <x:> . "
		must(db.Load(t.Context(), textInput("a.trig", prefix+":s :p 0 . :f { :s :p 1 } :g { :s :p 2, 3 } :h { :s :p 4 }")))(t)
		report := must(db.Replace(t.Context(),
			textInput("b.trig", prefix+":g { :s :p 3 } :i { :s :p 5 } :g { :s :p 6 }"), textInput("c.trig", prefix+":h { }")))(t)
		if c := report.Changes; len(c) != 1 || c[0].Added != 3 || c[0].Removed != 3 || c[0].Rows != 4 {
			t.Errorf("the changes are %+v", c)
		}
		got := answer(t, db, `SELECT ?g ?o { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } FILTER (BOUND(?g) || ?o != 0) }`)
		if got != "[<x:f> 1] [<x:g> 3] [<x:g> 6] [<x:i> 5]" || answer(t, db, "E") != "[<x:s> <x:p> 0]" {
			t.Errorf("the graphs hold %s, and E %s", got, answer(t, db, "E"))
		}
		if info := must(db.Info(t.Context()))(t); len(info.Relations) != 1 {
			t.Errorf("the relations are %v", info.Relations)
		}
	})
}

func TestADatabaseInMemoryHasNoUpkeep(t *testing.T) {
	db := memoryDB(t)
	_, checked := db.Check(t.Context())
	_, compacted := db.Compact(t.Context())
	_, copied := db.Backup(t.Context(), io.Discard)
	for _, err := range []error{checked, compacted, copied} {
		if !errors.Is(err, trial.ErrInvalid) {
			t.Errorf("got the error %v", err)
		}
	}
}

package shell

import (
	"context"
	"strings"
	"testing"

	"example.com/trialdb/trial"
)

type memory struct {
	Database
	db *trial.DB
}

func (m memory) Use(_ context.Context, _ Access, do func(*trial.DB) error) error { return do(m.db) }

func overOneTriple(t *testing.T) *Shell {
	db := trial.OpenMemory()
	if _, err := db.Load(t.Context(), trial.Reader("E.facts", strings.NewReader("a\tb\tc\n"))); err != nil {
		t.Fatal(err)
	}
	return New(Config{Database: memory{db: db}, Graph: "E"})
}

func TestTheHabitsOfOtherShellsAreToldWhatToType(t *testing.T) {
	for typed, want := range map[string]string{
		".tables": `type \relations`, ".mode csv": `type \format`, ".import a.csv a": `type \load`, `\dt`: `type \relations`,
		"quit;": `type \quit`, "HELP;": `type \help`, "show tables;": `type \relations`, "explain E;": `type \explain`,
		"load a.csv;": `type \load`, "drop E;": `type \drop`,
		"select * from E;":                "SQL is not",
		"E\nE;":                           "end the one before it",
		"ASK {}\n  ASK {};":               "end the one before it",
		"?- E(a, b, c)\n?- E(a, b, c).":   "end the one before it",
		"E(a, b, c).":                     "put ?- before it",
		"let a = E;\n?- a(x, y, z).":      "only in TriAL*",
		"time join[1,2,3] E;":             "the known relations",
		"count(x) :- nothing(x).":         "the known relations",
		"E join[1,2,3]\nnothing;":         "the known relations",
		"time :- nothing.":                "the known relations",
		"SELECT * FROM ex:g { ?s ?p 1 };": "PREFIX",
	} {
		if err := overOneTriple(t).run(t.Context(), "", strings.NewReader(typed)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q in it", typed, err, want)
		}
	}
}

func TestACommandNeverTakesTheQueryBeforeAFaultyOne(t *testing.T) {
	for _, faulty := range []string{"E minus;", "E minus\n\\count"} {
		s := overOneTriple(t)
		for i, typed := range []string{`\save ` + t.TempDir() + "/a.csv E;", faulty, `\count`} {
			if err := s.run(t.Context(), "", strings.NewReader(typed)); (err == nil) != (i == 0) {
				t.Errorf("after %q, %q gives %v", faulty, typed, err)
			}
		}
	}
}

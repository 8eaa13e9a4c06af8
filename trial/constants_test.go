package trial_test

import (
	"fmt"
	"strings"
	"testing"

	"example.com/trialdb/trial"
)

func warnings(t *testing.T, db *trial.DB, text string) string {
	t.Helper()
	var all []string
	for _, w := range query(t, db, text).Warnings() {
		all = append(all, strings.TrimSuffix(w.Cause, " occurs nowhere in the data")+"; "+w.Mend)
	}
	return strings.Join(all, "\n")
}

func TestAnUnknownConstantIsMetWithTheNearestTerms(t *testing.T) {
	db := memoryDB(t, textInput("a.ttl", `@prefix ex: <http://example.org/> . ex:London ex:partOf "England"@en, "Europe", 1707 .`))
	for text, want := range map[string]string{
		`select[1=London](E)`:                        `"London"; did you mean ex:London?`,
		`select[1=ex:Lodnon](E)`:                     `ex:Lodnon; did you mean ex:London?`,
		`DESCRIBE ex:Lodnon`:                         `ex:Lodnon; did you mean ex:London?`,
		`DESCRIBE ex:London`:                         ``,
		`select[2!=part_of](E)`:                      `"part_of"; did you mean ex:partOf?`,
		`?- E(x, _, "England").`:                     `"England"; did you mean "England"@en?`,
		`?- E(x, _, "1707").`:                        `"1707"; did you mean 1707?`,
		`?- E(x, _, 1708), !E(x, _, 1708).`:          `1708; `,
		`?- E(x, _, y), y = "europe".`:               `"europe"; did you mean "Europe"?`,
		`p(x, "Asia") :- E(x, _, "Asia").`:           `"Asia"; `,
		`?- E(ex:London, _, "Europe").`:              ``,
		`p(x, "new") :- E(x, _, _). ?- p(x, "new").`: ``,
		`p(y) :- y = "new". ?- p("new").`:            ``,

		`n(0). n(x + 1) :- n(x), x < 9. ?- n(5).`:                           ``,
		`n(c) :- c = count : { E(_, _, _) }. m(x) :- n(x). ?- m(y), y = 3.`: ``,
		`p(x, cat("a", "b")) :- E(x, _, _). ?- p("Paris", "ab").`:           `"Paris"; `,
	} {
		if got := warnings(t, db, text); got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestAnotherFormOfAConstantIsFoundInALargeDictionary(t *testing.T) {
	var text strings.Builder
	for i := range 100_000 {
		fmt.Fprintf(&text, "<http://example.org/n%d> <http://example.org/p> <http://example.org/n0> .\n", i)
	}
	db := memoryDB(t, textInput("a.nt", text.String()))
	if got, want := warnings(t, db, "select[1=n99999](E)"), `"n99999"; did you mean <http://example.org/n99999>?`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

package trial_test

import (
	"errors"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"example.com/trialdb/trial"
)

func TestLanguageIsDetected(t *testing.T) {
	for text, want := range map[string]trial.Language{
		"E":                                   trial.Algebra,
		`select[1=":- ?- p(x)."](E)`:          trial.Algebra,
		"select[2=my-ns.v2:p, 3=:o](E)":       trial.Algebra,
		"PREFIX a: <http://a/> ?- a:p(x, y).": trial.Datalog,
		"% join[\n?- unheard:of(x, y).":       trial.Datalog,
		`p("select[").`:                       trial.Datalog,
	} {
		if q, err := trial.Parse(trial.Detect, text); err != nil || q.Language() != want {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestAnErrorIsThatOfTheLikeliestLanguage(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"q", "E join[1,2 E", "TriAL*"},
		{"q", "(E join[1,2,3'; 3=1']", "TriAL*"},
		{"q", "selct[1=a](E)", "TriAL*"},
		{"q", "E union", "TriAL*"},
		{"q", `select[1=":- :- :-"](E`, "TriAL*"},
		{"q", "p(x) :- E(x, _, _)", "Datalog"},
		{"q", "E(x, y, z)", "Datalog"},
		{"q", "(x) :- E(x, _, _).", "Datalog"},
		{"q.DL", "E", "Datalog"},
		{"q.trial", "?- E(x, y, z).", "TriAL*"},
	} {
		_, err := trial.ParseReader(trial.Detect, c.name, strings.NewReader(c.text))
		fault, ok := errors.AsType[*trial.SyntaxError](err)
		if !ok || fault.File != c.name || fault.Line != 1 || !strings.Contains(fault.Cause, "read as "+c.want) {
			t.Errorf("%s: %q: got %v, want an error of %s", c.name, c.text, err, c.want)
		}
	}
}

func TestAQueryMeansTheSameHoweverItIsSaved(t *testing.T) {
	const text = "# a comment\np(\"\"\"é\nb\"\"\").\n"
	saved := []string{"\uFEFF" + text, strings.ReplaceAll(text, "\n", "\r\n"), strings.ReplaceAll(text, "\n", "\r")}
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		for _, mark := range []unicode.BOMPolicy{unicode.UseBOM, unicode.IgnoreBOM} {
			saved = append(saved, must(unicode.UTF16(order, mark).NewEncoder().String(saved[1]))(t))
		}
	}
	db := memoryDB(t)
	for _, text := range saved {
		if got := answer(t, db, text); got != `["é\nb"]` {
			t.Errorf("%q gives %s", text, got)
		}
	}
}

func TestLimitsOnTheTextAreNamed(t *testing.T) {
	for limit, text := range map[string]string{
		"16 MiB": "E" + strings.Repeat(" ", 16<<20),
		"000":    strings.Repeat("(", 5000) + "E" + strings.Repeat(")", 5000),
	} {
		_, err := trial.Parse(trial.Detect, text)
		if !errors.Is(err, trial.ErrLimit) || !errors.Is(err, trial.ErrInvalid) || !strings.Contains(err.Error(), limit) {
			t.Errorf("got %v, want a refusal that names %s", err, limit)
		}
	}
}

func TestPrefixesComeFromTheDatabaseThatIsQueried(t *testing.T) {
	const text = "?- ex:p(x, _)."
	db := memoryDB(t, textInput("a.ttl", "@prefix ex: <http://a/> . ex:s ex:p 1 ."))
	if got := answer(t, db, text); got != "[<http://a/s>]" {
		t.Errorf("got %s", got)
	}
	_, err := memoryDB(t).Query(t.Context(), must(trial.Parse(trial.Detect, text))(t))
	if fault, ok := errors.AsType[*trial.SyntaxError](err); !ok || !strings.Contains(fault.Cause, "ex:") {
		t.Errorf("without the prefix, got %v", err)
	}
}

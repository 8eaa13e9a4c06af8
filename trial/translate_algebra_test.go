package trial_test

import (
	"errors"
	"fmt"
	"runtime/debug"
	"strings"
	"testing"

	"example.com/trialdb/trial"
)

const (
	algebraTriples = "a\tp\tb\nb\tp\tc\nc\tq\td\nd\tp\ta\np\tpart_of\tq\n"
	algebraQuads   = `<urn:a> <urn:p> <urn:b> <urn:g> .
<urn:b> <urn:p> <urn:c> <urn:g> .
<urn:x> <urn:p> <urn:y> <urn:h> .
`
)

func algebraDB(t *testing.T) *trial.DB {
	return memoryDB(t, textInput("E.facts", algebraTriples), textInput("F.facts", "far\tp\ta\na\tq\tfar\n"),
		textInput("rho.facts", "a\tred\nc\tred\n"), textInput("city.facts", "a\n"), textInput("graphs.nq", algebraQuads))
}

func TestTranslationsOfTheAlgebraReadWell(t *testing.T) {
	db := algebraDB(t)
	const (
		q     = "let S = (E join[1,3',3; 2=1'])*;\n(S join[1,2,3'; 2=2', 3=1'])*\n"
		rules = `S(x1, x2, x3) :- E(x1, x2, x3).
S(x1, y3, x3) :- S(x1, x2, x3), E(x2, _, y3).
Ans(x1, x2, x3) :- S(x1, x2, x3).
Ans(x1, x2, y3) :- Ans(x1, x2, x3), S(x3, x2, y3).
?- Ans(s, p, o).
`
	)
	for _, c := range []struct {
		from, to   trial.Language
		width      int
		text, want string
	}{
		{trial.Algebra, trial.Datalog, 3, q, rules},
		{trial.Datalog, trial.Algebra, 3, rules, q},
		{trial.Datalog, trial.Algebra, 2, `?- E("a", by, to).`, "E join[2,2,3; 2=2', 1=a] E\n# The columns by and to are in positions 1 and 3.\n"},
		{trial.Datalog, trial.Algebra, 3, `A(x, y, z) :- E(x, y, z), !F(x, y, z), x !~ z, rho(x, "red").`, "select[rho(1)=red, rho(1)!=rho(3)](E) minus F\n"},
		{trial.Datalog, trial.Algebra, 3, `A(x, y, z) :- E(x, y, z), F(x, y, z).`, "E intersect F\n"},
		{trial.Datalog, trial.Algebra, 3, `A(x, y, z) :- E(x, y, z). A(x, y, z) :- E(x, _, m), A(m, y, z).`, "(join[1,2',3'; 3=1'] E)*\n"},
		{trial.Path, trial.Algebra, 2, "p+", "(select[2=p](E) join[1,2,3'; 3=1'])*\n"},
		{trial.Path, trial.Algebra, 2, "p/^q", "E join[1,2,1'; 3=3', 2=p, 2'=q] E\n"},
		{trial.Path, trial.Algebra, 2, "next::[part_of/self::q]", "E join[1,1,3; 2=1', 2'=part_of, 3'=q] E\n"},
		{trial.Path, trial.Algebra, 2, "eq(p/p) & ~(p/q)", "let e1 = E join[1,2,3'; 3=1', 2=p, 2'=p, rho(1)=rho(3')] E;\ne1 minus (E join[1,2,3'; 3=1', 2=p, 2'=q] E)\n"},
	} {
		if got := must(sameRows(t, db, c.from, c.to, c.text, c.width))(t); got != c.want {
			t.Errorf("%s\nbecomes\n%swant\n%s", c.text, got, c.want)
		}
	}
}

func TestTranslationsOfTheAlgebraNeedNoOptions(t *testing.T) {
	db := algebraDB(t)
	rules := func(text string) trial.QueryOption { return trial.Rules(must(trial.Parse(trial.Datalog, text))(t)) }
	back := rules(`E(y, p, x) :- F(x, p, y).`)
	for _, c := range []struct {
		from, to trial.Language
		width    int
		text     string
		options  []trial.QueryOption
	}{
		{trial.Algebra, trial.Datalog, 3, "select[1=2, 2=3](not E)", nil},
		{trial.Algebra, trial.Datalog, 3, "PREFIX u: <urn:> select[2=u:p](u:g)", nil},
		{trial.Algebra, trial.Datalog, 3, "select[1=2, 1=3](U) union E", []trial.QueryOption{trial.Graph("F")}},
		{trial.Algebra, trial.Datalog, 3, "select[<p>(1)=<b>](E)", []trial.QueryOption{trial.Graph("<urn:g>"), trial.Base("urn:")}},
		{trial.Path, trial.Algebra, 2, "PREFIX u: <urn:> u:p*", []trial.QueryOption{trial.Graph("<urn:g>"), trial.From("u:a")}},
		{trial.Path, trial.Algebra, 2, "self::far | p", nil},
		{trial.Path, trial.Algebra, 2, "self::nowhere | p*", []trial.QueryOption{trial.To("a")}},
		{trial.Path, trial.Algebra, 2, "(p | next::[self::q])*", []trial.QueryOption{rules(`G(x, p, y) :- E(y, p, x).`), trial.Graph("G")}},
		{trial.Datalog, trial.Algebra, 2, "?- hop(x, m), E(m, _, y), x != y, !hop(y, m), m = y.", []trial.QueryOption{rules(`hop(x, y) :- (x, p{0,2}, y). E(x, "p", x) :- F(x, "p", _).`)}},
		{trial.Datalog, trial.Algebra, 2, "?- hop(x, y), (y, next::u:p | ^p, _).", []trial.QueryOption{rules(`PREFIX u: <urn:> hop(x, y) :- (x, p{2}, y).`)}},
		{trial.Datalog, trial.Algebra, 3, "?- E(x, y, z).", []trial.QueryOption{trial.Graph("<urn:g>")}},
		{trial.Datalog, trial.Algebra, 1, `at("a"). at(y) :- at(x), (E(x, "p", y) ; F(y, _, x)).`, nil},
		{trial.Algebra, trial.Datalog, 3, "E minus F", []trial.QueryOption{back}},
	} {
		if _, err := sameRows(t, db, c.from, c.to, c.text, c.width, c.options...); err != nil {
			t.Errorf("%s: %v", c.text, err)
		}
	}
}

func TestWhatTheAlgebraCannotSayIsRefused(t *testing.T) {
	db := algebraDB(t)
	for text, want := range map[string]string{
		`A(x, y, z, x) :- E(x, y, z).`:                                        "1:12: no translation to TriAL*: the rule for A has 4 columns",
		`?- E(x, y, z), E(z, _, w).`:                                          "the goal has 4 columns",
		`A(x, y) :- rho(x, y).`:                                               "1:12: no translation to TriAL*: the rule for A needs the rows of rho, a stored relation of 2 columns",
		`A(x) :- E(x, _, _), city(x).`:                                        "needs the rows of city, a stored relation that is not of 3 columns",
		`A(x) :- E(x, _, y), x < y.`:                                          "has a test other than",
		`A(x, n) :- E(x, _, y), n = cat(x, y).`:                               "computes a value",
		`A(n) :- n = count : { E(_, _, _) }.`:                                 "has an aggregate",
		`A(x, min(y)) :- E(x, _, y).`:                                         "the rule for A",
		`A(x) :- E(x, _, _). A(x) :- B(x). B(x) :- A(x).`:                     "B and A depend on each other",
		`E(x, "p", y) :- (x, p/p, y).`:                                        "depend on each other",
		`A(x, x) :- E(x, _, _). A(x, y) :- E(x, _, a), A(a, b), E(y, _, b).`:  "changes 2 columns at each step",
		`A(x, y) :- E(x, _, y). A(x, y) :- A(m, x), A(m, y).`:                 "reads A twice",
		`A(x) :- E(x, a, b), E(x, c, d), E(a, c, e), E(b, d, e), F(a, d, _).`: "joins its atoms on more terms than a triple holds",
		`A(x, "new") :- E(x, _, _).`:                                          `1:6: no translation to TriAL*: the query needs "new", which is in no stored triple`,
		`?- (x, self::red, y).`:                                               `the query needs "red", which is in no stored triple`,
		`rho(x, y) :- E(x, _, y). ?- (x, eq(p), y).`:                          "compares data values that rules derive",
		`?- !E("a", "a", "a").`:                                               "can hold without reading any triple",
		".decl A(x: symbol)\n.input A\n?- A(x).":                              "2:8: no translation to TriAL*: the goal needs A, which comes from a file",
		"A(x) :- E(x, _, _). B(x) :- A(x).\n.output A\n.output B":             "has several answers",
	} {
		_, err := db.Translate(t.Context(), must(trial.Parse(trial.Datalog, text))(t), trial.Algebra)
		if !errors.Is(err, trial.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot  %v\nwant %s", text, err, want)
		}
	}
	if _, err := db.Translate(t.Context(), must(trial.Parse(trial.Datalog, "?- E(x, y, z)."))(t), trial.Algebra, trial.RDFS()); err == nil || !strings.Contains(err.Error(), "--rdfs") {
		t.Errorf("under RDFS: %v", err)
	}
}

func TestAnExpressionWarnsOfTheConstantsThatItTakesFromU(t *testing.T) {
	db := algebraDB(t)
	for text, want := range map[string]int{"self::a | q": 1, "self::a/p": 0, "[self::a]": 0, "self::a - self::a*": 0} {
		translation := must(db.Translate(t.Context(), must(trial.Parse(trial.Path, text))(t), trial.Algebra))(t)
		if got := strings.Count(fmt.Sprint(translation.Warnings), `only while the stored triples have "a"`); got != want {
			t.Errorf("%s: %v", text, translation.Warnings)
		}
	}
}

func TestTranslationsOfTheAlgebraAreLinear(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(8 << 20))
	db := algebraDB(t)
	numbered := func(n int, format string) string {
		var text strings.Builder
		for i := range n {
			fmt.Fprintf(&text, format, i+1, i)
		}
		return text.String()
	}
	nested := func(n int, before, after string) string {
		return strings.Repeat(before, n) + "p" + strings.Repeat(after, n)
	}
	for i, c := range []struct {
		from, to trial.Language
		text     string
	}{
		{trial.Algebra, trial.Datalog, "let e0 = E;" + numbered(2000, "let e%d = e%d join[1,2,3'] not e%[2]d;") + "e2000"},
		{trial.Datalog, trial.Algebra, "S0(x, y) :- E(x, _, y)." + numbered(2000, "S%d(x, y) :- S%d(x, z), S%[2]d(z, y), !S%[2]d(y, x).")},
		{trial.Datalog, trial.Algebra, "?- E(x0, _, _)" + numbered(200, ", !(E(x0, y%d, z%d), F(y%[1]d, _, z%[2]d))") + "."},
		{trial.Datalog, trial.Algebra, "A(x0, x200) :- E(x0, _, _)" + numbered(200, ", E(x%d, _, x%d)") + "."},
		{trial.Path, trial.Algebra, nested(330, "(", "/q?)*")},
		{trial.Path, trial.Algebra, nested(490, "next::[", "/q* = p]")},
		{trial.Path, trial.Algebra, nested(990, "rres(q, ", ")")},
		{trial.Path, trial.Algebra, "p" + strings.Repeat("/q?", 2000)},
		{trial.Path, trial.Algebra, "(self::a/p?/self::b){9999} | [self::a]{5000,10000} | p{1,10000}"},
	} {
		translation, err := db.Translate(t.Context(), must(trial.Parse(c.from, c.text))(t), c.to)
		if err != nil {
			t.Errorf("case %d: %.300v", i, err)
		} else if len(translation.Text) > 30*len(c.text)+4000 {
			t.Errorf("case %d: %d bytes become %d", i, len(c.text), len(translation.Text))
		}
	}
}

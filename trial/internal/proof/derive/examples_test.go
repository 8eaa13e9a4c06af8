package derive_test

import (
	"database/sql"
	"path/filepath"
	"strings"
	"testing"

	_ "modernc.org/sqlite"

	"example.com/trialdb/trial"
)

const exampleData = `@prefix : <urn:> .
:a :p :b . :b :p :c . :c :p :d . :a :age 3 . :b :age 5 .
:g { :a :p :b . :b :p :c } :h { :c :p :d }`

// outline writes a step's claim, and its premises in square brackets.
func outline(steps []trial.Step, at int) string {
	s := steps[at]
	text := strings.NewReplacer("<urn:", ":", ">", "").Replace(s.Relation + "(" + strings.Join(rowOf(s), " ") + ")")
	switch s.Kind {
	case trial.StepAbsent, trial.StepCondition:
		text = s.Rule
	case trial.StepWalk, trial.StepMove:
		text = string(s.Kind) + text
	}
	var premises []string
	for _, premise := range s.Premises {
		premises = append(premises, outline(steps, premise))
	}
	if premises == nil {
		return text
	}
	return text + " [" + strings.Join(premises, "; ") + "]"
}

func TestEachConstructHasItsStep(t *testing.T) {
	db := load(t, map[string]string{"rho": "<urn:a>\tred\n<urn:c>\tred\n"})
	must(db.Load(t.Context(), trial.Reader("data.trig", strings.NewReader(exampleData))))(t)
	for _, c := range [][3]string{
		{"d(:a, 0). d(y, min(n + 1)) :- d(x, n), :p(x, y).", ":b 1",
			"d(:b 1) [d(:a 0) [0 is the least value in d(:a, _)]; E(:a :p :b); 1 = 0 + 1; 1 is the least value in d(:b, _)]"},
		{"m(3). m(min(y)) :- m(x), y = max(x - 1, 0).", "0", "m(0) [0 is the least value in m(_)]"},
		{".keep top(by(2 desc), limit(1)) top(x, n) :- :age(x, n).", ":b 5",
			"top(:b 5) [E(:b :age 5); the row is kept by .keep top(by(2 desc), limit(1))]"},
		{"?- s = sum n : { :age(_, n) }, s > 7.", "8", "answer(8) [8 = sum n : { E(_, :age, n) }; 8 > 7]"},
		{"n(x) :- x = range(1, 5).", "3", "n(3) [3 is in the range]"},
		{"?- :p(x, _), x ~ :c, x != :c.", ":a", `answer(:a) [E(:a :p :b); rho(:a "red"); rho(:c "red"); :a != :c]`},
		{"r(x) :- " + strings.Repeat("(:q(x, _); :age(x, _)), ", 4) + "(:q(x, _); :p(x, _)).", ":a",
			"r(:a) [" + strings.Repeat("E(:a :age 3); ", 4) + "E(:a :p :b)]"},
		{"?- :p(_, x), !(x, :p+, _).", ":d", "answer(:d) [E(:c :p :d); !(:d, (next:::p)+, _)]"},
		{":two(x, y) :- (x, :p/:p, y). ?- (:a, :two/:p, y).", ":d",
			"answer(:d) [walk(:a :d) [move(:a :c) [E(:a :two :c) [walk(:a :c) [move(:a :b) [E(:a :p :b)]; move(:b :c) [E(:b :p :c)]]]]; move(:c :d) [E(:c :p :d)]]]"},
		// The shortest walk from :a to :c is the very triple that it would prove.
		{":p(x, y) :- (x, :p+, y). ?- :p(:a, :c).", "", "() [E(:a :p :c) [walk(:a :c) [E(:a :p :b); E(:b :p :c)]]]"},
		{"not E", ":a :a :a", "(not E)(:a :a :a) [object(:a) [:g(:a :p :b)]; (:a, :a, :a) not in E]"},
		{"E minus select[1=:b](E)", ":a :p :b", "(E minus select[1=:b](E))(:a :p :b) [E(:a :p :b); (:a, :p, :b) not in select[1=:b](E)]"},
		{"((?x, next:::p, ?y) NOT-EXISTS (?y, next:::p, ?z))", ":c :d",
			"answer(:c :d) [walk(:c :d) [move(:c :d) [E(:c :p :d)]]; FILTER NOT EXISTS { :d next:::p ?z . }]"},
		{"SELECT ?g { GRAPH ?g { :b :p+ ?x { SELECT ?x { :b :p ?x } } } }", ":g",
			"answer(:g) [walk(:b :c) [move(:b :c) [:g(:b :p :c)]]; :g(:b :p :c)]"},
		{"ASK FROM :g FROM :h { :b :p/:p :d }", "", "() [:g(:b :p :c); :h(:c :p :d)]"},
		{"SELECT ?p (COUNT(*) AS ?n) { ?x ?p ?y } GROUP BY ?p HAVING (COUNT(*) > 2) LIMIT 4", ":p 3",
			"answer(:p 3) [E(:a :p :b); 3 = COUNT(*) over { ?x :p ?y . }; FILTER (3 > 2); the solution is kept by LIMIT 4]"},
		{"SELECT ?m { VALUES ?x { :a :z } ?x :age ?n BIND (?n * 2 AS ?m) }", "6",
			"answer(6) [VALUES (?x) has (:a); E(:a :age 3); BIND (3 * 2 AS 6)]"},
		{`BASE <urn:> ASK { BIND (IRI("urn:a") AS ?x) }`, "", `() [BIND (iri("urn:a") AS :a)]`},
		{`SELECT (GROUP_CONCAT("a"; SEPARATOR = "-") AS ?all) { ?x :age ?n }`, "a-a",
			`answer("a-a") ["a-a" = GROUP_CONCAT("a"; SEPARATOR = "-") over { ?x :age ?n . }]`},
		{"CONSTRUCT { ?y :back ?x . ?x :on ?y } { ?x :p ?y }", ":b :back :a", "answer(:b :back :a) [E(:a :p :b)]"},
		{"DESCRIBE ?x { ?x :age 5 }", ":b :p :c", "answer(:b :p :c) [E(:b :age 5); E(:b :p :c)]"},
	} {
		steps := prove(t, db, must(trial.Parse(trial.Detect, c[0]))(t), strings.Fields(c[1]))
		if steps == nil {
			t.Errorf("%s: no proof", c[0])
		} else if got := outline(steps, 0); got != c[2] {
			t.Errorf("%s\n got %s\nwant %s", c[0], got, c[2])
		}
	}
}

func TestARuleIsCitedAsItIsWritten(t *testing.T) {
	db := load(t, map[string]string{"e": "1.5\ta.b # c\n"})
	text := "% first.\nok(x') :- # why.\n  e(x', \"a.b # c\"), /* so. */ (x' < 2.5 ; e(x', <urn:a#b.>)).other(1).\n.output ok"
	steps := prove(t, db, must(trial.Parse(trial.Datalog, text))(t), []string{"1.5"})
	if want := `ok(x') :- e(x', "a.b # c"), (x' < 2.5 ; e(x', <urn:a#b.>)).`; steps[0].Rule != want || steps[0].Line != 2 {
		t.Errorf("got %s on line %d", steps[0].Rule, steps[0].Line)
	}
}

func TestRowsOfAnAttachedTableAreStored(t *testing.T) {
	file := filepath.Join(t.TempDir(), "roads.db")
	tables := must(sql.Open("sqlite", file))(t)
	defer func() { must(0, tables.Close())(t) }()
	must(tables.ExecContext(t.Context(), `create table r(a text, b text, note text);
		insert into r values ('x', 'y', null), ('y', 'z', 'new'), ('x', null, ''), (null, 'w', '')`))(t)
	db, q := load(t, nil), must(trial.Parse(trial.Datalog, "T(x, y) :- r(x, y, _). T(x, z) :- T(x, y), r(y, z, _)."))(t)
	steps := prove(t, db, q, []string{"x", "z"}, trial.Attach(trial.Attachment{DB: tables}))
	if got, want := outline(steps, 0), `T("x" "z") [T("x" "y") [r("x" "y" )]; r("y" "z" "new")]`; got != want {
		t.Errorf("got %s", got)
	}
	if steps := prove(t, db, q, []string{"x", "w"}, trial.Attach(trial.Attachment{DB: tables})); steps != nil {
		t.Errorf("NULL joins: %v", steps)
	}
}

package trial_test

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.com/trialdb/trial"
	"example.com/trialdb/trial/internal/rdftest"
)

// outcome is all that a query gives.
type outcome struct {
	columns, rows []string
	warnings      []*trial.Warning
}

var newBlank = regexp.MustCompile(`_:n[0-9a-f]{32}`)

func outcomeOf(t *testing.T, db *trial.DB, q *trial.Query, options ...trial.QueryOption) (o outcome) {
	t.Helper()
	rows, err := db.Query(t.Context(), q, options...)
	if err != nil {
		t.Fatalf("%v\nin:\n%s", err, q)
	}
	o.columns, o.warnings = rows.Columns(), rows.Warnings()
	for row, err := range rows.All() {
		o.rows = append(o.rows, newBlank.ReplaceAllString(fmt.Sprint(must(row, err)(t)), "_:new"))
	}
	return o
}

func warnsOf(warnings []*trial.Warning, words string) bool {
	return slices.ContainsFunc(warnings, func(w *trial.Warning) bool { return strings.Contains(w.Cause, words) })
}

// translationCheck is a query whose translation must give its answer, but for what a warning excepts.
type translationCheck struct {
	db      *trial.DB
	from    *trial.DB // what is translated against, if not db
	query   *trial.Query
	as      trial.Language
	options []trial.QueryOption
	ordered bool // the query's order leaves no ties between different rows
}

// run returns the translation, or nil if it is refused.
func (c translationCheck) run(t *testing.T) *trial.Translation {
	t.Helper()
	if c.from == nil {
		c.from = c.db
	}
	translation, err := c.from.Translate(t.Context(), c.query, c.as, c.options...)
	if errors.Is(err, trial.ErrInvalid) && c.as != trial.Datalog {
		return nil
	} else if err != nil {
		t.Fatalf("%v\nin:\n%s", err, c.query)
	}
	q := must(trial.Parse(trial.Detect, translation.Text))(t)
	if q.Language() != c.as {
		t.Fatalf("this is detected as %s:\n%s", q.Language(), q)
	}
	if warnsOf(translation.Warnings, "may give other rows") {
		return translation
	}
	var settings []trial.QueryOption
	if c.ordered {
		settings = append(settings, trial.Plain()) // no rewrite may be what keeps the order
	}
	want, got := outcomeOf(t, c.db, c.query, c.options...), outcomeOf(t, c.db, q, settings...)
	if !c.ordered || warnsOf(translation.Warnings, "order") {
		slices.Sort(want.rows)
		slices.Sort(got.rows)
	}
	if warnsOf(translation.Warnings, "repeats a row") || warnsOf(translation.Warnings, "selects no variable") {
		want.rows, got.rows = slices.Compact(want.rows), slices.Compact(got.rows)
	}
	if !slices.Equal(got.columns, want.columns) || !slices.Equal(got.rows, want.rows) {
		t.Fatalf("%s\nbecomes\n%s\nwhich gives %v %v\nand not     %v %v", c.query, q, got.columns, got.rows, want.columns, want.rows)
	}
	for _, words := range []string{"is a variable", "used only once"} {
		if c.query.Language() != trial.Datalog && warnsOf(got.warnings, words) {
			t.Fatalf("%s\nbecomes\n%s\nwhich draws %v", c.query, q, got.warnings)
		}
	}
	return translation
}

func TestEveryCaseTranslates(t *testing.T) {
	empty := memoryDB(t)
	for i, c := range readCases(t) {
		if c.Error != "" {
			continue
		}
		t.Run(c.Name, func(t *testing.T) {
			check := translationCheck{db: memoryDB(t, c.inputs()...), query: must(trial.Parse(c.Lang, c.Query))(t), as: trial.Datalog, options: c.ends()}
			translation := must(check.db.Translate(t.Context(), check.query, trial.Datalog, check.options...))(t)
			if warnsOf(translation.Warnings, "repeats a row") {
				slices.SortFunc(c.Rows, slices.Compare)
				c.Rows = slices.CompactFunc(c.Rows, slices.Equal)
			}
			c.check(t, check.db, trial.Detect, translation.Text, trial.Plain())
			if c.Lang == trial.SPARQL || c.Lang != trial.Datalog && slices.Contains(c.Args, "--rdfs") {
				check.as = trial.NSPARQL
				check.run(t)
			}
			if i%4 > 0 {
				return
			}
			// Without the data, all that can be missing is a prefix.
			if _, err := empty.Translate(t.Context(), check.query, trial.Datalog, check.options...); err != nil && !strings.Contains(err.Error(), "is not declared") {
				t.Error(err)
			}
		})
	}
}

func TestTheW3CsQueriesTranslate(t *testing.T) {
	// These may differ from one run to the next.
	unsettled := regexp.MustCompile(`(?i)\b(rand|now|uuid|struuid|sample|group_concat)\s*\(`)
	asNSPARQL := 0
	for _, manifest := range []string{"sparql10/manifest.ttl", "sparql11/manifest-sparql11-query.ttl"} {
		for _, entry := range rdftest.Entries(t, rdftest.Shared(t, "w3c/sparql/"+manifest)) {
			action := entry.Get(rdftest.MF + "action")
			file := action.Get(queryTest + "query")
			if file.Path() == "" {
				continue
			}
			text := must(os.ReadFile(file.Path()))(t)
			if unsettled.Match(text) {
				continue
			}
			t.Run(entry.Name(), func(t *testing.T) {
				check := translationCheck{db: w3cDataset(t, action, text), query: must(trial.Parse(trial.SPARQL, string(text)))(t), as: trial.Datalog}
				check.options = []trial.QueryOption{trial.Base(file.Value())}
				// An empty database is taken to be none, and the translation then reads E.
				if len(must(check.db.Info(t.Context()))(t).Relations) == 0 {
					must(check.db.Load(t.Context(), textInput("other.facts", "x\n")))(t)
				}
				if warnsOf(check.run(t).Warnings, "default graph is empty") {
					return // which only SPARQL allows
				}
				if check.as = trial.NSPARQL; check.run(t) != nil {
					asNSPARQL++
				}
			})
		}
	}
	if asNSPARQL < 250 {
		t.Errorf("only %d queries became nSPARQL", asNSPARQL)
	}
}

const translatedFamily = `@prefix ex: <http://example.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
ex:mother rdfs:subPropertyOf ex:parent . ex:ann ex:mother ex:bea; ex:age 7 . ex:bea ex:parent ex:cal; ex:age 30 . ex:cal ex:age 61 .`

func TestOptionsAreBuiltIntoRules(t *testing.T) {
	db := memoryDB(t, textInput("g.ttl", translatedFamily), textInput("F.tsv", "a\tp\tb\nb\tp\tc\n"), textInput("Ans.facts", "taken\n"),
		textInput("g.nq", "<http://example.org/a> <http://example.org/p> <http://example.org/b> <http://example.org/g> .\n"))
	rules := trial.Rules(must(trial.Parse(trial.Datalog, `ex:elder(X, Y) :- ex:parent(X, Y). .decl old(who: symbol) old(X) :- ex:age(X, N), N > 18. young(X) :- ex:age(X, 7).`))(t))
	for _, c := range []struct {
		text    string
		options []trial.QueryOption
	}{
		{`next::p+`, []trial.QueryOption{trial.Graph("F"), trial.From("a"), trial.To("c")}},
		{`(?x, ?p, ?y)`, []trial.QueryOption{trial.Graph("ex:g")}},
		{`E minus F`, []trial.QueryOption{trial.RDFS(), rules}},
		{`SELECT ?_ ?X ?1 ?count ?é· { ?_ <elder> ?X OPTIONAL { ?X <mother> ?1 } }`, []trial.QueryOption{trial.Base("http://example.org/"), rules, trial.RDFS()}},
		{`SELECT ?x ?n { ?x ex:age ?n } ORDER BY DESC(?n)`, nil},
		{`SELECT ?x ?never { ?x ex:age ?n } ORDER BY DESC(?x) OFFSET 1`, nil},
		{`SELECT * { GRAPH ?g { ?s ?p ?o } }`, nil},
		{`DESCRIBE ex:ann`, []trial.QueryOption{trial.RDFS()}},
		{`up(a, b) :- ex:parent(a, b).`, []trial.QueryOption{trial.RDFS(), rules}},
		{`.output E`, []trial.QueryOption{trial.RDFS()}},
		{`.output old`, []trial.QueryOption{rules}},
		{`.output young`, []trial.QueryOption{rules}},
		{`young(ex:cal).`, []trial.QueryOption{rules}},
	} {
		check := translationCheck{db: db, query: must(trial.Parse(trial.Detect, c.text))(t), as: trial.Datalog, options: c.options}
		check.ordered = strings.Contains(c.text, "ORDER BY")
		if check.run(t); len(outcomeOf(t, db, check.query, c.options...).rows) == 0 {
			t.Errorf("%s has no rows to compare", c.text)
		}
	}
}

func TestATranslationNeedsNoDatabase(t *testing.T) {
	db := memoryDB(t, textInput("E.tsv", "a\tp\tb\nb\tq\tc\n"), textInput("F.tsv", "c\tp\td\n"), textInput("rho.tsv", "a\t1\nb\t1\n"), textInput("age.tsv", "a\t1\nb\t1\n"))
	rules := trial.Rules(must(trial.Parse(trial.Datalog, `G(s, p, o) :- E(s, p, o), age(s, _).`))(t))
	for text, options := range map[string][]trial.QueryOption{
		`select[age(1)=age(3)](E) union F`:  nil,
		`G minus F`:                         {rules},
		`p | q`:                             nil,
		`eq(next)`:                          {trial.Graph("G"), rules},
		`?- (x, p/q, y), x ~ x, age(x, n).`: nil,
		`E(x, "r", y) :- F(x, _, y). ?- E(x, _, y).`: nil,
		`SELECT DISTINCT ?o { ?s "p" ?o }`:           {trial.Graph("F"), trial.RDFS()},
	} {
		translationCheck{db: db, from: memoryDB(t), query: must(trial.Parse(trial.Detect, text))(t), as: trial.Datalog, options: options}.run(t)
	}
}

func TestAPathIsNeverMistakenForTheAlgebra(t *testing.T) {
	db := memoryDB(t, textInput("E.tsv", "a\tp\tb\n"))
	for _, text := range []string{"all", "all - self"} {
		check := translationCheck{db: db, query: must(trial.Parse(trial.Path, text))(t), as: trial.Path, options: []trial.QueryOption{trial.RDFS()}}
		if check.run(t) == nil {
			t.Errorf("%s is refused", text)
		}
	}
	guessed := must(memoryDB(t).Translate(t.Context(), must(trial.Parse(trial.Detect, "flights | trains"))(t), trial.Datalog))(t)
	if !warnsOf(guessed.Warnings, "read as a path") {
		t.Errorf("got the warnings %v", guessed.Warnings)
	}
}

func TestRefusalsGiveTheReasonAndWhatWorks(t *testing.T) {
	db := memoryDB(t)
	for _, c := range []struct {
		text, want string
		as         trial.Language
		option     trial.QueryOption
	}{
		{`E`, "no translation from TriAL* to nSPARQL", trial.NSPARQL, trial.Plain()},
		{`(?x, p, ?y)`, "is nSPARQL already", trial.NSPARQL, trial.Plain()},
		{`next+`, "no way to say --graph", trial.NSPARQL, trial.Graph("F")},
		{`next+`, "no way to say --rules", trial.NSPARQL, trial.Rules(must(trial.Parse(trial.Datalog, `p(1).`))(t))},
		{`SELECT (COUNT(*) AS ?n) { ?s ?p ?o }`, "no groups", trial.NSPARQL, trial.RDFS()},
		{`SELECT * { BIND(1 AS ?n) }`, "BIND", trial.NSPARQL, trial.RDFS()},
		{`ASK { ?s ?p ?o } OFFSET 2`, "OFFSET", trial.NSPARQL, trial.RDFS()},
		{`ASK { FILTER EXISTS { GRAPH ?g { } } }`, "GRAPH", trial.NSPARQL, trial.RDFS()},
		{`ASK FROM <urn:g> { }`, "FROM", trial.NSPARQL, trial.RDFS()},
		{`CONSTRUCT WHERE { ?s ?p ?o }`, "CONSTRUCT", trial.NSPARQL, trial.RDFS()},
		{`edge::[edge::[edge::[a]]]`, "too large", trial.NSPARQL, trial.RDFS()},
	} {
		_, err := db.Translate(t.Context(), must(trial.Parse(trial.Detect, c.text))(t), c.as, c.option)
		if !errors.Is(err, trial.ErrInvalid) || !strings.Contains(err.Error(), c.want) || !regexp.MustCompile(`translates with --as .*datalog`).MatchString(err.Error()) {
			t.Errorf("%s: got %v", c.text, err)
		}
	}
}

func TestABrokenAssumptionIsShownByATriple(t *testing.T) {
	for _, c := range []struct{ triples, text, want string }{
		{`ex:kind rdfs:subPropertyOf rdf:type . ex:a ex:kind ex:C`, `(?x, rdf:type, ?c)`, "ex:kind rdfs:subPropertyOf rdf:type"},
		{`rdf:type rdfs:subPropertyOf ex:p . ex:q rdfs:domain ex:C; ex:q 1`, `(?x, ex:p, ?c)`, "rdf:type rdfs:subPropertyOf ex:p"},
		{`rdf:type rdfs:range ex:Class . ex:a a ex:C . ex:C rdfs:subClassOf ex:D`, `(?x, rdf:type, ?c)`, "rdf:type rdfs:range ex:Class"},
		{`ex:name rdfs:range ex:Text . ex:a ex:name "Ann"`, `(?x, rdf:type+, ?c)`, `ex:a ex:name "Ann"`},
		{`ex:p rdfs:domain ex:C . ex:a ex:p ex:b`, `(?x, self, ?x)`, "ex:p rdfs:domain ex:C"},
		{`ex:name rdfs:range ex:Text . ex:a ex:name "Ann"`, `(?x, ex:name/rdf:type, ?c)`, ""},
		{`rdf:type rdfs:label "type"; rdfs:range ex:Class . rdfs:subClassOf rdfs:domain ex:Class`, `(?x, rdfs:label, ?c)`, ""},
	} {
		db, q := memoryDB(t, textInput("g.ttl", turtlePrefixes+c.triples+" .")), must(trial.Parse(trial.NSPARQL, c.text))(t)
		translation := translationCheck{db: db, query: q, as: trial.NSPARQL, options: []trial.QueryOption{trial.RDFS()}}.run(t)
		if c.want == "" && len(translation.Warnings) > 0 || c.want != "" && !warnsOf(translation.Warnings, "the graph has "+c.want) {
			t.Errorf("%s on %s: got %v", c.text, c.triples, translation.Warnings)
		}
		if same := answer(t, db, c.text, trial.RDFS()) == answer(t, db, translation.Text); same != (c.want == "") {
			t.Errorf("%s on %s: the answers agree is %t", c.text, c.triples, same)
		}
	}
}

func TestTranslationsGrowLinearly(t *testing.T) {
	db := memoryDB(t)
	for _, nest := range []string{
		"(rdf:type/[not %s] | edge)*", "next::[rdfs:subPropertyOf*/self::a/%s]", "(%s & next)?",
		"?x a ?y OPTIONAL { %s }", "{ %s } UNION { ?x ?p ?y } FILTER NOT EXISTS { ?y a ?x }",
	} {
		for _, as := range []trial.Language{trial.Datalog, trial.NSPARQL} {
			size := func(depth int) int {
				text, whole := "next", "%s"
				if strings.Contains(nest, "?x") {
					text, whole = "?x a ?z", "SELECT DISTINCT * { %s }"
				}
				for range depth {
					text = fmt.Sprintf(nest, text)
				}
				return len(must(db.Translate(t.Context(), must(trial.Parse(trial.Detect, fmt.Sprintf(whole, text)))(t), as, trial.RDFS()))(t).Text)
			}
			if small, large := size(30), size(90); large > 4*small {
				t.Errorf("%s as %s: %d bytes, and %d at three times the depth", nest, as, small, large)
			}
		}
	}
}

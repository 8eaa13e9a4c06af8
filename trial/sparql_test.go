package trial_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial"
	"example.com/trialdb/trial/internal/rdftest"
)

const urnPrefix = "PREFIX : <urn:> "

// repeated joins n copies of a text, with its number in place of each # and the next in place of each @.
func repeated(text string, n int, between string) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = strings.NewReplacer("#", fmt.Sprint(i), "@", fmt.Sprint(i+1)).Replace(text)
	}
	return strings.Join(parts, between)
}

func termsOf(t *testing.T, rows *trial.Rows) (all [][]rdf.Term) {
	t.Helper()
	for row, err := range rows.All() {
		all = append(all, must(row, err)(t))
	}
	return all
}

func TestGraphsWithBlankNodes(t *testing.T) {
	const data = `:a :p 1, 2 ; :address [ :in [ :name "Ayr" ] ; :near :b ] . :b :p 3 . _:x :next _:y . _:y :next _:x . :c :has _:x .`
	db := memoryDB(t, textInput("data.ttl", urnPrefix+data))
	for text, want := range map[string]string{
		`CONSTRUCT { ?x :has _:b . _:b :in [] } { ?x :p ?n }`:     `:a :has [ :in [] ], [ :in [] ] . :b :has [ :in [] ] .`,
		`CONSTRUCT { [] :is :it } { VALUES ?x { 1 1 } }`:          `[] :is :it . [] :is :it .`,
		`CONSTRUCT { ?x :list (?n) } { ?x :p ?n FILTER(?n > 1) }`: `:a :list (2) . :b :list (3) .`,
		`CONSTRUCT { _:b :is ?b } { BIND(BNODE() AS ?b) }`:        `[] :is [] .`,
		`CONSTRUCT { _:b :is ?n } { _:b :name ?n }`:               `[] :is "Ayr" .`,
		`CONSTRUCT WHERE { [] :p ?n }`:                            `[] :p 1 . [] :p 2 . [] :p 3 .`,
		`DESCRIBE :a`:                                             `:a :p 1, 2 ; :address [ :in [ :name "Ayr" ] ; :near :b ] .`,
		`DESCRIBE * { ?x :has [] }`:                               `_:x :next _:y . _:y :next _:x . :c :has _:x .`,
	} {
		graph := termsOf(t, query(t, memoryDB(t, textInput("want.ttl", urnPrefix+want)), "E"))
		for _, options := range [][]trial.QueryOption{nil, {trial.Plain()}} {
			rows := query(t, db, urnPrefix+text, options...)
			if got := termsOf(t, rows); !rows.IsGraph() || !rdftest.Isomorphic(got, graph) {
				t.Errorf("%s: got %v, want %v", text, got, graph)
			}
		}
	}
}

func TestSelectingNoVariableStillGivesRows(t *testing.T) {
	db := memoryDB(t, textInput("data.ttl", urnPrefix+":a :p 1, 2 ."))
	rows := query(t, db, urnPrefix+"SELECT * { :a :p [] }")
	var out strings.Builder
	must(0, rows.Write(&out, trial.JSON))(t)
	if got := fromJSON(t, []byte(out.String())); rows.IsBoolean() || len(got.solutions) != 2 {
		t.Errorf("got %s, want two empty solutions", &out)
	}
	for _, format := range []trial.Format{trial.Table, trial.TSV, trial.CSV, trial.Facts} {
		must(0, query(t, db, urnPrefix+"SELECT * { :a :p [] }").Write(&out, format))(t)
	}
}

func TestSPARQLIsToldFromTheOtherLanguages(t *testing.T) {
	for text, want := range map[string]trial.Language{
		`SELECT ?x { ?x ?p ?y }`:       trial.SPARQL,
		`SELECT ?x WHERE (?x, p, ?y)`:  trial.NSPARQL,
		`ask{}`:                        trial.SPARQL,
		`ask{2}`:                       trial.Path,
		`DESCRIBE <urn:a>`:             trial.SPARQL,
		`describe(x) :- construct(x).`: trial.Datalog,
	} {
		if got := must(trial.Parse(trial.Detect, text))(t).Language(); got != want {
			t.Errorf("%s: read as %s, want %s", text, got, want)
		}
	}
	for text, want := range map[string]string{
		`SELECT ?x { ?x ex:p/ex:q* ?y`:                             "SPARQL",
		`SELECT ?x WHERE { ?x ex:p ?y FILTER(regex(?y, "a", )) }`:  "SPARQL",
		`SELECT COUNT(*) WHERE { ?s ?p ?o }`:                       "SPARQL",
		`SELCT ?s WHERE { ?s ?p ?o }`:                              "SPARQL",
		`INSERT DATA { <urn:a> <urn:p> 1 }`:                        "SPARQL",
		`DROP GRAPH <urn:g>`:                                       "SPARQL",
		`CLEAR ALL`:                                                "SPARQL",
		`LOAD <urn:g>`:                                             "SPARQL",
		`SELECT ?x ((?x, next::p, ?y) AND (?y, q ?z))`:             "nSPARQL",
		`SELECT ?x (?x, next::p, ?y`:                               "nSPARQL",
		`n(?c) :- ?c = count : { E(?x, _, _) }, ?c > ?d. m(?x) :-`: "Datalog",
	} {
		if _, err := trial.Parse(trial.Detect, text); err == nil || !strings.Contains(err.Error(), "(read as "+want+")") {
			t.Errorf("%s: got %v, want an error in %s", text, err, want)
		}
	}
}

// people has n of them, each with a name and a friend. Every other one has an age.
func people(t *testing.T, n int) *trial.DB {
	t.Helper()
	text := repeated(`:p# :name "n#" ; :knows :p@ .`, n, "\n")
	for i := 0; i < n; i += 2 {
		text += fmt.Sprintf(" :p%d :age %d .", i, i%90)
	}
	return memoryDB(t, textInput("people.ttl", urnPrefix+text))
}

// workOf returns the number of rows of a query, and the work that it takes on one thread.
func workOf(t *testing.T, db *trial.DB, text string) (rows int, work int64) {
	t.Helper()
	answer := query(t, db, urnPrefix+text, trial.Workers(1))
	rows = len(termsOf(t, answer))
	return rows, answer.Stats().Steps + answer.Stats().Derived
}

func TestSPARQLWork(t *testing.T) {
	const n = 10_000
	db := people(t, n)
	for _, c := range []struct {
		text string
		rows int
		work int64
	}{
		// These stop early.
		{`SELECT * { ?s ?p ?o } LIMIT 10`, 10, 200},
		{`SELECT ?p { ?s ?p ?o } LIMIT 10 OFFSET 10`, 10, 200},
		{`SELECT * { ?x :knows ?y . ?y :name ?n } LIMIT 10`, 10, 200},
		{`SELECT * { ?x :name ?n OPTIONAL { ?x :age ?a } } LIMIT 10`, 10, 200},
		{`CONSTRUCT WHERE { ?s ?p ?o } LIMIT 10`, 10, 200},
		{`ASK { ?s ?p ?o }`, 1, 200},
		{`ASK { ?x :knows/:knows ?y OPTIONAL { ?y :age ?a } }`, 1, 200},
		// These read only what is near a constant.
		{`SELECT * { :p1 :knows ?x OPTIONAL { ?x :knows ?y OPTIONAL { ?y :age ?a } } }`, 1, 200},
		{`DESCRIBE ?x { ?x :name "n2" }`, 3, 200},
		// These are linear.
		{`SELECT * { ?x :name ?n OPTIONAL { ?x :knows ?y . ?y :age ?a FILTER(?a >= 0) } }`, n, 20 * n},
		{`SELECT * { ?x :name ?n OPTIONAL { ?x :age ?v } OPTIONAL { ?x :knows ?v } }`, n, 20 * n},
		{`SELECT * { ?x :name ?n MINUS { ?x :age ?a ; :knows ?y } }`, n / 2, 20 * n},
		{`SELECT * { ?x :name ?n OPTIONAL { ?x :age ?a } MINUS { ?x :age ?a } }`, n / 2, 20 * n},
		{`SELECT * { ?x :name ?n DIFF { ?x :age ?a } }`, n / 2, 20 * n},
		{`SELECT * { ?x :name ?n FILTER NOT EXISTS { ?x :age ?a ; :knows ?y FILTER(?y != ?n) } }`, n / 2, 20 * n},
		{`SELECT * { ?x :name ?n ` + repeated(`OPTIONAL { ?x :age ?a# }`, 10, " ") + `}`, n, 100 * n},
	} {
		if rows, work := workOf(t, db, c.text); rows != c.rows || work > c.work {
			t.Errorf("%s: got %d rows for %d units of work, want %d rows for at most %d", c.text, rows, work, c.rows, c.work)
		}
	}
}

func TestTenOptionalsMakeFewRules(t *testing.T) {
	text := urnPrefix + `SELECT * { ?x0 :name ?n ` + repeated(`OPTIONAL { ?x# :knows ?x@ }`, 10, " ") + `}`
	explanation := must(people(t, 1).Explain(t.Context(), must(trial.Parse(trial.SPARQL, text))(t)))(t)
	if rules := strings.Count(explanation.Rules, ":-"); rules > 100 {
		t.Errorf("got %d rules, want at most 100", rules)
	}
}

// Bytes allocated stand for the work of every stage, from parsing to planning.
func TestLongQueriesAreNotQuadratic(t *testing.T) {
	db := people(t, 3)
	for name, long := range map[string]struct{ start, part, between, end string }{
		"values":     {`ASK { VALUES (?x ?v) {`, `(:p# #)`, " ", `} ?x :name ?n }`},
		"union":      {`SELECT ?n {`, `{ :p# :name ?n }`, " UNION ", `}`},
		"choices":    {`SELECT * { ?x :name|`, `:q#`, "|", ` ?y }`},
		"in":         {`SELECT * { ?x :name ?n FILTER(?x IN (`, `:p#`, ",", `)) }`},
		"filters":    {`SELECT * { ?x :name ?n`, ` FILTER(?n != "m#")`, "", `}`},
		"template":   {`CONSTRUCT {`, `?x :q# ?n`, " . ", `} { ?x :name ?n }`},
		"star":       {`ASK {`, `?x :name ?n#`, " . ", `}`},
		"ground":     {`ASK {`, `:p# :knows :p@`, " . ", `}`},
		"collection": {`SELECT ?x { ?x :knows (`, `#`, " ", `) }`},
	} {
		t.Run(name, func(t *testing.T) {
			cost := func(n int) uint64 {
				var before, after runtime.MemStats
				runtime.ReadMemStats(&before)
				workOf(t, db, long.start+repeated(long.part, n, long.between)+long.end)
				runtime.ReadMemStats(&after)
				return after.TotalAlloc - before.TotalAlloc
			}
			if short, long := cost(500), cost(2000); long > 8*short {
				t.Errorf("four times the text takes %d bytes in place of %d", long, short)
			}
		})
	}
}

// FuzzSPARQL checks that any text is refused as invalid, or has one number of rows with and without the rewrites.
func FuzzSPARQL(f *testing.F) {
	for _, seed := range []string{
		`SELECT DISTINCT ?x (COUNT(DISTINCT *) AS ?n) { ?x :p ?y OPTIONAL { ?y :q ?z FILTER(?z > 1) } } GROUP BY ?x HAVING (SUM(?z) > 0) ORDER BY DESC(?n) LIMIT 2 OFFSET 1`,
		`ASK FROM :g FROM NAMED :h { GRAPH ?g { ?x (:p/^:q)*|!(a|^:p) [] } MINUS { ?x ?p (1 ?y) } DIFF { ?x "p"+ _:b } }`,
		`CONSTRUCT { ?x :r [ :s ?v ] } { { ?x :p ?y } UNION { BIND(CONCAT(STR(?y), "\u00e9"@fr) AS ?v) } VALUES (?x ?w) { (:a UNDEF) } }`,
		`DESCRIBE ?x :b { ?x next::[:p*/self:::b]+ ?y FILTER NOT EXISTS { { SELECT ?x { ?x :q ?z } ORDER BY ?z LIMIT 1 } } }`,
		`SELECT (GROUP_CONCAT(?o; SEPARATOR="|") AS ?c) (AVG(?o / 2.0) AS ?m) { ?s ?p ?o FILTER(IF(?o IN (1, 2e0), REGEX(?s, "a", "i"), !BOUND(?x) || xsd:integer(?o))) }`,
		`BASE <urn:> CONSTRUCT WHERE { ?s a ?o ; <p> true, -1.5 }`,
		`SELECT * { ?a :p? ?b . ?b :q ?c OPTIONAL { ?c :p ?a } BIND(EXISTS { GRAPH :g { ?a ?p ?d } } AS ?e) }`,
	} {
		f.Add(seed)
	}
	db := trial.OpenMemory()
	data := textInput("data.trig", urnPrefix+`:a :p :b ; :q 1, "x"@en . :b :p :a, (1 2.5) ; :q 2 . :g { :a :p :c } :h { :c :q :a }`)
	if _, err := db.Load(f.Context(), data); err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, text string) {
		ctx, cancel := context.WithTimeout(t.Context(), 2*time.Second)
		defer cancel()
		count := func(options ...trial.QueryOption) (int64, error) {
			q, err := trial.Parse(trial.SPARQL, text)
			if err != nil {
				return 0, err
			}
			rows, err := db.Query(ctx, q, append(options, trial.Workers(1), trial.Memory(64<<20))...)
			if err != nil {
				return 0, err
			}
			return rows.Count()
		}
		rewritten, err := count()
		if _, refused := errors.AsType[*trial.SyntaxError](err); refused {
			return
		}
		plain, plainErr := count(trial.Plain())
		// Which rows a slice or a sample takes is not defined, and nor is a random number.
		lower := strings.ToLower(text)
		undefined := strings.Contains(lower, "limit") || strings.Contains(lower, "offset") || strings.Contains(lower, "sample") || strings.Contains(lower, "rand")
		switch err = errors.Join(err, plainErr); {
		case errors.Is(err, context.DeadlineExceeded), errors.Is(err, trial.ErrLimit):
		case err != nil:
			t.Fatal(err)
		case rewritten != plain && !undefined:
			t.Fatalf("got %d rows, and %d without the rewrites", rewritten, plain)
		}
	})
}

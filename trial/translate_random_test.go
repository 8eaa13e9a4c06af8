package trial_test

import (
	"flag"
	"fmt"
	"strings"
	"testing"

	"example.com/trialdb/trial"
	"example.com/trialdb/trial/internal/path/define"
)

var translateSeeds = flag.Uint64("translate-seeds", 5, "random graphs on which to translate patterns and paths to Datalog and nSPARQL")

const turtlePrefixes = `@prefix ex: <http://example.org/> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
`

// schemaDice makes small graphs with a schema, and queries about them.
type schemaDice struct{ seededDice }

func (d schemaDice) resource() string { return d.pick("ex:a", "ex:b", "ex:c", "ex:p", "ex:q") }

func (d schemaDice) word() string {
	return d.pick("rdf:type", "rdf:type", "rdfs:subClassOf", "rdfs:subPropertyOf", "rdfs:domain", "rdfs:range")
}

func (d schemaDice) predicate() string { return d.pick("ex:p", "ex:q", d.word(), d.word()) }

// graph has RDFS's words as subjects and objects only now and then, and a literal anywhere but as a predicate.
func (d schemaDice) graph(t *testing.T) *trial.DB {
	t.Helper()
	node := func() string {
		switch n := d.IntN(40); {
		case n == 0:
			return d.word()
		case n < 4:
			return d.pick("1", `"s"`)
		}
		return d.resource()
	}
	db := memoryDB(t, textInput("prefixes.ttl", turtlePrefixes+"ex:a ex:p ex:b ."), textInput("rho.tsv", "<http://example.org/a>\t1\n<http://example.org/b>\t1\n"))
	facts := ""
	for range 4 + d.IntN(8) {
		facts += fmt.Sprintf("new(%s, %s, %s). ", node(), d.predicate(), node())
	}
	must(query(t, db, facts).Into("E"))(t)
	return db
}

func (d schemaDice) variable() string { return d.pick("?x", "?y", "?z", "?via1") }

func (d schemaDice) place() string {
	return d.pick(d.variable(), d.variable(), d.variable(), d.variable(), d.resource(), d.pick(`"s"`, "ex:absent", "rdf:type"))
}

func (d schemaDice) path(depth int) string {
	return define.RandomPath(d.Rand, []string{d.predicate(), d.predicate(), d.resource(), d.pick("ex:absent", "rdfs:subPropertyOf")}, depth)
}

func (d schemaDice) propertyPath(depth int) string {
	if depth == 0 {
		return d.pick(d.predicate(), d.predicate(), "^"+d.predicate(), "!("+d.predicate()+"|^"+d.predicate()+")")
	}
	a, b := d.propertyPath(depth-1), d.propertyPath(d.IntN(depth))
	return "(" + d.pick(a+"/"+b, a+"|"+b, "("+a+")"+d.pick("*", "+", "?")) + ")"
}

func (d schemaDice) condition(depth int) string {
	if depth == 0 {
		return d.pick("bound("+d.variable()+")", d.variable()+d.pick(" = ", " != ")+d.place(), "isIRI("+d.variable()+")", d.variable()+" NOT IN (ex:a, -(1) - -2)")
	}
	a, b := d.condition(depth-1), d.condition(depth-1)
	return "(" + d.pick(a+" && "+b, a+" || "+b, "!("+a+")", "("+a+") = ("+b+")") + ")"
}

func (d schemaDice) group(depth int) string {
	if depth == 0 {
		if d.IntN(12) == 0 {
			return d.pick("{ }", "{ VALUES (?x ?y) { ("+d.resource()+" UNDEF) (ex:a "+d.pick("UNDEF", "1")+") } }", "{ VALUES ?z { } }", "{ SELECT * { [] ex:p [] } }")
		}
		verb := d.pick(d.predicate(), d.predicate(), d.variable(), d.propertyPath(d.IntN(3)))
		return "{ " + d.place() + " " + verb + " " + d.pick(d.place(), d.place(), "[]") + " }"
	}
	a, b := d.group(depth-1), d.group(d.IntN(depth))
	filter := "FILTER (" + d.condition(d.IntN(3)) + ")"
	return "{ " + d.pick(
		a+" "+b, a+" UNION "+b, a+" OPTIONAL "+b, a+" OPTIONAL { "+b+" "+filter+" }", a+" OPTIONAL { { "+b+" "+filter+" } }",
		a+d.pick(" MINUS ", " DIFF ")+b, a+d.pick(" FILTER EXISTS ", " FILTER NOT EXISTS ")+b, a+" "+filter,
		"SELECT "+d.pick("?x", "DISTINCT ?y ?z")+" "+a,
	) + " }"
}

func (d schemaDice) selection() string {
	return d.pick("SELECT * ", "SELECT DISTINCT * ", "SELECT ?y ?x ", "SELECT DISTINCT ?x ", "ASK ") + d.group(d.IntN(4))
}

// modified returns a query that has what nSPARQL lacks, and whether it puts all its rows in one order.
func (d schemaDice) modified() (text string, ordered bool) {
	where := d.group(d.IntN(3))
	switch d.IntN(6) {
	case 0:
		return "CONSTRUCT { ?x ex:p ?y . ?z ex:q [ ex:p ?x ] } " + where, false
	case 1:
		return "SELECT " + d.pick("?x ", "") + "(COUNT(" + d.pick("*", "DISTINCT ?y") + ") AS ?n) " + where + " GROUP BY ?x", false
	case 2:
		return "SELECT ?x (STR(?y) AS ?text) " + where, false
	}
	head := "SELECT " + d.pick("", "DISTINCT ") + "?x ?y "
	return head + where + " ORDER BY " + d.pick("", "", "?z ") + d.pick("DESC(?y) ?x", "?x ?y") + d.pick("", " LIMIT 3", " OFFSET 1", " LIMIT 0"), true
}

func (d schemaDice) nsparql(depth int) string {
	if depth == 0 {
		return "(" + d.place() + ", " + d.pick(d.variable(), d.predicate(), d.path(1), d.path(2), d.predicate()+"/^rdf:type/"+d.path(0)) + ", " + d.place() + ")"
	}
	a, b := d.nsparql(depth-1), d.nsparql(d.IntN(depth))
	operator := d.pick(" AND ", " UNION ", " OPT ", " MINUS ", " DIFF ", " NOT-EXISTS ")
	return "(" + d.pick(a+operator+b, a+operator+b, a+" FILTER ("+d.condition(1)+")", "SELECT ?x ?y "+a) + ")"
}

func (d schemaDice) ends() (options []trial.QueryOption) {
	for _, end := range []func(string) trial.QueryOption{trial.From, trial.To} {
		if d.IntN(4) == 0 {
			options = append(options, end(d.pick(d.resource(), d.resource(), "ex:absent")))
		}
	}
	return options
}

func onSchemaGraphs(t *testing.T, try func(t *testing.T, d schemaDice, db *trial.DB)) {
	t.Helper()
	for seed := range *translateSeeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			d := schemaDice{diceFor(seed, 8)}
			try(t, d, d.graph(t))
		})
	}
}

func TestRandomQueriesBecomeRules(t *testing.T) {
	onSchemaGraphs(t, func(t *testing.T, d schemaDice, db *trial.DB) {
		for i := range 3 {
			check := func(lang trial.Language, text string, ordered bool, options ...trial.QueryOption) {
				if i == 0 {
					options = append(options, trial.RDFS())
				}
				translationCheck{db: db, query: must(trial.Parse(lang, text))(t), as: trial.Datalog, options: options, ordered: ordered}.run(t)
			}
			text, ordered := d.modified()
			check(trial.SPARQL, text, ordered)
			check(trial.SPARQL, d.selection(), false)
			check(trial.NSPARQL, d.nsparql(d.IntN(3)), false)
			check(trial.Path, d.path(2), false, d.ends()...)
		}
	})
}

func TestRandomPatternsNeedNoInference(t *testing.T) {
	tried, exact := 0, 0
	onSchemaGraphs(t, func(t *testing.T, d schemaDice, db *trial.DB) {
		check := func(lang, as trial.Language, text string, options ...trial.QueryOption) {
			translation := translationCheck{db: db, query: must(trial.Parse(lang, text))(t), as: as, options: options}.run(t)
			if translation == nil && !strings.Contains(text, "::[") {
				t.Fatalf("%s is refused", text)
			}
			if tried++; translation != nil && !warnsOf(translation.Warnings, "may give other rows") {
				exact++
			}
		}
		for range 2 {
			check(trial.SPARQL, trial.NSPARQL, d.selection())
			check(trial.SPARQL, trial.NSPARQL, d.selection(), trial.RDFS())
			check(trial.NSPARQL, trial.NSPARQL, d.nsparql(d.IntN(3)), trial.RDFS())
			check(trial.Path, trial.NSPARQL, d.path(3), d.ends()...)
			check(trial.Path, trial.NSPARQL, d.path(d.IntN(3)), append(d.ends(), trial.RDFS())...)
			check(trial.Path, trial.Path, d.path(d.IntN(3)), append(d.ends(), trial.RDFS())...)
		}
	})
	if 2*exact < tried {
		t.Errorf("only %d of %d translations were compared", exact, tried)
	}
}

package trial_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial"
)

// A spelt triple has its terms as N-Triples writes them.
type spelt [3]string

const (
	isA         = "<" + rdf.RDF + "type>"
	subClass    = "<" + rdf.RDFS + "subClassOf>"
	subProperty = "<" + rdf.RDFS + "subPropertyOf>"
	hasDomain   = "<" + rdf.RDFS + "domain>"
	hasRange    = "<" + rdf.RDFS + "range>"
)

var (
	rdfsWords  = []string{isA, subClass, subProperty, hasDomain, hasRange}
	plainWords = []string{"<urn:a>", "<urn:b>", "<urn:c>", "<urn:d>", "<urn:e>", "<urn:f>"}
)

// closeNaively applies the six rules, and extra, to every pair of triples until nothing is new.
func closeNaively(stated []spelt, extra func(s, t spelt) (spelt, bool)) []spelt {
	all := map[spelt]bool{}
	for _, t := range stated {
		all[t] = true
	}
	for before := 0; before < len(all); {
		before = len(all)
		known := slices.Collect(maps.Keys(all))
		for _, s := range known {
			for _, t := range known {
				switch {
				case (s[1] == subProperty || s[1] == subClass) && t[1] == s[1] && s[2] == t[0]:
					all[spelt{s[0], s[1], t[2]}] = true
				case s[1] == hasDomain && t[1] == s[0]:
					all[spelt{t[0], isA, s[2]}] = true
				case s[1] == hasRange && t[1] == s[0] && t[2][0] != '"':
					all[spelt{t[2], isA, s[2]}] = true
				}
				if s[1] == subProperty && t[1] == s[0] {
					all[spelt{t[0], s[2], t[2]}] = true
				}
				if s[1] == subClass && t[1] == isA && t[2] == s[0] {
					all[spelt{t[0], isA, s[2]}] = true
				}
				if more, ok := extra(s, t); ok {
					all[more] = true
				}
			}
		}
	}
	return slices.Collect(maps.Keys(all))
}

// facts returns triples as a table, which unlike RDF may have a literal anywhere.
func facts(triples []spelt) trial.Input {
	text := "?s\t?p\t?o\n"
	for _, t := range triples {
		text += strings.Join(t[:], "\t") + "\n"
	}
	return textInput("E.tsv", text)
}

// pickWord returns an RDFS word with the given chance.
func pickWord(r *rand.Rand, chance float64) string {
	if r.Float64() < chance {
		return rdfsWords[r.IntN(len(rdfsWords))]
	}
	return plainWords[r.IntN(len(plainWords))]
}

func randomSchemaAndData(r *rand.Rand) (triples []spelt) {
	odd := []float64{0, 0.15, 0.4}[r.IntN(3)]
	for range 4 + r.IntN(9) {
		t := spelt{pickWord(r, odd), pickWord(r, 0.7), pickWord(r, odd)}
		if r.IntN(10) == 0 {
			t[2] = `"text"`
		}
		triples = append(triples, t)
	}
	return triples
}

// queryShapes are in every language. Each $ becomes a term, and each @ a likely predicate.
var queryShapes = []string{
	"?- E(s, p, o).", "?- E($, p, o).", "?- E(s, @, o).", "?- E(s, p, $).", "?- E($, @, o).", "?- E(s, @, $).", "?- E($, p, $).",
	"?- E(x, rdf:type, $), E(x, @, y).", "?- E($, @, x), E(x, p, y), !E(y, @, _).", "?- E(x, p, x).", "?- E($, p, _), E(x, p, y).",
	"?- E(x, @, _), n = count : { E(x, rdf:type, _) }.", "?- ($, (next::@ | edge::$)+, y).",
	"E", "select[1=$](U)", "select[1=$]((E join[1,2,3'; 3=1'])*)", "select[2=@](not E)",
	"next::@*/node", "self::$/(next^-1 | edge^-1)*", "next::[next::rdfs:subPropertyOf/self::$]", "~(next::@)",
	"((?x, @, ?y) OPT (?y, rdf:type, ?c))", "(($, ?p, ?y) MINUS (?y, @, ?z))",
	"SELECT ?c { $ a ?c }", "SELECT ?x { ?x a $ ; @* ?y }", "SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p",
}

func randomQuery(r *rand.Rand) string {
	var text strings.Builder
	for _, c := range queryShapes[r.IntN(len(queryShapes))] {
		switch c {
		case '$':
			text.WriteString(pickWord(r, 0.2))
		case '@':
			text.WriteString(pickWord(r, 0.5))
		default:
			text.WriteRune(c)
		}
	}
	return text.String()
}

func TestRDFSAgreesWithANaiveClosure(t *testing.T) {
	for seed := range uint64(120) {
		r := rand.New(rand.NewPCG(seed, 1))
		stated := randomSchemaAndData(r)
		closed := closeNaively(stated, func(_, _ spelt) (spelt, bool) { return spelt{}, false })
		db, reference := memoryDB(t, facts(stated)), memoryDB(t, facts(closed))
		for _, text := range []string{"?- E(s, p, o).", randomQuery(r), randomQuery(r)} {
			if got, want := answer(t, db, text, trial.RDFS()), answer(t, reference, text); got != want {
				t.Fatalf("seed %d: %s over %v\n got %s\nwant %s", seed, text, stated, got, want)
			}
		}
	}
}

func TestRulesAndRDFSFeedEachOther(t *testing.T) {
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 2))
		stated, head, left, right := randomSchemaAndData(r), pickWord(r, 0.3), pickWord(r, 0.3), pickWord(r, 0.3)
		fact := spelt{pickWord(r, 0.1), pickWord(r, 0.8), pickWord(r, 0.1)}
		rules := fmt.Sprintf("E(z, %s, x) :- E(x, %s, y), E(y, %s, z). E(%s).", head, left, right, strings.Join(fact[:], ", "))
		closed := closeNaively(append(slices.Clone(stated), fact), func(s, t spelt) (spelt, bool) {
			return spelt{t[2], head, s[0]}, s[1] == left && t[1] == right && s[2] == t[0]
		})
		db, reference := memoryDB(t, facts(stated)), memoryDB(t, facts(closed))
		for _, text := range []string{"?- E(s, p, o).", randomQuery(r)} {
			if got, want := answer(t, db, text, trial.RDFS(), rulesOf(t, rules)), answer(t, reference, text); got != want {
				t.Fatalf("seed %d: %s with %s over %v\n got %s\nwant %s", seed, text, rules, stated, got, want)
			}
		}
	}
}

func rulesOf(t *testing.T, text string) trial.QueryOption {
	t.Helper()
	return trial.Rules(must(trial.Parse(trial.Datalog, text))(t))
}

// campus has departments of twenty people each, under a schema that uses all six rules.
func campus(departments int, more string) trial.Input {
	var text strings.Builder
	text.WriteString(`@prefix : <urn:> . @prefix rdfs: <` + rdf.RDFS + `> . @prefix rdf: <` + rdf.RDF + `> .
		:Professor rdfs:subClassOf :Staff . :Staff rdfs:subClassOf :Person . :headOf rdfs:subPropertyOf :worksFor .
		:worksFor rdfs:subPropertyOf :memberOf . :advisor rdfs:domain :Person ; rdfs:range :Professor .
		:memberOf rdfs:range :Department . ` + more)
	for d := range departments {
		fmt.Fprintf(&text, ":head%d :headOf :dept%[1]d .\n", d)
		for i := range 19 {
			fmt.Fprintf(&text, ":student%d_%d :memberOf :dept%[1]d ; :advisor :head%[1]d ; a :Student .\n", d, i)
		}
	}
	return textInput("campus.ttl", text.String())
}

func work(t *testing.T, db *trial.DB, text string, options ...trial.QueryOption) (rows, done int64) {
	t.Helper()
	result := query(t, db, text, options...)
	rows = must(result.Count())(t)
	return rows, result.Stats().Derived + result.Stats().Steps
}

func TestRDFSAboutOneResourceCostsTheSameOnMoreData(t *testing.T) {
	const inverse = "<urn:advises>(y, x) :- <urn:advisor>(x, y). rdf:type(x, <urn:Chair>) :- <urn:headOf>(x, d), rdf:type(d, <urn:Department>)."
	queries := []string{
		"?- rdf:type(:head1, c).", "?- E(:head1, p, o).", "?- E(s, p, :head1).", "?- rdf:type(x, :Person), :memberOf(x, :dept1).",
		"(:head1, next::rdf:type, ?c)", "(:head1, ?p, ?o)", "(?s, ?p, :head1)", "((?x, rdf:type, :Person) AND (?x, :memberOf, :dept1))",
		"SELECT * { :head1 a ?c }", "SELECT * { :head1 ?p ?o }", "SELECT * { ?s ?p :head1 }", "SELECT * { ?x a :Person ; :memberOf :dept1 }",
		"self:::head1/next::rdf:type", "self:::head1/next", "next/self:::head1", "self::[next::rdf:type/self:::Person]/next:::memberOf/self:::dept1",
		"select[1=:head1, 2=rdf:type](E)", "select[1=:head1](E)", "select[3=:head1](E)",
		"select[2=rdf:type, 3=:Person](E) join[1,2',3'; 1=1'] select[2=:memberOf, 3=:dept1](E)",
		"SELECT * { :student1_1 (:advisor|:memberOf)* ?x . ?x a ?c }",
	}
	for name, setting := range map[string]struct{ schema, rules string }{
		"an ordinary schema":            {},
		"RDFS words that have a schema": {schema: "rdf:type rdfs:domain rdfs:Resource ; rdfs:range rdfs:Class . rdfs:subClassOf rdfs:subPropertyOf :broader ."},
		"rules that add to the graph":   {rules: inverse},
	} {
		small, large := memoryDB(t, campus(4, setting.schema)), memoryDB(t, campus(200, setting.schema))
		options := []trial.QueryOption{trial.RDFS(), trial.Workers(1)}
		if setting.rules != "" {
			options = append(options, rulesOf(t, setting.rules))
		}
		for _, text := range queries {
			rows, little := work(t, small, text, options...)
			if again, much := work(t, large, text, options...); rows == 0 || again != rows || much > 2*little {
				t.Errorf("%s: %s has %d rows for work of %d, and on 50 times the data %d for %d", name, text, rows, little, again, much)
			}
		}
	}
}

func TestRDFSOverTheWholeGraphDoesLessThanPlain(t *testing.T) {
	db := memoryDB(t, campus(50, ""))
	for _, text := range []string{"?- rdf:type(x, :Person).", "?- :memberOf(x, y).", "SELECT * { ?x a :Person ; :advisor [ a :Staff ] }"} {
		rows, done := work(t, db, text, trial.RDFS())
		if plainRows, plain := work(t, db, text, trial.RDFS(), trial.Plain()); rows != plainRows || done > plain {
			t.Errorf("%s has %d rows for work of %d, and plainly %d for %d", text, rows, done, plainRows, plain)
		}
	}
}

func TestADefinedClassCostsNoMoreThanPlain(t *testing.T) {
	db := memoryDB(t, campus(50, ""))
	rules := rulesOf(t, "rdf:type(x, <urn:Advisee>) :- <urn:advisor>(x, y), rdf:type(y, <urn:Professor>), rdf:type(x, <urn:Person>).")
	const text = "?- rdf:type(x, :Advisee)."
	rows, done := work(t, db, text, trial.RDFS(), rules)
	if _, plain := work(t, db, text, trial.RDFS(), rules, trial.Plain()); rows != 50*19 || done > plain {
		t.Errorf("%d rows take work of %d, and plainly %d", rows, done, plain)
	}
}

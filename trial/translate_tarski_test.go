package trial_test

import (
	"errors"
	"flag"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.com/trialdb/trial"
	"example.com/trialdb/trial/internal/path/define"
)

var tarskiWorlds = flag.Int("tarski.worlds", 12, "how many random graphs the translations between paths and SPARQL are tried on")

// A tarskiWorld is a small graph in which any term may stand anywhere. It has 1 and 1.0,
// which SPARQL's = would take for one, and lacks :absent.
type tarskiWorld struct {
	seededDice
	t    *testing.T
	db   *trial.DB
	data string
}

const tarskiPrefix = "PREFIX : <urn:x:>\n"

func inTarskiWorlds(t *testing.T, queries int, try func(w tarskiWorld)) {
	for seed := range *tarskiWorlds {
		w := tarskiWorld{seededDice: diceFor(4, uint64(seed)), t: t}
		cell := func() string {
			return w.pick("<urn:x:a>", "<urn:x:a>", "<urn:x:b>", "<urn:x:b>", "<urn:x:c>", "s", "1", "1.0")
		}
		for range 2 + w.IntN(12) {
			w.data += cell() + "\t" + cell() + "\t" + cell() + "\n"
		}
		w.db = memoryDB(t, textInput("E.tsv", "?s\t?p\t?o\n"+w.data))
		for range queries {
			try(w)
		}
	}
}

var tarskiLabels = []string{":a", ":a", ":b", ":b", ":c", `"s"`, "1", ":absent"}

func (w tarskiWorld) starFree(depth int) string {
	bounded := strings.NewReplacer("*", "{0,2}", "+", "{1,2}", "neq(", "(", "eq(", "(", " != ", " - ", " = ", " & ", "{7", "{1", "{14", "{2")
	for {
		text := bounded.Replace(define.RandomPath(w.Rand, tarskiLabels, depth))
		if !pastFewRepeats.MatchString(text) {
			return text
		}
	}
}

var pastFewRepeats = regexp.MustCompile(`,(\d\d|[5-9])?}`)

func (w tarskiWorld) rows(lang trial.Language, text string, options ...trial.QueryOption) []string {
	w.t.Helper()
	return algebraRows(w.t, w.db, lang, text, 3, options...)
}

// translate checks that a translation, if there is one, gives each row of the original once.
func (w tarskiWorld) translate(from, to trial.Language, text string, options ...trial.QueryOption) (string, error) {
	w.t.Helper()
	out, err := w.db.Translate(w.t.Context(), must(trial.Parse(from, text))(w.t), to, options...)
	if err != nil {
		return "", fmt.Errorf("%s\n%w", text, err)
	}
	want := w.rows(from, text, options...)
	isBag := slices.ContainsFunc(out.Warnings, func(w *trial.Warning) bool { return strings.Contains(w.Cause, "more than once") })
	if isBag {
		want = slices.Compact(want)
	}
	if got := w.rows(to, out.Text); !slices.Equal(got, want) {
		w.t.Fatalf("%s\nbecame\n%s\non\n%s\ngot  %v\nwant %v", text, out.Text, w.data, got, want)
	}
	return out.Text, nil
}

func TestRandomPathsGoToPlainSPARQLAndBack(t *testing.T) {
	inTarskiWorlds(t, 15, func(w tarskiWorld) {
		var options []trial.QueryOption
		for _, end := range []func(string) trial.QueryOption{trial.From, trial.To} {
			if w.IntN(4) == 0 {
				options = append(options, end(w.pick(tarskiLabels...)))
			}
		}
		there := must(w.translate(trial.Path, trial.SPARQL, tarskiPrefix+w.starFree(1+w.IntN(3)), options...))(t)
		if extension.MatchString(there) {
			t.Fatalf("not standard:\n%s", there)
		}
		must(w.translate(trial.SPARQL, trial.Path, there))(t)
	})
}

// extension matches DIFF, an axis, and a literal between a subject and an object.
var extension = regexp.MustCompile(`DIFF|::|\b(next|edge|node|self)\b|[\w"] ("s"|1) [?:"1]`)

// tarski returns a random Tarski-navigation pattern from x to y, by the paper's eight rules.
func (w tarskiWorld) tarski(x, y string, depth int, fresh func() string) string {
	adom := func(v string) string {
		return fmt.Sprintf("((%[1]s, %[2]s, %[3]s) UNION (%[2]s, %[1]s, %[3]s) UNION (%[2]s, %[3]s, %[1]s))", v, fresh(), fresh())
	}
	self := func() string { return "(" + adom(x) + " AND " + adom(y) + " FILTER (sameTerm(" + x + ", " + y + ")))" }
	axis := func(label string) string {
		return w.pick("("+x+", "+label+", "+y+")", "("+x+", "+y+", "+label+")", "("+label+", "+x+", "+y+")")
	}
	inner := func(x, y string) string { return w.tarski(x, y, depth-1, fresh) }
	if depth == 0 {
		return w.pick(self(), axis(fresh()), axis(w.pick(tarskiLabels...)), axis(w.pick(tarskiLabels...)))
	}
	switch z := fresh(); w.IntN(6) {
	case 0:
		return "(" + inner(x, y) + w.pick(" UNION ", " DIFF ", " MINUS ") + inner(x, y) + ")"
	case 1:
		return "(" + inner(x, z) + " AND " + inner(z, y) + ")"
	case 2:
		return "(" + axis(z) + " AND " + inner(z, fresh()) + ")"
	case 3:
		return "(" + self() + " AND " + inner(x, z) + ")"
	case 4:
		return "(" + adom(x) + " AND " + adom(y) + " DIFF " + inner(x, y) + ")"
	}
	return inner(y, x)
}

func TestAllOfTarskiSPARQLBecomesAPath(t *testing.T) {
	inTarskiWorlds(t, 8, func(w tarskiWorld) {
		n := 0
		body := w.tarski("?x", "?y", w.IntN(4), func() string { n++; return fmt.Sprint("?v", n) })
		must(w.translate(trial.NSPARQL, trial.Path, tarskiPrefix+"SELECT ?x ?y "+body))(t)
	})
}

// group returns any SPARQL over a few variables, whether or not a path can say it.
func (w tarskiWorld) group(depth int) string {
	variable := func() string { return w.pick("?x", "?y", "?x", "?y", "?z", "?w") }
	node := func() string { return w.pick(variable(), variable(), variable(), variable(), w.pick(tarskiLabels...)) }
	label := func() string { return w.pick(":a", ":b", `"s"`) }
	triple := func() string {
		verb := w.pick(label(), label(), variable(), "?p", "!"+label(), label()+w.pick("*", "?", "+"), "("+label()+"?/^"+label()+"*)"+w.pick("", "+"),
			"(self::"+w.pick(tarskiLabels...)+"|edge)", "next::[not node]?")
		return node() + " " + verb + " " + node() + " . "
	}
	text := triple()
	if w.IntN(4) == 0 {
		text = w.pick("", "VALUES (?x ?y) { (:absent :absent) } ", "VALUES "+variable()+" { :absent } ", "?x (self:::absent|:a) ?y . ")
	}
	for range min(depth, w.IntN(3)) {
		inner := func() string { return w.group(depth - 1) }
		switch w.IntN(12) {
		case 0, 1, 2:
			text += triple()
		case 3:
			text += inner() + " UNION " + inner()
		case 4:
			text += w.pick("MINUS ", "DIFF ") + inner()
		case 5:
			text += "FILTER " + w.pick("", "NOT ") + "EXISTS " + inner()
		case 6:
			text += "FILTER (" + w.pick("", "!") + "sameTerm(" + variable() + ", " + node() + ")" + w.pick("", "", " || EXISTS "+inner(), " && "+variable()+" != :a") + ")"
		case 7:
			text += "OPTIONAL " + inner() + w.pick("", " FILTER ("+w.pick("", "!")+"bound("+variable()+"))")
		case 8:
			text += "{ SELECT " + w.pick("", "DISTINCT ") + w.pick("?x", "?x ?y", "?y ?z", "*") + " " + inner() + " }"
		case 9:
			text += w.pick("VALUES "+variable()+" { :absent }", "VALUES "+variable()+" { :a 1 :absent }", "VALUES (?x ?y) { (:absent :absent) }", "VALUES (?x ?z) { (:a :b) (:b UNDEF) }", "VALUES ?y {}")
		case 10:
			text += "{ " + inner() + " BIND (" + node() + " AS " + variable() + ") }"
		default:
			text += inner()
		}
		text += " "
	}
	return "{ " + text + "}"
}

func TestOrdinarySPARQLBecomesTheRightPathOrIsRefused(t *testing.T) {
	translated := 0
	inTarskiWorlds(t, 80, func(w tarskiWorld) {
		text := tarskiPrefix + "SELECT " + w.pick("", "DISTINCT ") + "?x ?y { " + w.pick("", "?x ?q ?y .", "?x :a ?z . ?y :b [] .") + w.group(1+w.IntN(3)) + " }"
		if _, err := trial.Parse(trial.SPARQL, text); err != nil {
			return // BIND of a variable that is in scope
		}
		_, err := w.translate(trial.SPARQL, trial.Path, text)
		if e, ok := errors.AsType[*trial.SyntaxError](err); err == nil {
			translated++
		} else if !ok || e.Line == 0 {
			t.Fatalf("the refusal has no place: %v", err)
		}
	})
	if translated < 20**tarskiWorlds {
		t.Errorf("only %d queries translated", translated)
	}
}

// nsparql returns a random pattern with every operator, whose variables include some that a translation might make up.
func (w tarskiWorld) nsparql(depth int) string {
	variable := func() string { return w.pick("?x", "?y", "?x", "?y", "?v1", "?p1") }
	node := func() string { return w.pick(variable(), variable(), variable(), w.pick(tarskiLabels...)) }
	if depth == 0 {
		return "(" + node() + ", " + w.pick(variable(), w.starFree(0), w.starFree(1), w.starFree(2)) + ", " + node() + ")"
	}
	inner := func() string { return w.nsparql(w.IntN(depth)) }
	switch w.IntN(6) {
	case 0:
		return "(SELECT " + w.pick("?x", "?x ?y", "*") + " " + inner() + ")"
	case 1:
		return "(" + inner() + " FILTER (" + w.pick("!bound("+variable()+")", variable()+" = "+node(), "!(-"+variable()+" + 2 * 1 < 2)",
			"isIRI("+variable()+") || EXISTS "+inner(), "str("+variable()+") NOT IN (s, 1)", "xsd:integer("+variable()+") IN ()") + "))"
	}
	return "(" + inner() + w.pick(" AND ", " UNION ", " OPT ", " MINUS ", " DIFF ", " NOT-EXISTS ") + inner() + ")"
}

func TestStarFreeNSPARQLBecomesPlainSPARQL(t *testing.T) {
	inTarskiWorlds(t, 15, func(w tarskiWorld) {
		there, err := w.translate(trial.NSPARQL, trial.SPARQL, tarskiPrefix+w.nsparql(w.IntN(4)))
		if err != nil && !strings.Contains(err.Error(), "engines disagree") || extension.MatchString(there) {
			t.Fatal(there, err)
		}
	})
}

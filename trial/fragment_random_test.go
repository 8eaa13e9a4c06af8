package trial_test

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"example.com/trialdb/trial"
	"example.com/trialdb/trial/internal/fragment"
)

var fragmentSeeds = flag.Uint64("fragment.seeds", 15, "random queries to draw from the grammar of each fragment")

// A fragmentGrammar writes random queries inside one fragment, following the papers' definitions.
type fragmentGrammar struct {
	seededDice
	of fragment.Fragment
}

func (g fragmentGrammar) is(fragments ...fragment.Fragment) bool {
	return slices.Contains(fragments, g.of)
}

func (g fragmentGrammar) join() string {
	at := func() string { return g.pick("1", "2", "3", "1'", "2'", "3'") }
	sign := "="
	if g.is(fragment.TriAL, fragment.TriALStar) {
		sign = g.pick("=", "!=")
	}
	second := g.pick(at()+sign+at(), at()+sign+"p", "rho("+at()+")"+sign+g.pick("rho("+at()+")", "age("+at()+")", "b"))
	return fmt.Sprintf("join[%s,%s,%s; %s=%s, %s]", at(), at(), at(), at(), at(), second)
}

func (g fragmentGrammar) algebra(depth int) string {
	if depth == 0 {
		return g.pick("E", "E", "F", "U")
	}
	e, f := "("+g.algebra(depth-1)+")", "("+g.algebra(g.IntN(depth))+")"
	forms := []string{e + g.join() + f, e + g.pick(" union ", " minus ", " intersect ") + f, g.pick("not ", "select[1=3, rho(2)=b]") + e}
	if g.is(fragment.ReachTA) {
		forms = append(forms, "("+e+" join[1,2,3'; 3=1'"+g.pick("", ", 2=2'")+"])*")
	} else if g.is(fragment.TriALStar) {
		forms = append(forms, "("+e+g.join()+")*", "("+g.join()+e+")*")
	}
	return g.pick(forms...)
}

func (g fragmentGrammar) path(depth int) string {
	axis := g.pick("self", "next", "next^-1", "edge", "node^-1")
	if depth == 0 {
		return axis + g.pick("", "::p", "::q")
	}
	e, f := "("+g.path(depth-1)+")", "("+g.path(g.IntN(depth))+")"
	forms := []string{e + g.pick("/", "|") + f, e + g.pick("*", "+", "?", "{2,3}", "^-1")}
	if !g.is(fragment.RPQ) {
		forms = append(forms, axis+"::["+e+g.pick("", " and "+f, " or "+f)+"]")
	}
	if g.is(fragment.Difference, fragment.Complement, fragment.GXPath) {
		forms = append(forms, g.pick(e+" - "+f, e+" & "+f, "[not "+e+"]"))
	}
	if g.is(fragment.Complement, fragment.GXPath) {
		forms = append(forms, g.pick("~"+e, "all/"+e, "rres("+e+", "+f+")", "lres("+e+", "+f+")"))
	}
	if g.is(fragment.GXPath) {
		forms = append(forms, g.pick("eq"+e, "neq"+e, "["+e+" = "+f+"]", "["+e+" != "+f+"]"))
	}
	return g.pick(forms...)
}

func (g fragmentGrammar) rule(head string, body []string) string {
	g.Shuffle(len(body), func(i, j int) { body[i], body[j] = body[j], body[i] })
	return head + " :- " + strings.Join(body, ", ") + ".\n"
}

func (g fragmentGrammar) conjunction() string {
	term := func() string { return g.pick("x", "y", "z", "w", `"a"`) }
	body := []string{"(x, " + g.path(2) + ", y)"}
	for range g.IntN(4) {
		atom := "(" + term() + ", " + g.path(1) + ", " + term() + ")"
		if !g.is(fragment.CNRPQ) {
			atom = g.pick(atom, "rho("+term()+", "+term()+")", "wide("+term()+", _, "+term()+", _)")
		}
		body = append(body, atom)
	}
	return g.rule("A(x, y)", body)
}

// tripleRule joins two relations, with comparisons in every spelling.
func (g fragmentGrammar) tripleRule(head, left, right string, negated bool) string {
	variables := []string{"x", "y", "z"}
	v := func() string { return g.pick(variables...) }
	u, w := "u", "w"
	if negated {
		right, u, w = "!"+right, "_", "_"
	}
	second := []string{g.pick(v(), u), g.pick(v(), "_", `"p"`, "<urn:v>"), g.pick(v(), w, `"c"`)}
	variables = append(variables, slices.DeleteFunc(slices.Clone(second), func(s string) bool { return s != "u" && s != "w" })...)
	body := []string{left + "(x, y, z)", right + "(" + strings.Join(second, ", ") + ")"}
	for i := range g.IntN(4) {
		value := func(is string) string {
			return g.pick("rho("+v()+", ", "age("+v()+", ", "E("+v()+", <urn:v>, ") + is + ")"
		}
		link := fmt.Sprint("v", i)
		switch g.IntN(4) {
		case 0:
			body = append(body, v()+g.pick(" = ", " != ", " ~ ", " !~ ")+v())
		case 1:
			body = append(body, g.pick(v()+` != "a"`, value(`"b"`), "!"+value(`"b"`)))
		case 2:
			body = append(body, "!("+value(link)+", "+value(link)+")")
		default:
			body = append(body, value(link), value(link))
		}
	}
	return g.rule(fmt.Sprintf("%s(%s, %s, %s)", head, v(), v(), v()), body)
}

func (g fragmentGrammar) tripleProgram() string {
	var rules []string
	known := []string{"E", "F"}
	for i := range 1 + g.IntN(4) {
		name, from := fmt.Sprint("S", i), g.pick(known...)
		if g.is(fragment.Reach) && g.IntN(2) == 0 {
			rules = append(rules, name+"(a, b, c) :- "+from+"(a, b, c).\n", g.tripleRule(name, name, from, false))
		} else {
			for range 1 + g.IntN(2) {
				rules = append(rules, g.tripleRule(name, from, g.pick(known...), g.IntN(3) == 0))
			}
		}
		known = append(known, name)
	}
	g.Shuffle(len(rules), func(i, j int) { rules[i], rules[j] = rules[j], rules[i] })
	return strings.Join(rules, "") + "?- " + known[len(known)-1] + "(s, p, o)."
}

func (g fragmentGrammar) query() (trial.Language, string) {
	switch g.of {
	case fragment.TriALEq, fragment.TriAL, fragment.ReachTA, fragment.TriALStar:
		return trial.Algebra, g.algebra(3)
	case fragment.NonRecursive, fragment.Reach:
		return trial.Datalog, g.tripleProgram()
	case fragment.Stratified:
		return trial.Datalog, g.tripleProgram() + "\n" + g.conjunction() + g.pick("", "A(x, z) :- A(x, y), A(y, z), x < z.")
	case fragment.CNRPQ, fragment.FCNRPQ:
		return trial.Datalog, g.conjunction()
	case fragment.UFCNRPQ:
		return trial.Datalog, g.conjunction() + g.conjunction()
	}
	return trial.Path, g.path(3)
}

func TestRandomQueriesLieInTheFragmentOfTheirGrammar(t *testing.T) {
	db := fragmentDB(t)
	for _, f := range fragment.All() {
		tight := false
		for seed := range *fragmentSeeds {
			language, text := fragmentGrammar{diceFor(seed, 1), f}.query()
			q := must(trial.Parse(language, text))(t)
			name, _, in := classify(t, db, q)
			if tight = tight || name == string(f); !in[f] {
				_, err := db.Query(t.Context(), q, trial.Fragment(string(f)))
				t.Fatalf("seed %d:\n%s\n%v", seed, text, err)
			}
		}
		if !tight {
			t.Errorf("%s is the smallest fragment of none of its queries", f)
		}
	}
}

// By the paper's Theorem 2, whatever is admitted as ReachTripleDatalog¬ can be said in TriAL*.
func TestRulesWithinTheFragmentHaveAnExpression(t *testing.T) {
	db := fragmentDB(t)
	for seed := range 2 * *fragmentSeeds {
		text := fragmentGrammar{diceFor(seed, 2), fragment.Reach}.tripleProgram()
		out, err := db.Translate(t.Context(), must(trial.Parse(trial.Datalog, text))(t), trial.Algebra, trial.Fragment(string(fragment.Reach)))
		if err != nil {
			t.Fatalf("seed %d:\n%s\n%v", seed, text, err)
		}
		if got, want := answer(t, db, out.Text), answer(t, db, text); got != want {
			t.Fatalf("seed %d:\n%s\ngives %s, but\n%sgives %s", seed, text, want, out.Text, got)
		}
	}
}

package derive_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial"
)

func node(r *rand.Rand, among int) string { return fmt.Sprintf("<urn:%c>", 'a'+r.IntN(among)) }

func nodes(r *rand.Rand, n, among int) (row []string) {
	for range n {
		row = append(row, node(r, among))
	}
	return row
}

func atom(pred, args string) literal { return literal{pred: pred, args: strings.Fields(args)} }

func onLine(n int) func(trial.Step) bool { return func(s trial.Step) bool { return s.Line == n } }

func (l literal) String() string {
	switch l.kind {
	case negative:
		return "!" + literal{pred: l.pred, args: l.args}.String()
	case differs:
		return l.args[0] + " != " + l.args[1]
	case counts:
		return l.args[0] + " = count : { " + literal{pred: l.pred, args: l.args[1:]}.String() + " }"
	}
	return l.pred + "(" + strings.Join(l.args, ", ") + ")"
}

// randomRule reads relations up to its own stratum, and negates or counts lower ones.
func randomRule(r *rand.Rand, head string, lower, same []string, arity map[string]int) rule {
	if arity[head] == 2 && r.IntN(2) == 0 {
		other := pick(r, "e", "e", "f", head, head)
		body := pick(r,
			[]literal{atom(head, "?x ?y"), atom(other, "?y ?z")}, []literal{atom(other, "?x ?y"), atom(head, "?y ?z")},
			[]literal{atom(head, "?y ?z"), atom(other, "?x ?y")}, []literal{atom("e", "?a ?x"), atom(head, "?a ?b"), atom("e", "?b ?z")})
		return rule{head: atom(head, "?x ?z"), body: body}
	}
	var made rule
	bound := []string{node(r, 7)}
	some := func(n int, from ...string) (args []string) {
		for range n {
			args = append(args, pick(r, from...))
		}
		return args
	}
	for range pick(r, 0, 1, 1, 1, 2, 2, 2, 3) {
		pred := pick(r, slices.Concat(lower, same)...)
		args := some(arity[pred], "?x", "?y", "?z", "?w", "?x", "?y", "?z", "?w", "_", node(r, 7))
		made.body = append(made.body, literal{pred: pred, args: args})
		for _, a := range args {
			if a[0] == '?' {
				bound = append(bound, a, a, a)
			}
		}
	}
	switch pred := pick(r, lower...); {
	case len(made.body) == 0:
	case r.IntN(4) == 0:
		made.body = append(made.body, literal{negative, pred, some(arity[pred], append(bound, "_")...)})
	case r.IntN(5) == 0:
		made.body = append(made.body, literal{differs, "", some(2, bound...)})
	case r.IntN(8) == 0:
		made.body = append(made.body, literal{counts, pred, append([]string{"?n"}, some(arity[pred], append(bound, "_", "_")...)...)})
		bound = append(bound, "?n")
	}
	made.head = literal{pred: head, args: some(arity[head], bound...)}
	return made
}

func TestRandomProgramsHaveLeastProofs(t *testing.T) {
	eachSeed(t, *seeds, func(t *testing.T, r *rand.Rand) {
		w, arity := newWorld(), map[string]int{"e": 2, "f": 2, "p": 2, "q": 1 + r.IntN(3), "s": 2, "Ans": 1 + r.IntN(2)}
		for i := range 9 {
			w.store("e", fmt.Sprintf("<urn:%c>", 'a'+i), fmt.Sprintf("<urn:%c>", 'a'+pick(r, i+1, i+1, i+1, r.IntN(9))))
			w.store("f", nodes(r, 2, 7)...)
		}
		var lines []string
		lower := []string{"e"}
		for stratum, heads := range [][]string{{"f"}, {"p", "q"}, {"s", "Ans"}} {
			for _, head := range heads {
				var own []rule
				if head != "f" {
					first := pick(r, lower...)
					own = append(own, rule{head: literal{pred: head, args: []string{"?x", "?y", "?x"}[:min(arity[head], 3)]}, body: []literal{atom("e", "?x ?y")}})
					if arity[first] == 2 {
						own[0].body[0].pred = first
					}
				}
				for range r.IntN(3) {
					own = append(own, randomRule(r, head, lower, heads, arity))
				}
				for _, made := range own {
					made.stratum, made.cites = stratum, onLine(len(lines)+1)
					w.rules, lines = append(w.rules, made), append(lines, ruleText(made))
				}
			}
			lower = append(lower, heads...)
		}
		w.checkAnswers(t, r, must(trial.Parse(trial.Datalog, strings.Join(lines, "\n")))(t), "Ans", nodes(r, arity["Ans"], 7))
	})
}

// Closures that a rule enters at many values of one end.
func TestJoinedClosuresHaveLeastProofs(t *testing.T) {
	eachSeed(t, *seeds/2, func(t *testing.T, r *rand.Rand) {
		w := newWorld()
		for i := range 9 {
			w.store("e", fmt.Sprintf("<urn:%c>", 'a'+i), fmt.Sprintf("<urn:%c>", 'a'+pick(r, i+1, i+1, i+1, i+2, r.IntN(9))))
			w.store("f", nodes(r, 2, 9)...)
		}
		link := pick(r, "e", "e", "g")
		var lines []string
		for i, made := range []rule{
			{head: atom("g", "?x ?y"), body: []literal{atom("e", "?x ?y")}},
			{head: atom("p", "?x ?y"), body: []literal{atom(pick(r, link, link, "f", "g"), "?x ?y")}},
			{head: atom("p", "?x ?z"), body: pick(r,
				[]literal{atom("p", "?x ?y"), atom(link, "?y ?z")}, []literal{atom(link, "?x ?y"), atom("p", "?y ?z")},
				[]literal{atom("p", "?x ?y"), atom("p", "?y ?z")}, []literal{atom("p", "?y ?z"), atom("p", "?x ?y")},
				[]literal{atom("p", "?x ?y"), atom(link, "?y ?z"), {negative, "f", []string{"?y", "?z"}}},
				[]literal{atom("p", "?x ?y"), atom(link, "?y ?z"), {differs, "", []string{"?x", "?z"}}})},
			{head: atom("Ans", "?x ?z"), body: []literal{atom(pick(r, "p", "p", "f"), "?x ?y"), atom(pick(r, "p", "p", "f"), "?y ?z")}},
		} {
			made.stratum, made.cites = i/3, onLine(i+1)
			w.rules, lines = append(w.rules, made), append(lines, ruleText(made))
		}
		w.checkAnswers(t, r, must(trial.Parse(trial.Datalog, strings.Join(lines, "\n")))(t), "Ans", nodes(r, 2, 9))
	})
}

func ruleText(r rule) string {
	text := r.head.String()
	for i, l := range r.body {
		text += []string{" :- ", ", "}[min(i, 1)] + l.String()
	}
	return text + "."
}

// randomOperator returns the text of an operator over two relations, and the rules that define it.
func randomOperator(r *rand.Rand, name, a, b string) (string, []rule) {
	const first, second = "?1 ?2 ?3", "?1' ?2' ?3'"
	places := strings.Fields(first + " " + second)
	out := pick(r, "?1 ?2 ?3'", "?1 ?3' ?3", pick(r, places...)+" "+pick(r, places...)+" "+pick(r, places...))
	tests := []literal{{equals, "", pick(r, []string{"?3", "?1'"}, []string{"?2", "?1'"}, []string{pick(r, places[:3]...), pick(r, places[3:]...)})}}
	join := "join[" + strings.ReplaceAll(out, " ", ",") + "; " + strings.Join(tests[0].args, "=")
	if r.IntN(3) == 0 {
		tests = append(tests, literal{differs, "", []string{"?1", pick(r, places[1:]...)}})
		join += ", " + strings.Join(tests[1].args, "!=")
	}
	join = strings.ReplaceAll(join, "?", "") + "]"
	copying := func(from string, more ...literal) rule {
		return rule{head: atom(name, first), body: append([]literal{atom(from, first)}, more...)}
	}
	joining := func(left, right string) rule {
		return rule{head: atom(name, out), body: append([]literal{atom(left, first), atom(right, second)}, tests...)}
	}
	switch r.IntN(8) {
	case 0:
		return a + " union " + b, []rule{copying(a), copying(b)}
	case 1:
		return a + " minus " + b, []rule{copying(a, literal{negative, b, places[:3]})}
	case 2:
		return a + " intersect " + b, []rule{copying(a, atom(b, first))}
	case 3:
		return "select[1!=3](" + a + ")", []rule{copying(a, literal{differs, "", []string{"?1", "?3"}})}
	case 4:
		return a + " " + join + " " + b, []rule{joining(a, b)}
	case 5:
		return "(" + join + " " + a + ")*", []rule{copying(a), joining(a, name)}
	}
	return "(" + a + " " + join + ")*", []rule{copying(a), joining(name, a)}
}

func TestRandomExpressionsHaveLeastProofs(t *testing.T) {
	eachSeed(t, *seeds, func(t *testing.T, r *rand.Rand) {
		w, names, text := newWorld(), []string{"F", "E"}, ""
		for range 8 {
			w.store("E", nodes(r, 3, 5)...)
			w.store("F", nodes(r, 3, 5)...)
		}
		for i := range 1 + r.IntN(3) {
			name := fmt.Sprint("e", i)
			operator, rules := randomOperator(r, name, names[len(names)-1], pick(r, names...))
			for _, made := range rules {
				made.stratum, made.cites = i, func(s trial.Step) bool {
					return s.Line == i+1 && len(s.Rule) == len(operator)
				}
				w.rules = append(w.rules, made)
			}
			names, text = append(names, name), text+"let "+name+" = "+operator+";\n"
		}
		last := names[len(names)-1]
		w.checkAnswers(t, r, must(trial.Parse(trial.Algebra, text+last))(t), last, nodes(r, 3, 5))
	})
}

var rdfsWords = strings.NewReplacer(
	"sp", "<"+rdf.RDFS+"subPropertyOf>", "sc", "<"+rdf.RDFS+"subClassOf>", "type", "<"+rdf.RDF+"type>",
	"dom", "<"+rdf.RDFS+"domain>", "range", "<"+rdf.RDFS+"range>")

// addRDFS adds random triples, in which a word of RDFS may stand anywhere, and the six rules.
func (w *world) addRDFS(r *rand.Rand) {
	word := func() string { return rdfsWords.Replace(pick(r, "sp", "sp", "sc", "sc", "type", "dom", "range")) }
	for range 9 {
		triple := []string{node(r, 5), pick(r, word(), word(), node(r, 3)), node(r, 5)}
		if r.IntN(15) == 0 {
			triple[pick(r, 0, 2)] = word()
		}
		w.store("E", triple...)
	}
	for _, line := range []string{
		"1a: ?a sp ?b, ?b sp ?c, ?a sp ?c", "1b: ?a sp ?b, ?x ?a ?y, ?x ?b ?y",
		"2a: ?a sc ?b, ?b sc ?c, ?a sc ?c", "2b: ?a sc ?b, ?x type ?a, ?x type ?b",
		"3a: ?a dom ?b, ?x ?a ?y, ?x type ?b", "3b: ?a range ?b, ?x ?a ?y, ?y type ?b",
	} {
		triples := strings.Split(rdfsWords.Replace(line[3:]), ",")
		w.rules = append(w.rules, rule{
			head: atom("E", triples[2]), body: []literal{atom("E", triples[0]), atom("E", triples[1])},
			cites: func(s trial.Step) bool { return strings.HasPrefix(s.Rule, "RDFS rule "+line[:3]) },
		})
	}
}

// Hierarchies of several levels, with nothing said about the words of RDFS.
func TestClimbsOfHierarchiesHaveLeastProofs(t *testing.T) {
	eachSeed(t, *seeds/3, func(t *testing.T, r *rand.Rand) {
		w, word := newWorld(), rdfsWords.Replace
		w.addRDFS(r)
		w.stored, w.least = newWorld().stored, newWorld().least
		for i := range 6 {
			next := func(kind string) string {
				return fmt.Sprintf("<urn:%s%d>", kind, pick(r, i+1, i+1, i+1, i+1, r.IntN(7)))
			}
			w.store("E", fmt.Sprintf("<urn:p%d>", i), word("sp"), next("p"))
			if i < 4 { // a type that a domain gives has its least height up to here
				w.store("E", fmt.Sprintf("<urn:c%d>", i), word("sc"), next("c"))
			}
		}
		w.store("E", "<urn:a>", "<urn:p0>", "<urn:b>")
		w.store("E", node(r, 3), word("type"), "<urn:c0>")
		w.store("E", fmt.Sprintf("<urn:p%d>", r.IntN(7)), word(pick(r, "dom", "range")), fmt.Sprintf("<urn:c%d>", r.IntN(3)))
		w.checkAnswers(t, r, must(trial.Parse(trial.Algebra, "E"))(t), "E", nodes(r, 3, 3), trial.RDFS())
	})
}

func TestInferredTriplesHaveLeastProofs(t *testing.T) {
	eachSeed(t, *seeds/3, func(t *testing.T, r *rand.Rand) {
		w, options := newWorld(), []trial.QueryOption{trial.RDFS()}
		if w.addRDFS(r); r.IntN(12) == 0 {
			inverse := rule{head: atom("E", "?y <urn:b> ?x"), body: []literal{atom("E", "?x <urn:a> ?y")}, cites: onLine(1)}
			w.rules, options = append(w.rules, inverse), append(options, trial.Rules(must(trial.Parse(trial.Datalog, ruleText(inverse)))(t)))
		}
		w.checkAnswers(t, r, must(trial.Parse(trial.Algebra, "E"))(t), "E", nodes(r, 3, 5), options...)
	})
}

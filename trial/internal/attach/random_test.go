package attach_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial"
)

var rounds = flag.Int("rounds", 6, "sets of random tables, each for 40 random programs")

// randomTables makes tables a, b and c, and returns their rows as the facts of a program,
// with "null" for NULL, and then some facts of k. The last is a view, which counts as large.
func randomTables(r *rand.Rand, s *server) (rows, facts string) {
	s.exec("DROP VIEW IF EXISTS c")
	defer s.exec("CREATE VIEW c AS SELECT * FROM under_c")
	for _, table := range []string{"a", "b", "under_c"} {
		name := strings.TrimPrefix(table, "under_")
		s.exec("DROP TABLE IF EXISTS "+table, "CREATE TABLE "+table+" (x integer, y integer, z varchar(5)"+s.pick(" COLLATE NOCASE)", ")", ")"))
		var values []string
		for range 3 + r.IntN(20) {
			row := []string{randomTerm(r, 0), randomTerm(r, 1), randomTerm(r, 2)}
			if r.IntN(4) == 0 {
				row[r.IntN(3)] = `"null"`
			}
			text := "(" + strings.Join(row, ", ") + ")"
			rows, values = rows+name+text+". ", append(values, strings.NewReplacer(`"null"`, "NULL", `"`, "'").Replace(text))
		}
		s.exec("INSERT INTO " + table + " VALUES " + strings.Join(values, ", "))
	}
	return rows, fmt.Sprintf("k(%s). k(%s). k(%s). k(1.0).\n", randomTerm(r, 0), randomTerm(r, 0), randomTerm(r, 2))
}

func randomGraph(r *rand.Rand) trial.QueryOption {
	triples := make([][]rdf.Term, 8)
	for i := range triples {
		triples[i] = []rdf.Term{integer(r.IntN(6)), rdf.String(strings.Trim(randomTerm(r, 2), `"`)), integer(r.IntN(6))}
	}
	return trial.Data(trial.Values("E", triples...))
}

func randomTerm(r *rand.Rand, column int) string {
	if column == 2 {
		return []string{`"p"`, `"P"`, `"p "`, `"q"`, `"1"`}[r.IntN(5)]
	}
	return fmt.Sprint(r.IntN(6))
}

// randomRule returns a rule in which ‹...› encloses the conditions that spell out what NULL means.
func randomRule(r *rand.Rand, head string, readable []string) string {
	var bound, body []string
	pick := func(list ...string) string { return list[r.IntN(len(list))] }
	atom := func(variable func(column int) string) string {
		args, guards := make([]string, 3), ""
		for i := range args {
			switch r.IntN(7) {
			case 0:
				args[i] = randomTerm(r, i)
			case 1, 2:
				args[i] = "_"
			default:
				args[i] = variable(i)
				guards += fmt.Sprintf(`‹, %s != "null"›`, args[i])
			}
		}
		return pick("a", "b", "c") + "(" + strings.Join(args, ", ") + ")" + guards
	}
	binding := func(column int) string {
		name := pick("u", "v", "w")
		if column == 2 {
			name = pick("s", "t")
		}
		bound = append(bound, name)
		return name
	}
	for n := 1 + r.IntN(3); n > 0 || bound == nil; n-- {
		switch r.IntN(7) {
		case 0:
			body = append(body, "k("+binding(r.IntN(3))+")")
		case 1:
			body = append(body, pick(readable...)+"("+binding(0)+", "+binding(0)+")")
		case 2:
			body = append(body, "("+binding(0)+", "+pick(`"p"+`, `next/next`, `^"q"/[next]`)+", "+binding(0)+")")
		default:
			body = append(body, atom(binding))
		}
	}
	known := func(int) string { return pick(bound...) }
	// Every variable is used, so that each needs its condition.
	for _, name := range slices.Compact(slices.Sorted(slices.Values(bound))) {
		body = append(body, name+` != "used"`)
	}
	result := known(0)
	for range r.IntN(3) {
		switch r.IntN(6) {
		case 0:
			body = append(body, "!("+atom(known)+")")
		case 1:
			body = append(body, "!k("+known(0)+")")
		case 2:
			body = append(body, known(0)+pick(" < ", " >= ", " = ", " != ")+randomTerm(r, r.IntN(3)))
		case 3:
			body = append(body, fmt.Sprintf(`!(%s(%s, own%d, _)‹, own%[3]d != "null"›, !%s(own%[3]d, _, _))`, pick("a", "b"), known(0), len(body), pick("b", "c")))
		case 4:
			if head != "rec" { // counting in a recursion would give it new values
				result = fmt.Sprint("n", len(body))
				body = append(body, fmt.Sprintf("%s = count : { %s(_, %s, _) }", result, pick("a", "b", "c"), known(0)))
			}
		}
	}
	r.Shuffle(len(body), func(i, j int) { body[i], body[j] = body[j], body[i] })
	return fmt.Sprintf("%s(%s, %s) :- %s.\n", head, known(0), result, strings.Join(body, ", "))
}

func TestAttachedTablesAnswerAsTheirRowsDo(t *testing.T) {
	onEach(t, func(t *testing.T, s *server) {
		answered := 0
		for seed := range uint64(*rounds) {
			r := rand.New(rand.NewPCG(seed, 6))
			rows, facts := randomTables(r, s)
			graph := randomGraph(r)
			for range 40 {
				program := facts + "base(x, y) :- E(x, _, y).\n" + randomRule(r, "rec", []string{"base"}) + randomRule(r, "rec", []string{"rec"}) +
					randomRule(r, "Ans", []string{"rec"}) + []string{"", "?- Ans(1, y).", "?- rec(x, 2), Ans(x, _)."}[r.IntN(3)]
				want, _, err := ask(t, rows+strings.NewReplacer("‹", "", "›", "").Replace(program), graph, trial.Plain())
				if err != nil {
					t.Fatalf("%s\n%v", program, err)
				}
				for strings.Contains(program, "‹") {
					before, rest, _ := strings.Cut(program, "‹")
					_, after, _ := strings.Cut(rest, "›")
					program = before + after
				}
				if s.expect(program, want, graph); t.Failed() {
					t.Fatalf("seed %d, with %s", seed, rows)
				} else if want != "" {
					answered++
				}
			}
		}
		if answered < *rounds*8 {
			t.Errorf("only %d programs have an answer", answered)
		}
	})
}

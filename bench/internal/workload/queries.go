package workload

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.com/trialdb/bench/internal/generate"
)

// Queries over edge(s, o).
var (
	closure = Query{
		Spellings: []Spelling{
			program("left-linear", leftLinear("Ans")),
			skipPlain(program("right-linear", rightLinear("Ans"))),
			skipPlain(program("doubly recursive", doublyRecursive("Ans"))),
		},
		SQL:     reachSQL + "SELECT count(*) FROM reach",
		Indexes: []string{"edge(s, o)"},
	}
	sameGeneration = Query{
		Spellings: []Spelling{program("Datalog", `
Ans(x, y) :- edge(p, x), edge(p, y), x != y.
Ans(x, y) :- edge(a, x), Ans(a, b), edge(b, y).`)},
		SQL: `WITH RECURSIVE ans(x, y) AS (
  SELECT a.o, b.o FROM edge a JOIN edge b ON b.s = a.s WHERE a.o <> b.o
  UNION SELECT a.o, b.o FROM ans JOIN edge a ON a.s = ans.x JOIN edge b ON b.s = ans.y)
SELECT count(*) FROM ans`,
		Indexes: []string{"edge(s, o)"},
	}
	oneWay = Query{
		Spellings: []Spelling{program("Datalog", leftLinear("reach")+`
Ans(x, y) :- reach(x, y), !reach(y, x).`)},
		SQL:     reachSQL + "SELECT count(*) FROM reach a LEFT JOIN reach b ON b.s = a.o AND b.o = a.s WHERE b.s IS NULL",
		Indexes: []string{"edge(s, o)"},
	}
	triangles = Query{
		Spellings: []Spelling{program("Datalog", "Ans(x, y, z) :- edge(x, y), edge(y, z), edge(x, z).")},
		SQL:       "SELECT count(*) FROM edge a JOIN edge b ON b.s = a.o JOIN edge c ON c.s = a.s AND c.o = b.o",
		Indexes:   []string{"edge(s, o)"},
	}
	// writtenClosure also counts, which shows how much of the time goes to finding the rows.
	writtenClosure = Query{Spellings: []Spelling{
		{Name: "count only", Lang: "datalog", Text: leftLinear("Ans")},
		{Name: "tsv", Lang: "datalog", Text: leftLinear("Ans"), Format: "tsv", HeaderLines: 1},
		{Name: "csv", Lang: "datalog", Text: leftLinear("Ans"), Format: "csv", HeaderLines: 1},
		{Name: "facts", Lang: "datalog", Text: leftLinear("Ans"), Format: "facts"},
	}}
)

const reachSQL = `WITH RECURSIVE reach(s, o) AS (
  SELECT s, o FROM edge
  UNION SELECT reach.s, edge.o FROM reach JOIN edge ON edge.s = reach.o)
`

// Queries over E(s, p, o), from Libkin, Reutter and Vrgoč, "TriAL for RDF".
var (
	reachForward = Query{
		Spellings: []Spelling{
			program("Datalog", `
Ans(x, p, y) :- E(x, p, y).
Ans(x, p, z) :- Ans(x, p, y), E(y, _, z).`),
			algebra("(E join[1,2,3'; 3=1'])*"),
		},
		SQL: `WITH RECURSIVE ans(s, p, o) AS (
  SELECT s, p, o FROM E
  UNION SELECT ans.s, ans.p, E.o FROM ans JOIN E ON E.s = ans.o)
SELECT count(*) FROM ans`,
		Indexes: []string{"E(s, o)"},
	}
	reachLabel = Query{
		Spellings: []Spelling{
			program("Datalog", `
Ans(x, p, y) :- E(x, p, y).
Ans(x, p, z) :- Ans(x, p, _), E(p, _, z).`),
			algebra("(join[1',2',3; 1=2'] E)*"),
		},
		SQL: `WITH RECURSIVE ans(s, p, o) AS (
  SELECT s, p, o FROM E
  UNION SELECT ans.s, ans.p, E.o FROM ans JOIN E ON E.s = ans.p)
SELECT count(*) FROM ans`,
		Indexes: []string{"E(s, o)"},
	}
	sameLabel = Query{
		Spellings: []Spelling{
			program("Datalog", `
Ans(x, c, y) :- E(x, c, y).
Ans(x, c, z) :- Ans(x, c, y), E(y, c, z).`),
			algebra("(E join[1,2,3'; 3=1', 2=2'])*"),
		},
		SQL: `WITH RECURSIVE ans(s, p, o) AS (
  SELECT s, p, o FROM E
  UNION SELECT ans.s, ans.p, E.o FROM ans JOIN E ON E.s = ans.o AND E.p = ans.p)
SELECT count(*) FROM ans`,
		Indexes: []string{"E(s, p, o)"},
	}
	sameCompany = Query{
		Spellings: []Spelling{
			program("Datalog", `
S(x, c, y) :- E(x, c, y).
S(x, d, y) :- S(x, c, y), E(c, _, d).
Ans(x, c, y) :- S(x, c, y).
Ans(x, c, z) :- Ans(x, c, y), S(y, c, z).`),
			algebra("((E join[1,3',3; 2=1'])* join[1,2,3'; 3=1', 2=2'])*"),
		},
		SQL: `CREATE TEMP TABLE hop AS WITH RECURSIVE up(s, p, o) AS (
  SELECT s, p, o FROM E
  UNION SELECT up.s, E.o, up.o FROM up JOIN E ON E.s = up.p)
SELECT * FROM up;
` + SQLiteOnly + `CREATE INDEX hop_index ON hop(s, p, o);
WITH RECURSIVE ans(s, p, o) AS (
  SELECT s, p, o FROM hop
  UNION SELECT ans.s, ans.p, hop.o FROM ans JOIN hop ON hop.s = ans.o AND hop.p = ans.p)
SELECT count(*) FROM ans`,
		Indexes: []string{"E(s, o)"},
	}
)

// SQLiteOnly opens a line of SQL that SQLite runs and other engines read as a comment.
const SQLiteOnly = "-- sqlite: "

var pointsTo = Query{
	Spellings: []Spelling{program("Datalog", `
Ans(v, o) :- alloc(v, o).
Ans(v, o) :- assign(w, v), Ans(w, o).
Ans(v, o) :- load(v, a), Ans(a, m), heap(m, o).
heap(m, o) :- store(v, a), Ans(a, m), Ans(v, o).`)},
	NoSQL: "standard SQL has no mutual or non-linear recursion",
}

// Queries over the university data.
var (
	everyTriple = Query{Spellings: []Spelling{{Name: "N-Triples", Lang: "trial", Text: "E"}}}

	aboutProfessor = Query{Spellings: []Spelling{
		rules("subject", "Ans(p, o) :- E("+professor+", p, o)."),
		algebra("select[1=" + professor + "](E)"),
	}}
	coursesOfAdvisees = Query{Spellings: []Spelling{
		rules("join", "PREFIX u: <"+generate.Vocabulary+">\n"+
			"Ans(s, n) :- E(s, u:advisor, "+professor+"), E(s, u:takesCourse, c), E(c, u:name, n)."),
	}}
)

const professor = "<http://Department0.University0.example/FullProfessor1>"

// chainFrom and chainTo ask for the closure of a chain with one end bound. The chain is stored
// twice: as edge, and under one label as E.
func chainFrom(node int) Query {
	q := reachableFrom(node)
	q.Spellings = boundSpellings(fmt.Sprintf("?- reach(%d, y).", node), fmt.Sprintf("1=%d", node))
	return q
}

func chainTo(node int) Query {
	return Query{
		Spellings: boundSpellings(fmt.Sprintf("?- reach(x, %d).", node), fmt.Sprintf("3=%d", node)),
		SQL:       searchSQL("o", "s", node),
		Indexes:   []string{"edge(o, s)"},
	}
}

func boundSpellings(goal, condition string) []Spelling {
	return []Spelling{
		rules("left-linear", leftLinear("reach")+"\n"+goal),
		rules("right-linear", rightLinear("reach")+"\n"+goal),
		rules("doubly recursive", doublyRecursive("reach")+"\n"+goal),
		algebra("select[" + condition + "]((E join[1,2,3'; 3=1'])*)"),
	}
}

func reachableFrom(node int) Query {
	return Query{
		Spellings: []Spelling{
			rules("bound closure", fmt.Sprintf("%s\n?- reach(%d, y).", leftLinear("reach"), node)),
			rules("one column", fmt.Sprintf("Ans(y) :- edge(%d, y).\nAns(z) :- Ans(y), edge(y, z).", node)),
		},
		SQL:     searchSQL("s", "o", node),
		Indexes: []string{"edge(s, o)"},
	}
}

// searchSQL counts the nodes found by following edges from column near to column far.
func searchSQL(near, far string, start int) string {
	return fmt.Sprintf(`WITH RECURSIVE found(node) AS (
  SELECT %[2]s FROM edge WHERE %[1]s = %[3]d
  UNION SELECT edge.%[2]s FROM found JOIN edge ON edge.%[1]s = found.node)
SELECT count(*) FROM found`, near, far, start)
}

func leftLinear(r string) string      { return closureRules(r, r, "edge") }
func rightLinear(r string) string     { return closureRules(r, "edge", r) }
func doublyRecursive(r string) string { return closureRules(r, r, r) }

func closureRules(head, left, right string) string {
	return fmt.Sprintf("%[1]s(x, y) :- edge(x, y).\n%[1]s(x, z) :- %[2]s(x, y), %[3]s(y, z).", head, left, right)
}

func algebra(text string) Spelling { return Spelling{Name: "TriAL*", Lang: "trial", Text: text} }

func rules(name, text string) Spelling { return Spelling{Name: name, Lang: "datalog", Text: text} }

func skipPlain(s Spelling) Spelling {
	s.SkipPlain = true
	return s
}

var atom = regexp.MustCompile(`(\w+)\(([^)]*)\)`)

// program completes rules, one on each line, to a Soufflé program that prints the size of Ans.
// A relation that heads no rule is an input.
func program(name, text string) Spelling {
	text = "\n" + strings.TrimSpace(text) + "\n"
	var head strings.Builder
	var declared []string
	for _, match := range atom.FindAllStringSubmatch(text, -1) {
		relation := match[1]
		if slices.Contains(declared, relation) {
			continue
		}
		declared = append(declared, relation)
		columns := make([]string, strings.Count(match[2], ",")+1)
		for i := range columns {
			columns[i] = fmt.Sprintf("c%d: symbol", i)
		}
		fmt.Fprintf(&head, ".decl %s(%s)\n", relation, strings.Join(columns, ", "))
		if !strings.Contains(text, "\n"+relation+"(") {
			fmt.Fprintf(&head, ".input %s\n", relation)
		}
	}
	return Spelling{Name: name, Text: head.String() + ".printsize Ans" + text}
}

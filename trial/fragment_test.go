package trial_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"example.com/trialdb/trial"
	"example.com/trialdb/trial/internal/fragment"
)

const queryQ = "((E join[1,3',3; 2=1'])* join[1,2,3'; 3=1', 2=2'])*"

func fragmentDB(t *testing.T) *trial.DB {
	t.Helper()
	return memoryDB(t,
		textInput("E.tsv", "a\tp\tb\nb\tp\tc\nc\tq\ta\np\tq\tq\nb\t<urn:v>\tc\n"), textInput("F.tsv", "a\tp\tc\nc\tq\tb\n"),
		textInput("rho.tsv", "a\tb\nb\tb\nc\ta\n"), textInput("age.tsv", "a\tc\nc\tb\n"), textInput("wide.tsv", "a\tb\tc\td\n"))
}

// nextLarger gives the fragments that directly contain each.
var nextLarger = map[fragment.Fragment][]fragment.Fragment{
	fragment.TriALEq: {fragment.TriAL, fragment.ReachTA}, fragment.TriAL: {fragment.TriALStar, fragment.NonRecursive},
	fragment.ReachTA: {fragment.TriALStar}, fragment.TriALStar: {fragment.Reach},
	fragment.NonRecursive: {fragment.Reach}, fragment.Reach: {fragment.Stratified},
	fragment.RPQ: {fragment.NRE}, fragment.NRE: {fragment.Difference, fragment.CNRPQ}, fragment.Difference: {fragment.Complement},
	fragment.Complement: {fragment.GXPath}, fragment.GXPath: {fragment.Reach},
	fragment.CNRPQ: {fragment.FCNRPQ}, fragment.FCNRPQ: {fragment.UFCNRPQ}, fragment.UFCNRPQ: {fragment.Stratified},
}

// classify returns a query's smallest fragment with its bound, and all that admit it. It
// checks that those are closed under inclusion, and that none is below the smallest.
func classify(t *testing.T, db *trial.DB, q *trial.Query, options ...trial.QueryOption) (name, bound string, in map[fragment.Fragment]bool) {
	t.Helper()
	name, bound, err := trial.FragmentOf(t.Context(), db, q, options...)
	if err != nil {
		t.Fatalf("%s\n%v", q, err)
	}
	in = map[fragment.Fragment]bool{}
	for _, f := range fragment.All() {
		_, _, err := trial.FragmentOf(t.Context(), db, q, append(options, trial.Fragment(string(f)))...)
		if in[f] = err == nil; err != nil && !strings.Contains(err.Error(), "outside "+string(f)+": ") {
			t.Fatalf("%s\nunder %s: %v", q, f, err)
		}
	}
	for f, larger := range nextLarger {
		if in[f] && slices.ContainsFunc(larger, func(g fragment.Fragment) bool { return !in[g] }) {
			t.Errorf("%s\nis in %s, but not in all of %q", q, f, larger)
		}
		if in[f] && slices.Contains(larger, fragment.Fragment(name)) && !strings.Contains(bound, "also in") {
			t.Errorf("%s\nis said to be in %s, but is in %s", q, name, f)
		}
	}
	if beyond := strings.HasPrefix(name, "stratified Datalog with"); beyond == in[fragment.Stratified] || !beyond && !in[fragment.Fragment(name)] {
		t.Errorf("%s\nis said to be in %s, but those that admit it are %v", q, name, in)
	}
	return name, bound, in
}

func TestTheSmallestFragment(t *testing.T) {
	db := fragmentDB(t)
	for want, texts := range map[string][]string{
		"TriAL=": {
			"E", "E join[1,3',3; 2=1'] E", "not (E intersect U) minus F", "select[1!=3, rho(1)!=rho(2)](E)",
			"E join[1,2,3'; rho(1)=age(3'), 2=p] F", "let unused = (E join[1,2,3'; 1!=1'])*; E",
		},
		"TriAL": {"E join[1,2,3'; 3=1', 1!=3'] E", "let j = E join[1,2,3; rho(1)!=a] E; j union j"},
		"reachTA=": {
			"(E join[1,2,3'; 3=1'])*", "(E join[1,2,3'; 2'=2, 1'=3])*", "E minus ((select[1!=3](E)) join[1,2,3'; 3=1'])*",
			"((E join[1,2,3'; 3=1', 2=2'])* join[1,2,3'; 3=1'])*",
		},
		"TriAL*": {
			queryQ, "(join[1',2',3; 1=2'] E)*", "(E join[1,2,2'; 3=1'])*", "(E join[1,2,3'; 2=2'])*", "(E join[1,2,3'])*",
			"(E join[1,2,3'; 3=1', 2=p])*", "(E join[1,2,3'; rho(3)=rho(1')])*", "(E join[1,2,3'; 3=1'])* join[1,2,3; 1!=1'] E",
		},
		"RPQ":                 {"next", "(p | ^q)+/edge::a/node^-1?", "self::a/p{2,5}"},
		"NRE":                 {"next::[q*/self::q]+", "p/[p and q or next]"},
		"NRE with difference": {"next - p", "next & p/q", "p/[not q]", "next::[edge::[p - next]]"},
		"NRE with complement": {"~p", "all - p", "rres(p, q)", "lres(p, q)*", "[not ~p]"},
		"GXPath(~)":           {"eq(p)", "~neq(p)", "[p = q]", "next::[not (p and p != q)]"},
		"CNRPQ": {
			`A(x, y) :- (x, p/q, y), (x, q, y).`, `?- (x, p+, y), (y, next::[q], "a").`, `A(x, y) :- (x, p, y).`,
			`A(x) :- (x, p*, y), E(y, "q", z), E(z, _, x), x = z. ?- A("a").`,
			`SELECT ?x ((?x, p+, ?y) AND (?y, next::[q], ?z))`,
		},
		"FCNRPQ":  {`A(x, y) :- (x, p+, y), wide(x, _, _, y).`, `?- (x, p, y), E(x, c, y).`, `?- (x, p+, y), rho(x, "b").`},
		"UFCNRPQ": {`A(x) :- (x, p+, _). A(x) :- rho(x, _).`, `A(x) :- (x, p, _); (x, q, _).`, `rho(x, y) :- (x, p, y).`, `(?x, p+, ?y) UNION (?y, q, ?x)`},
		"non-recursive TripleDatalog¬": {
			`A(x, y) :- E(x, "p", y).`, `?- E(x, y, z), !F(x, y, z).`, `?- (x, p - q, y), x != y.`, `SELECT * { ?s ?p ?o }`,
		},
		"ReachTripleDatalog¬": {
			`R(x, y) :- E(x, _, y). S(x, y) :- R(x, y). S(x, z) :- S(x, y), R(y, z).`, `?- (x, p+, y), x != y.`,
			`S(x, y) :- (x, p/q, y). S(x, z) :- S(x, y), (y, p / q, z).`,
		},
		"stratified Datalog": {
			`S(x, y) :- age(x, y). S(x, z) :- S(x, y), age(y, z).`, `?- age(x, y), x < y.`, `A("a").`, `?- wide(a, b, c, d).`,
			`E(x, y, x) :- (x, p, y).`, `S(x, y) :- (x, p, y). S(x, z) :- S(x, y), (y, q, z).`, `rho(x, y) :- (x, eq(p), y).`,
			`SELECT * { ?a ?b ?c OPTIONAL { ?c ?d ?e } }`,
		},
		"stratified Datalog with functions":                         {`A(x + 1) :- age(x, _).`, `?- (x, p, y), n = strlen(y).`},
		"stratified Datalog with aggregates":                        {`A(n) :- n = count : { age(_, _) }.`},
		"stratified Datalog with sorting":                           {`SELECT * { ?s ?p ?o } ORDER BY ?s`},
		"stratified Datalog with aggregates, sorting and functions": {`A(x, min(n + 1)) :- age(x, _), n = count : { age(x, _) }.`},
	} {
		for _, text := range texts {
			if got, _, _ := classify(t, db, must(trial.Parse(trial.Detect, text))(t)); got != want {
				t.Errorf("%s\nis in %s, want %s", text, got, want)
			}
		}
	}
}

func TestTheBoundOfAQuery(t *testing.T) {
	db := fragmentDB(t)
	for text, want := range map[string]string{
		"E":                            "O(|e|·|O|·|T|) (TriAL paper, Proposition 4)",
		"E join[1,2,3; 1!=1'] E":       "O(|e|·|T|²) (TriAL paper, Theorem 3)",
		"(E join[1,2,3'; 3=1'])*":      "O(|e|·|O|·|T|) (TriAL paper, Proposition 5)",
		"(E join[1,2,3'; 3!=1'])*":     "O(|e|·|T|³) (TriAL paper, Theorem 3)",
		queryQ:                         "O(|e|·|O|·|T|²) (the remark after Proposition 4)",
		"next::[p]*":                   "(nSPARQL paper, Theorems 3.2 and 3.3)",
		`?- E(x, y, z).`:               "O(|Π|·|T|²) (TriAL paper, Corollary 1)",
		`SELECT * { ?s ?p ?o }`:        "O(|Π|·|T|²) (TriAL paper, Corollary 1), where Π is the rules that the query is lowered to",
		`?- wide(a, b, c, d).`:         "also in FCNRPQ: checking one row is polynomial in the data, and NP-complete with the query (federated paper, Proposition 15)",
		`(?x, p+, ?y) AND (?y, q, ?z)`: "(nSPARQL paper, Theorem 7.2)",
		`SELECT ?x (?x, p+, ?y)`:       "(federated paper, Proposition 15)",
		`A(x + 1) :- age(x, _).`:       "none, since no fragment of the papers goes so far",
	} {
		if _, got, _ := classify(t, db, must(trial.Parse(trial.Detect, text))(t)); !strings.HasSuffix(got, want) {
			t.Errorf("%s\nhas the bound %q, want one that ends %q", text, got, want)
		}
	}
}

func TestARefusalGivesThePlaceAndTheReason(t *testing.T) {
	db := fragmentDB(t)
	for _, c := range []struct{ fragment, marked, want string }{ // ‸ marks the place, if there is one
		{"TriAL=", "E join[1,2,3'; 3=1', ‸1!=3'] E join[1,2,3; 1!=2] E", "is an inequality"},
		{"TriAL", "E union (E ‸join[1,2,3'; 3=1'])*", "closure is recursive"},
		{"reachTA=", "((E ‸join[1,3',3; 2=1'])* join[1,2,3'; 3=1', 2=2'])*", "does not keep the positions 1,2,3'"},
		{"reachTA=", "(‸join[1,2,3'; 3=1'] E)*", "left closure"},
		{"reachTA=", "(E join[1,2,3'; 3=1', ‸2=p])*", "neither 3=1' nor 2=2'"},
		{"reachTA=", "(E ‸join[1,2,3'; 2=2'])*", "lacks the condition 3=1'"},
		{"RPQ", "p/‸next::[q]", "nested test"},
		{"NRE", "p/(next ‸- q) | ~p", "difference"},
		{"NRE", "next::[p and ‸not q]", "negated"},
		{"NRE with difference", "p - ‸all", "complement"},
		{"NRE with complement", "~[p ‸= q]", "data values"},
		{"CNRPQ", "next ‸& p", "intersection"},
		{"CNRPQ", `A(x) :- (x, p+, y), ‸rho(y, _).`, "the rule for A reads rho as a table"},
		{"CNRPQ", `?- (x, p/‸~q, y).`, "in the goal, this is a complement"},
		{"FCNRPQ", `A(x) :- (x, p, _). ‸A(x) :- rho(x, _).`, "A has a second alternative"},
		{"FCNRPQ", `(?x, p, ?y) UNION (‸?y, q, ?x)`, "the pattern has a second alternative"},
		{"UFCNRPQ", `?- (x, p, y), ‸!rho(x, y).`, "has a negation"},
		{"UFCNRPQ", `?- (x, p, y), ‸x != y.`, "has a comparison"},
		{"UFCNRPQ", `A(x) :- (x, p, _). B(x) :- ‸A(x).`, "reads A, which rules derive"},
		{"UFCNRPQ", `A(x) :- (x, p, _). ‸B(x) :- (x, q, _).`, "second question"},
		{"UFCNRPQ", `A(x) :- rho(x, _). A(y) :- ‸A(x), (x, p, y).`, "is recursive"},
		{"TripleDatalog¬", "p{3}/q‸*", "no upper bound"},
		{"TripleDatalog¬", `?- (x, p‸+, y).`, "no upper bound"},
		{"TripleDatalog¬", "(E ‸join[1,2,3'])*", "closure is recursive"},
		{"ReachTripleDatalog¬", `E(x, y, x) :- (x, ‸p, y).`, "depend on each other"},
		{"ReachTripleDatalog¬", `SELECT * { ‸?a ?b ?c . ?c ?b ?d }`, "judged by its lowered rules"},
		{"stratified", `A(x ‸+ 1) :- age(x, _).`, "the query lies in stratified Datalog with functions"},
		{"TriAL*", "next*", "trial translate --as trial"},
		{"NRE", `?- (x, p, y).`, "trial translate --as path"},
	} {
		before, after, placed := strings.Cut(c.marked, "‸")
		column := 0
		if placed {
			column = utf8.RuneCountInString(before) + 1
		}
		_, err := db.Query(t.Context(), must(trial.Parse(trial.Detect, before+after))(t), trial.Fragment(c.fragment))
		if e, ok := errors.AsType[*trial.SyntaxError](err); !ok || !errors.Is(err, trial.ErrInvalid) || e.Column != column || !strings.Contains(e.Error(), c.want) {
			t.Errorf("%s under %s\nwant %q, got %v", c.marked, c.fragment, c.want, err)
		}
	}
}

func TestRulesAndRDFSCountTowardsTheFragment(t *testing.T) {
	db := fragmentDB(t)
	const closure = `S(x, y, z) :- F(x, y, z). S(x, y, w) :- S(x, y, z), F(z, _, w). `
	rules := func(texts ...string) (options []trial.QueryOption) {
		for _, text := range texts {
			options = append(options, rulesOf(t, text))
		}
		return options
	}
	for _, c := range []struct {
		text    string
		options []trial.QueryOption
		want    fragment.Fragment
	}{
		{"E", rules(closure, `A(x + 1) :- age(x, _).`), fragment.TriALEq},
		{"G", rules(closure, `G(x, y, z) :- F(z, y, x).`), fragment.NonRecursive},
		{"G", rules(closure, `G(x, y, z) :- S(z, y, x).`), fragment.Reach},
		{"(G join[1,2,3'])*", rules(`G(x, y, z) :- F(z, y, x).`), fragment.Reach},
		{"G", rules(`G(x, y, y) :- (x, p, y).`, closure+`E(x, y, z) :- S(x, y, z).`), fragment.Reach},
		{"select[rho(1)=a](E)", rules(`rho(x, y) :- age(x, y).`), fragment.Stratified},
		{"p/q", rules(`rho(x, y) :- age(x, y).`), fragment.RPQ},
		{"eq(p)", rules(`rho(x, y) :- age(x, y).`), fragment.Stratified},
		{"p/q", rules(`E(x, y, z) :- F(x, y, z).`), fragment.NonRecursive},
		{"p+", append(rules(`G(x, y, z) :- E(z, y, x).`), trial.Graph("G")), fragment.Reach},
		{`?- (x, p+, y).`, rules(closure), fragment.CNRPQ},
		{`?- (x, p+, y), S(x, _, y).`, rules(closure), fragment.Reach},
		{`S(x, y, z) :- E(x, y, z).`, rules(closure), fragment.Stratified},
		{`SELECT * { ?s ?p ?o }`, rules(closure + `E(x, y, z) :- S(x, y, z).`), fragment.Reach},
		{"E", []trial.QueryOption{trial.RDFS()}, fragment.Stratified},
		{"p+", []trial.QueryOption{trial.RDFS()}, fragment.Stratified},
		{"F", []trial.QueryOption{trial.RDFS()}, fragment.TriALEq},
		{"G", append(rules(`G(x, y, z) :- E(z, y, x).`), trial.RDFS()), fragment.Stratified},
		{"p+", []trial.QueryOption{trial.From("a"), trial.Graph("F")}, fragment.RPQ},
	} {
		if got, _, _ := classify(t, db, must(trial.Parse(trial.Detect, c.text))(t), c.options...); got != string(c.want) {
			t.Errorf("%s is in %s, want %s", c.text, got, c.want)
		}
	}
}

// Every example has a fragment, and being held to it changes no answer.
func TestThePapersExamplesRunWithinTheirFragments(t *testing.T) {
	ran := 0
	for _, c := range readCases(t) {
		if paper, _, _ := strings.Cut(c.Name, " "); c.Error != "" || !slices.Contains([]string{"trial", "nsparql", "nre-negation", "federated-paths"}, paper) {
			continue
		}
		db, q := memoryDB(t, c.inputs()...), must(trial.Parse(c.Lang, c.Query))(t)
		if name, _, in := classify(t, db, q, c.ends()...); in[fragment.Stratified] {
			count := func(held string) int {
				rows := must(db.Query(t.Context(), q, append(c.ends(), trial.Fragment(held))...))(t)
				defer rows.Close()
				return len(termsOf(t, rows))
			}
			if ran++; count(name) != count("") {
				t.Errorf("%s: the fragment %s changes the answer", c.Name, name)
			}
		}
	}
	if ran < 30 {
		t.Errorf("only %d cases ran", ran)
	}
}

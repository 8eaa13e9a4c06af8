package attach_test

import (
	"fmt"
	"strings"
	"testing"

	"example.com/trialdb/trial"
)

// sample is a column's type, and then pairs of a value in SQL and its term.
type sample []string

var commonSamples = []sample{
	{"integer", "42", "42", "-7", "-7", "0", "0"},
	{"bigint", "9223372036854775807", "9223372036854775807", "9007199254740993", "9007199254740993", "-9223372036854775808", "-9223372036854775808"},
	{"double precision", "116.3974", "116.3974", "2", "2.0", "-1e-7", "-0.0000001", "1e22", "10000000000000000000000.0", "0.30000000000000004", "0.30000000000000004"},
	{"varchar(20)", "'42'", `"42"`, "''", `""`, "'Oslo'", `"Oslo"`, "'oslo'", `"oslo"`, "'Oslo '", `"Oslo "`, "'Åre 🚕'", `"Åre 🚕"`, "'9'", `"9"`},
}

var samples = map[string][]sample{
	sqlite: {
		{"", "1", "1", "1.0", "1.0", "'1'", `"1"`, "x'c0fe'", `"C0FE"^^xsd:hexBinary`, "x''", `""^^xsd:hexBinary`, "9e999", `"INF"^^xsd:double`, "'a' || char(0) || 'b'", `"a\u0000b"`},
		{"text collate nocase", "10", `"10"`, "'B'", `"B"`, "'b'", `"b"`, "'a'", `"a"`},
		{"text collate rtrim", "'a'", `"a"`, "'a '", `"a "`},
		{"numeric", "'1.0'", "1", "1.5", "1.5", "'abc'", `"abc"`, "'1x'", `"1x"`},
		{"date", "'2024-01-31'", `"2024-01-31"`, "'2024-01-31 10:00:00'", `"2024-01-31 10:00:00"`, "2024", "2024"},
		{"boolean", "true", "1"},
	},
	postgres: {
		{"numeric", "1.50", "1.50", "1.5", "1.5", "3", "3", "'NaN'", `"NaN"^^xsd:double`, "123456789012345678901234567890.1", "123456789012345678901234567890.1"},
		{"real", "0.1", "0.1", "16777216", "16777216.0", "'-Infinity'", `"-INF"^^xsd:double`, "'-0'", "0.0"},
		{"char(4)", "'ab'", `"ab"`},
		{"boolean", "true", `"true"^^xsd:boolean`, "false", `"false"^^xsd:boolean`},
		{"bytea", `'\xc0fe'`, `"C0FE"^^xsd:hexBinary`},
		{"date", "'2024-01-31'", `"2024-01-31"^^xsd:date`, "'1999-12-31'", `"1999-12-31"^^xsd:date`, "'-infinity'", `"-infinity"`, "'0044-03-15 BC'", `"0044-03-15 BC"`},
		{"timestamp", "'2024-01-31 10:00:00.50'", `"2024-01-31T10:00:00.5"^^xsd:dateTime`, "'2024-01-31'", `"2024-01-31T00:00:00"^^xsd:dateTime`},
		{"timestamptz", "'2024-01-31 10:00+02'", `"2024-01-31T08:00:00Z"^^xsd:dateTime`},
		{"uuid", "'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11'", `"a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"`},
		{"json", `'[1, 2]'`, `"[1, 2]"`},
		{"time", "'10:00'", `"10:00:00"`},
		{"mood", "'glad'", `"glad"`},
		{"amount", "5", "5"},
		{"pair", "(1, NULL)", `"(1,)"`},
	},
	mysql: {
		{"decimal(40,2)", "1.5", "1.50", "0", "0.00", "123456789012345678901234567890.1", "123456789012345678901234567890.10"},
		{"decimal(6,0) zerofill", "42", "42"},
		{"int(5) zerofill", "42", "42", "0", "0"},
		{"bigint unsigned", "18446744073709551615", "18446744073709551615", "1", "1"},
		{"float", "0.1", "0.1", "116.39741", "116.397"},
		{"double(8,2)", "1.1", "1.1"},
		{"char(4)", "'ab '", `"ab"`},
		{"varchar(9) character set latin1", "'Åre'", `"Åre"`, "'are'", `"are"`},
		{"boolean", "true", "1"},
		{"bit(8)", "b'101'", "5"},
		{"year", "2024", "2024"},
		{"varbinary(4)", "x'c0fe'", `"C0FE"^^xsd:hexBinary`},
		{"date", "'2024-01-31'", `"2024-01-31"^^xsd:date`, "'1999-12-31'", `"1999-12-31"^^xsd:date`, "'0000-00-00'", "", "'2024-00-10'", ""},
		{"datetime(3)", "'2024-01-31 10:00:00.5'", `"2024-01-31T10:00:00.5"^^xsd:dateTime`},
		{"timestamp null", "'2024-01-31 10:00:00'", `"2024-01-31T10:00:00"^^xsd:dateTime`},
		{"enum('2', '1')", "'1'", `"1"`, "'2'", `"2"`},
		{"time", "'10:00'", `"10:00:00"`},
	},
}

// strangers are terms that every column is also compared with.
var strangers = []string{
	"1", "1.0", "-0.5", "41.5", "1.505", "9007199254740992.5", "99999999999999999999999999999999999999999", `"1e3"^^xsd:double`, `"1"`, `"2"`, `"OSLO"`, `"🚕"`, `"\u0000"`,
	`"2024-01-31"`, "<http://example.org/a>", `"a"@en`, `"abc"^^xsd:integer`, `"2024-02-30"^^xsd:date`, `"2010-01-01"^^xsd:date`,
	`"2024-01-31T09:00:00+02:00"^^xsd:dateTime`, `"2024-01-31T10:00:00.4999999"^^xsd:dateTime`,
}

// The rows of each table are also stated as facts, over which no condition goes to a database.
func TestValuesBecomeTermsAndNoConditionLosesOne(t *testing.T) {
	onEach(t, func(t *testing.T, s *server) {
		if s.dialect == postgres {
			s.exec("CREATE TYPE mood AS ENUM ('glad')", "CREATE DOMAIN whole AS integer", "CREATE DOMAIN amount AS whole", "CREATE TYPE pair AS (a integer, b integer)")
		}
		for _, sample := range append(samples[s.dialect], commonSamples...) {
			s.exec("CREATE TABLE t (id integer, v "+sample[0]+")", "INSERT INTO t VALUES (0, NULL)")
			if sample[0] != "json" {
				s.exec("CREATE INDEX by_v ON t (v)")
			}
			var facts string
			var terms []string
			for i := 1; i < len(sample); i += 2 {
				if s.exec(fmt.Sprintf("INSERT INTO t VALUES (%d, %s)", i, sample[i])); sample[i+1] != "" {
					facts, terms = facts+fmt.Sprintf("t(%d, %s). ", i, sample[i+1]), append(terms, sample[i+1])
				}
			}
			rules := []string{`Ans("all", i, v) :- t(i, v).`, `Ans("seeded", i, v) :- t(i, v), own(v).`, `Ans("strangers", i, v) :- t(i, v), any(v).`}
			for i, term := range append(terms, strangers...) {
				if rules = append(rules, "any("+term+")."); i < len(terms) {
					rules = append(rules, "own("+term+").")
				}
				rules = append(rules, fmt.Sprintf(`Ans("is", i, %[1]s) :- t(i, %[1]s). Ans("from", i, %[1]s) :- t(i, v), v >= %[1]s. Ans("to", i, %[1]s) :- t(i, v), %[1]s >= v.`, term))
			}
			program := strings.Join(rules, "\n")
			want, _, err := ask(t, facts+program)
			got, _, failure := ask(t, program, s.attached())
			if err != nil || failure != nil || got != want {
				t.Errorf("%s: %v, %v\nmissing %s\nextra %s", sample[0], err, failure, without(want, got), without(got, want))
			}
			s.exec("DROP TABLE t")
		}
	})
}

func without(rows, others string) (rest []string) {
	for row := range strings.SplitSeq(strings.Trim(rows, "[]"), "] [") {
		if !strings.Contains(others, "["+row+"]") {
			rest = append(rest, "["+row+"]")
		}
	}
	return rest
}

func TestAViewOfMixedTypesLosesNoRow(t *testing.T) {
	s := newServer(t, sqlite, "")
	s.exec("CREATE TABLE n (v integer)", "CREATE TABLE w (v text)", "INSERT INTO n VALUES (5), (10)", "INSERT INTO w VALUES ('5'), ('10')",
		"CREATE VIEW nw AS SELECT v FROM n UNION ALL SELECT v FROM w", "CREATE VIEW wn AS SELECT v FROM w UNION SELECT v FROM n")
	for _, view := range []string{"nw", "wn"} {
		s.expect("?- "+view+`(5), `+view+`("10").`, "[]")
		s.expect("?- "+view+`(v), v > 7.`, `["10"] ["5"] [10]`)
	}
}

func TestTextOutsideTheServersEncodingMatchesNothing(t *testing.T) {
	s := newServer(t, postgres, " ENCODING 'LATIN1' TEMPLATE template0 LOCALE 'C'")
	s.exec("CREATE TABLE t (v text)", "INSERT INTO t VALUES (chr(197) || 're')")
	s.expect(`k("Åre"). k("🚕"). ?- t(v), k(v), v < "🚕".`, `["Åre"]`)
}

func TestNullJoinsWithNothingAndDropsNoRowUnused(t *testing.T) {
	onEach(t, func(_ *testing.T, s *server) {
		s.exec("CREATE TABLE p (id integer, boss integer, note text)", "INSERT INTO p VALUES (1, NULL, NULL), (2, NULL, 'x'), (3, 1, NULL), (4, 1, NULL), (4, 1, NULL)")
		s.expect("?- p(id, _, _).", "[1] [2] [3] [4]")
		s.expect("Ans(id) :- p(id, unused, _).", "[1] [2] [3] [4]")
		s.expect("?- p(id, _, note).", `[2 "x"]`)
		s.expect("Ans(a, b) :- p(a, boss, _), p(b, boss, _), a < b.", "[3 4]")
		s.expect("Ans(id) :- p(id, boss, _), boss < 5.", "[3] [4]")
		s.expect("Ans(id) :- p(id, _, _), !p(_, id, _).", "[2] [3] [4]")
		s.expect("?- p(id, UNDEF, _).", "[1] [2]")
		s.expect("named(id, note) :- p(id, _, note). Ans(id) :- named(id, _).", "[2]")
		s.expect("Ans(n) :- n = count : { p(_, _, _) }.", "[4]")
		s.expect("Ans(n) :- n = sum boss : { p(_, boss, _) }.", "[2]")
		s.expect("Ans(boss, n) :- p(_, boss, _), n = count : { p(_, boss, _) }.", "[1 2]")
		s.expect("p(9, 1, 0). Ans(id) :- p(id, 1, _).", "[3] [4] [9]")
		s.exec("CREATE VIEW rho AS SELECT id, boss FROM p")
		s.expect("Ans(a, b) :- a ~ b, a < b.", "[3 4]")
	})
}

func TestColumnsReadAsIRIs(t *testing.T) {
	onEach(t, func(t *testing.T, s *server) {
		s.exec("CREATE TABLE t (id integer, name text, page text)",
			"INSERT INTO t VALUES (1, 'a b%', 'http://e/1'), (2, 'c', 'no IRI'), (3, NULL, 'http://e/3')")
		iris := trial.Attach(trial.Attachment{DB: s.DB, IRIs: map[string]string{"t.id": "http://e/", "t.name": "http://n/", "t.page": ""}})
		s.expect("?- t(x, _, x).", "[<http://e/1>] [<http://e/3>]", iris)
		s.expect("?- t(<http://e/2>, n, p).", `[<http://n/c> "no IRI"]`, iris)
		s.expect(`?- t(x, _, "http://e/1").`, "", iris)
		stats := s.expect("k(<http://n/a%20b%25>). k(<http://other/c>). k(5). Ans(x) :- t(x, n, _), k(n).", "[<http://e/1>]", iris)
		if stats.Fetched != 1 {
			t.Errorf("fetched %d rows for one", stats.Fetched)
		}
	})
}

func TestOddNamesAndValuesAreOnlyData(t *testing.T) {
	onEach(t, func(t *testing.T, s *server) {
		mark := s.pick(`"`, `"`, "`")
		quote := func(name string) string { return mark + strings.ReplaceAll(name, mark, mark+mark) + mark }
		table, value := "a\"b`c'; DROP TABLE kept; --", `x'); DROP TABLE kept; -- \ ? $1 %`
		s.exec("CREATE TABLE kept (v integer)", "INSERT INTO kept VALUES (1)",
			fmt.Sprintf("CREATE TABLE %s (%s text, %s text)", quote(table), quote("select"), quote("?\n$1 \"`")))
		must(s.Exec("INSERT INTO "+quote(table)+" VALUES ('found', "+s.pick("?", "$1", "?")+")", value))(t)
		atom := "`" + strings.ReplaceAll(table, "`", "``") + "`"
		s.expect(fmt.Sprintf("?- %s(x, %q).", atom, value), `["found"]`)
		seeded := fmt.Sprintf("k(%q). k(1). Ans(x) :- %s(x, v), k(v).", value, atom)
		s.expect(seeded, `["found"]`)
		explanation := must(trial.OpenMemory().Explain(t.Context(), must(trial.Parse(trial.Datalog, seeded))(t), s.attached()))(t)
		s.expect(explanation.Rewritten+explanation.SQL, `["found"]`)
		s.expect("?- kept(v).", "[1]")
	})
}

package workload

import (
	"strings"

	"example.com/trialdb/bench/internal/generate"
)

// rdfs asks about one resource at two sizes, in every language, and then about the whole graph.
func (s Settings) rdfs() []Workload {
	terms := strings.NewReplacer(
		"$who", "<http://Department0.University0.example/FullProfessor0>", "$where", "<http://Department0.University0.example>",
		"$Person", "<"+generate.Vocabulary+"Person>", "$memberOf", "<"+generate.Vocabulary+"memberOf>",
	)
	inEveryLanguage := func(texts ...string) (q Query) {
		for i, lang := range []string{"sparql", "nsparql", "datalog", "trial", "path"}[:len(texts)] {
			q.Spellings = append(q.Spellings, Spelling{Name: lang, Lang: lang, Text: terms.Replace(texts[i]), Flags: []string{"--rdfs"}})
		}
		return q
	}
	var list []Workload
	for _, q := range []struct {
		name  string
		query Query
	}{
		{"types", inEveryLanguage("SELECT * { $who a ?c }", "($who, rdf:type, ?c)", "?- rdf:type($who, c).",
			"select[1=$who, 2=rdf:type](E)", "self::$who/next::rdf:type")},
		// A path's answer has no column for the predicate, so it would have fewer rows.
		{"properties", inEveryLanguage("SELECT * { $who ?p ?o }", "($who, ?p, ?o)", "?- E($who, p, o).", "select[1=$who](E)")},
		{"incoming", inEveryLanguage("SELECT * { ?s ?p $who }", "(?s, ?p, $who)", "?- E(s, p, $who).", "select[3=$who](E)")},
		{"members", inEveryLanguage("SELECT * { ?x a $Person ; $memberOf $where }", "((?x, rdf:type, $Person) AND (?x, $memberOf, $where))",
			"?- rdf:type(x, $Person), $memberOf(x, $where).",
			"select[2=rdf:type, 3=$Person](E) join[1,2',3'; 1=1'] select[2=$memberOf, 3=$where](E)",
			"[next::rdf:type/self::$Person]/next::$memberOf/self::$where")},
	} {
		tiny := Workload{Name: q.name + "-tiny", Mode: FromDatabase, Data: s.universities(1), Query: q.query, Engines: []string{Trial}}
		large := tiny
		large.Name, large.Data, large.Goals = q.name+"-large", s.universities(s.departments()), s.universityGoals(Goal{Growth, tiny.Name, 2})
		list = append(list, tiny, large)
	}
	return append(list, Workload{
		Name: "persons", Mode: FromDatabase, Data: s.universities(s.departments()),
		Query: inEveryLanguage("SELECT * { ?x a $Person }"), Engines: []string{Trial, Plain},
	})
}

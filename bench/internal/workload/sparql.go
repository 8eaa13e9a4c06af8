package workload

import "example.com/trialdb/bench/internal/generate"

// sparql returns SPARQL queries on the stored university data.
func (s Settings) sparql() []Workload {
	// Growth compares spellings of one name, so every one has the same.
	on := func(departments int, name, lang, text string, goals ...Goal) Workload {
		spelling := Spelling{Name: "count", Lang: lang, Text: "PREFIX u: <" + generate.Vocabulary + ">\n" + text}
		return Workload{
			Name: name, Mode: FromDatabase, Data: s.universities(departments), Query: Query{Spellings: []Spelling{spelling}},
			Engines: []string{Trial}, Goals: s.universityGoals(goals...),
		}
	}
	all := s.departments()
	list := []Workload{
		on(all, "belongs-rules", "datalog", "hop(x, y) :- u:memberOf(x, y).\nhop(x, y) :- u:worksFor(x, y).\n"+
			"hop(x, y) :- u:subOrganizationOf(x, y).\nhop(x, y) :- u:advisor(x, y).\n"+
			"Ans(x, y) :- hop(x, y).\nAns(x, z) :- Ans(x, y), hop(y, z)."),
		on(all, "belongs-path", "sparql", "SELECT * { ?x (u:memberOf|u:worksFor|u:subOrganizationOf|u:advisor)+ ?y }", Goal{Growth, "belongs-rules", 1.5}),
	}
	for _, q := range [][2]string{{"limit", "SELECT * { ?s ?p ?o } LIMIT 10"}, {"ask", "ASK { ?x u:advisor ?y . ?y u:teacherOf ?z }"}} {
		tiny := on(1, q[0]+"-tiny", "sparql", q[1])
		list = append(list, tiny, on(all, q[0]+"-large", "sparql", q[1], Goal{Growth, tiny.Name, 2}))
	}
	for _, q := range [][2]string{
		{"advisor-triangle", "SELECT * { ?x u:advisor ?y . ?y u:teacherOf ?z . ?x u:takesCourse ?z }"},
		{"typed-triangle", "SELECT * { ?x a u:GraduateStudent ; u:advisor ?y ; u:takesCourse ?z . ?y u:teacherOf ?z . ?z a u:GraduateCourse }"},
		{"optionals", "SELECT * { ?x a u:GraduateStudent OPTIONAL { ?x u:advisor ?a OPTIONAL { ?a u:headOf ?d } } OPTIONAL { ?x u:teachingAssistantOf ?c } }"},
		{"not-exists", "SELECT * { ?x a u:UndergraduateStudent FILTER NOT EXISTS { ?x u:advisor ?a } }"},
		{"top-authors", "SELECT ?a (COUNT(*) AS ?n) { ?p u:publicationAuthor ?a } GROUP BY ?a ORDER BY DESC(?n) LIMIT 10"},
	} {
		list = append(list, on(all, q[0], "sparql", q[1]))
	}
	return list
}

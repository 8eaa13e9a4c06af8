package workload

// nextVisit adds a triple to E that no earlier run has added, with a new term.
var nextVisit = Query{Spellings: []Spelling{{
	Name: "into", Lang: "datalog", Flags: []string{"--into", "E"},
	Text: "Ans(" + professor + `, "visit", n) :- n = count : { E(` + professor + `, "visit", _) }.`,
}}}

func (s Settings) change() []Workload {
	tiny := Workload{Name: "change-tiny", Mode: Change, Data: s.universities(1), Query: nextVisit, Engines: []string{Trial}, Rows: 1}
	large := tiny
	large.Name, large.Data = "change-large", s.universities(s.departments())
	large.Goals = s.universityGoals(Goal{Growth, tiny.Name, 2})
	return []Workload{tiny, large}
}

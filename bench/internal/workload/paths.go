package workload

import (
	"fmt"
	"strconv"
	"strings"
)

// paths returns paths with one end fixed, and then paths over all pairs.
func (s Settings) paths() []Workload { return append(s.pathsOnChains(), s.pathsOverAllPairs()...) }

// pathsOnChains nests closures in ways that are quadratic if each is a relation of pairs.
func (s Settings) pathsOnChains() []Workload {
	short := s.size(50_000)
	var list []Workload
	for _, end := range []string{"from", "to"} {
		on := func(nodes int, goals []Goal) Workload {
			term := map[string]int{"from": 0, "to": nodes - 1}[end]
			terms := strings.NewReplacer("p", strconv.Itoa(nodes), "last", strconv.Itoa(nodes-1))
			var q Query
			for _, text := range []string{"p*/p+", "(p/p*)+", "(p/[p*/self::last])+"} {
				q.Spellings = append(q.Spellings, Spelling{Name: text, Lang: "path", Text: terms.Replace(text), Flags: []string{"--" + end, strconv.Itoa(term)}})
			}
			return Workload{
				Name: fmt.Sprintf("nested-%s-%d", end, nodes), Mode: FromDatabase, Data: s.chain(nodes), Query: q,
				Engines: []string{Trial}, Rows: int64(nodes - 1), Goals: goals,
			}
		}
		base := on(short, nil)
		list = append(list, base, on(10*short, s.goals(Goal{Growth, base.Name, 12})))
	}
	return list
}

// pathsOverAllPairs sets each path against the rules that a person would write for it.
func (s Settings) pathsOverAllPairs() []Workload {
	nodes := s.size(20_000)
	data := s.labelled(randoms, nodes)
	labels := strings.NewReplacer("$a", strconv.Itoa(nodes), "$b", strconv.Itoa(nodes+1), "$c", strconv.Itoa(nodes+2))
	var list []Workload
	for _, q := range []struct{ name, path, rules string }{
		{"plus", "$a+", "Ans(x, y) :- E(x, $a, y).\nAns(x, z) :- Ans(x, y), E(y, $a, z)."},
		{"star-then-step", "$a*/$b", "Ans(x, y) :- E(x, $b, y).\nAns(x, z) :- E(x, $a, y), Ans(y, z)."},
		{"choice", "($a/$b | $c)+", "hop(x, z) :- E(x, $a, y), E(y, $b, z).\nhop(x, y) :- E(x, $c, y).\n" +
			"Ans(x, y) :- hop(x, y).\nAns(x, z) :- Ans(x, y), hop(y, z)."},
		{"nested", "($a+/$b)+", "hop(x, z) :- E(x, $a, y), E(y, $b, z).\nhop(x, z) :- E(x, $a, y), hop(y, z).\n" +
			"Ans(x, y) :- hop(x, y).\nAns(x, z) :- Ans(x, y), hop(y, z)."},
	} {
		// Growth compares spellings of one name, so both have the same.
		with := func(kind, lang, text string) Workload {
			spelling := Spelling{Name: strings.ReplaceAll(q.path, "$", ""), Lang: lang, Text: labels.Replace(text)}
			return Workload{Name: q.name + "-" + kind, Mode: FromDatabase, Data: data, Query: Query{Spellings: []Spelling{spelling}}, Engines: []string{Trial}}
		}
		byHand, path := with("rules", "datalog", q.rules), with("path", "path", q.path)
		path.Goals = s.goals(Goal{Growth, byHand.Name, 1.5})
		list = append(list, byHand, path)
	}
	return list
}

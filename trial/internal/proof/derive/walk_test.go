package derive_test

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"example.com/trialdb/trial"
)

// checkWalks verifies that each walk by <urn:a>+ goes along triples from its start to its end, by the fewest moves.
func (w *world) checkWalks(t *testing.T, steps []trial.Step) {
	t.Helper()
	for _, s := range steps {
		if s.Kind != trial.StepWalk || !strings.HasSuffix(s.Rule, "+") {
			continue
		}
		ends := rowOf(s)
		at := ends[0]
		for _, move := range s.Premises {
			triple := rowOf(steps[steps[move].Premises[0]])
			if _, stored := w.stored["E"][strings.Join(triple, "\t")]; !stored || triple[0] != at || triple[1] != "<urn:a>" {
				t.Fatalf("%v is no move from %s: %v", triple, at, steps)
			}
			at = triple[2]
		}
		if at != ends[1] || len(s.Premises) != w.least["walk"][strings.Join(ends, "\t")] {
			t.Fatalf("the walk %v is not a shortest one: %v", ends, steps)
		}
	}
}

func TestPathsInRulesAndPatternsHaveShortestWalks(t *testing.T) {
	eachSeed(t, *seeds/2, func(t *testing.T, r *rand.Rand) {
		w := newWorld()
		for range 12 {
			w.store("E", node(r, 7), node(r, 2), node(r, 7))
		}
		w.rules = []rule{
			{head: atom("walk", "?x ?y"), body: []literal{atom("E", "?x <urn:a> ?y")}},
			{head: atom("walk", "?x ?z"), body: []literal{atom("walk", "?x ?y"), atom("E", "?y <urn:a> ?z")}},
			{head: atom("Ans", "?x ?z"), body: []literal{atom("walk", "?x ?y"), atom("E", "?y <urn:b> ?z")}},
		}
		w.derive()
		db, rows := w.open(t), [][]string{nodes(r, 2, 7)}
		if keys := slices.Sorted(maps.Keys(w.least["Ans"])); len(keys) > 0 {
			rows = append(rows, strings.Split(pick(r, keys...), "\t"))
		}
		for language, text := range map[trial.Language]string{
			trial.Datalog: "Ans(x, z) :- (x, <urn:a>+, y), E(y, <urn:b>, z).",
			trial.NSPARQL: "SELECT ?x ?z ((?x, (next::<urn:a>)+, ?y) AND (?y, <urn:b>, ?z))",
			trial.SPARQL:  "SELECT ?x ?z { ?x <urn:a>+ ?y . ?y <urn:b> ?z }",
		} {
			for _, row := range rows {
				steps := prove(t, db, must(trial.Parse(language, text))(t), row)
				if _, isAnswer := w.least["Ans"][strings.Join(row, "\t")]; isAnswer != (steps != nil) {
					t.Fatalf("%s\n%v\n%q has the proof %v", text, w.stored, row, steps)
				} else if !isAnswer {
					continue
				}
				walk, last := rowOf(steps[steps[0].Premises[0]]), rowOf(steps[len(steps)-1])
				_, stored := w.stored["E"][strings.Join(last, "\t")]
				if w.checkWalks(t, steps); !stored || walk[0] != row[0] || !slices.Equal(last, []string{walk[1], "<urn:b>", row[1]}) {
					t.Fatalf("%s\n%q does not follow: %v", text, row, steps)
				}
			}
		}
	})
}

package derive_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.com/trialdb/trial"
)

// bestCosts relaxes weighted edges from the first node until nothing changes.
func (w *world) bestCosts(better func(a, b int) bool) map[string]int {
	best := map[string]int{"<urn:a>": 0}
	for changed := true; changed; {
		changed = false
		w.each(bindings{}, "e", []string{"?x", "?y", "?w"}, func(b bindings, _ int) {
			weight, _ := strconv.Atoi(b["?w"])
			from, reached := best[b["?x"]]
			if old, known := best[b["?y"]]; reached && (!known || better(from+weight, old)) {
				best[b["?y"]], changed = from+weight, true
			}
		})
	}
	return best
}

// A best row follows from best rows, by as few edges as any route of its cost has.
func TestBestRowsHaveLeastProofs(t *testing.T) {
	eachSeed(t, *seeds/2, func(t *testing.T, r *rand.Rand) {
		w, fold := newWorld(), pick(r, "min", "max")
		for range 14 {
			ends := nodes(r, 2, 6)
			if fold == "max" { // a cycle would have no longest route
				slices.Sort(ends)
			}
			if ends[0] != ends[1] {
				w.store("e", ends[0], ends[1], fmt.Sprint(r.IntN(3)))
			}
		}
		best := w.bestCosts(func(a, b int) bool { return a != b && a < b == (fold == "min") })
		lower(w.least, "d", []string{"<urn:a>", "0"}, 1)
		w.each(bindings{}, "e", []string{"?x", "?y", "?w"}, func(b bindings, _ int) {
			if from, reached := best[b["?x"]]; reached && b["?w"] == fmt.Sprint(best[b["?y"]]-from) {
				body := []literal{atom("d", fmt.Sprint(b["?x"], " ", from))}
				w.rules = append(w.rules, rule{head: atom("d", fmt.Sprint(b["?y"], " ", best[b["?y"]])), body: body})
			}
		})
		w.derive()
		db, q := w.open(t), must(trial.Parse(trial.Datalog, "d(<urn:a>, 0). d(y, "+fold+"(n + w)) :- d(x, n), e(x, y, w)."))(t)
		to := pick(r, slices.Sorted(maps.Keys(best))...)
		if steps := prove(t, db, q, []string{to, fmt.Sprint(best[to] + 1)}); steps != nil {
			t.Fatalf("%v\na row that is not the best has the proof %v", w.stored, steps)
		}
		steps := prove(t, db, q, []string{to, fmt.Sprint(best[to])})
		if least := w.least["d"][fmt.Sprint(to, "\t", best[to])]; steps == nil || heights(steps)[0] != least {
			t.Fatalf("%v\n%s has the least height %d, and the proof %v", w.stored, to, least, steps)
		}
		for s := steps[0]; len(s.Premises) > 1; s = steps[s.Premises[0]] {
			row, before, edge := rowOf(s), rowOf(steps[s.Premises[0]]), rowOf(steps[s.Premises[1]])
			_, stored := w.stored["e"][strings.Join(edge, "\t")]
			want := []string{before[0], row[0], fmt.Sprint(best[row[0]] - best[before[0]])}
			if !stored || !slices.Equal(edge, want) || before[1] != fmt.Sprint(best[before[0]]) {
				t.Fatalf("%v\n%v does not follow in %v", w.stored, row, steps)
			}
		}
	})
}

// A relation with .keep has only its first rows, whatever else its rule derives.
func TestOnlyKeptRowsHaveProofs(t *testing.T) {
	eachSeed(t, *seeds/5, func(t *testing.T, r *rand.Rand) {
		w, limit, scores := newWorld(), 1+r.IntN(3), r.Perm(4)
		for i, score := range scores {
			w.store("e", fmt.Sprintf("<urn:%c>", 'a'+i), fmt.Sprint(score))
		}
		text := fmt.Sprintf(".keep top(by(2 desc), limit(%d))\ntop(x, n) :- e(x, n).\nAns(x) :- top(x, _).", limit)
		db, q := w.open(t), must(trial.Parse(trial.Datalog, text))(t)
		for i, score := range scores {
			name, got, want := fmt.Sprintf(":%c", 'a'+i), "", ""
			if steps := prove(t, db, q, []string{"<urn" + name + ">"}); steps != nil {
				got = outline(steps, 0)
			}
			if score >= len(scores)-limit {
				want = fmt.Sprintf("Ans(%[1]s) [top(%[1]s %[2]d) [e(%[1]s %[2]d); the row is kept by .keep top(by(2 desc), limit(%[3]d))]]", name, score, limit)
			}
			if got != want {
				t.Errorf("got %s\nwant %s", got, want)
			}
		}
	})
}

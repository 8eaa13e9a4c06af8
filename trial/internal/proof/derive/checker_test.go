package derive_test

import (
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"example.com/trialdb/trial"
)

// The checker knows the library only through its public API. It has rules of its own,
// over terms as text, and derives everything from them with nested loops.

var seeds = flag.Uint64("seeds", 25, "how many random queries of each kind to prove answers of")

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func load(t *testing.T, tables map[string]string) *trial.DB {
	db := trial.OpenMemory()
	t.Cleanup(func() { must(0, db.Close())(t) })
	for name, text := range tables {
		must(db.Load(t.Context(), trial.Reader(name+".facts", strings.NewReader(text))))(t)
	}
	return db
}

func eachSeed(t *testing.T, n uint64, test func(*testing.T, *rand.Rand)) {
	for seed := range n {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { test(t, rand.New(rand.NewPCG(seed, 1))) })
	}
}

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

// heights returns the height of each step. One with no premises has height 0.
func heights(steps []trial.Step) []int {
	heights := make([]int, len(steps))
	for i := len(steps) - 1; i >= 0; i-- {
		for _, premise := range steps[i].Premises {
			heights[i] = max(heights[i], heights[premise]+1)
		}
	}
	return heights
}

type kind int

const (
	positive kind = iota
	negative      // _ in it is anything
	differs
	equals // it has no step
	counts // the first argument is the number of rows that match the others
)

// literal has arguments that are variables if they start with a question mark.
type literal struct {
	kind kind
	pred string
	args []string
}

type rule struct {
	head    literal
	body    []literal
	stratum int
	cites   func(trial.Step) bool
}

type bindings map[string]string

func (b bindings) fill(args []string) []string {
	args = slices.Clone(args)
	for i, a := range args {
		if value, ok := b[a]; ok {
			args[i] = value
		}
	}
	return args
}

// match returns b with what makes args equal to row, or nil.
func (b bindings) match(args, row []string) bindings {
	if b == nil || len(args) != len(row) {
		return nil
	}
	for i, a := range b.fill(args) {
		if a != "_" && a[0] != '?' && a != row[i] {
			return nil
		}
	}
	b = maps.Clone(b)
	for i, a := range args {
		if value, ok := b[a]; ok && value != row[i] {
			return nil
		} else if a[0] == '?' {
			b[a] = row[i]
		}
	}
	return b
}

// world has the least height of every row, by relation and by its terms with tabs between.
type world struct {
	stored, least map[string]map[string]int
	rules         []rule
}

func newWorld() *world {
	return &world{stored: map[string]map[string]int{}, least: map[string]map[string]int{}}
}

func lower(rows map[string]map[string]int, pred string, row []string, height int) bool {
	if rows[pred] == nil {
		rows[pred] = map[string]int{}
	}
	key := strings.Join(row, "\t")
	if old, ok := rows[pred][key]; ok && old <= height {
		return false
	}
	rows[pred][key] = height
	return true
}

func (w *world) store(pred string, row ...string) {
	lower(w.stored, pred, row, 0)
	lower(w.least, pred, row, 0)
}

func (w *world) open(t *testing.T) *trial.DB {
	tables := map[string]string{}
	for pred, rows := range w.stored {
		tables[pred] = strings.Join(slices.Sorted(maps.Keys(rows)), "\n") + "\n"
	}
	return load(t, tables)
}

func (w *world) each(b bindings, pred string, args []string, visit func(bindings, int)) {
	for key, height := range w.least[pred] {
		if more := b.match(args, strings.Split(key, "\t")); more != nil {
			visit(more, height)
		}
	}
}

func (w *world) count(b bindings, pred string, args []string) (n int) {
	w.each(b, pred, args, func(bindings, int) { n++ })
	return n
}

// test returns b if a literal that is no positive atom holds, and else nil.
func (w *world) test(b bindings, l literal) bindings {
	args := b.fill(l.args)
	switch {
	case l.kind == counts:
		return b.match(l.args[:1], []string{fmt.Sprint(w.count(b, l.pred, l.args[1:]))})
	case l.kind == negative && w.count(b, l.pred, l.args) == 0, l.kind == differs && args[0] != args[1], l.kind == equals && args[0] == args[1]:
		return b
	}
	return nil
}

func (w *world) solve(b bindings, body []literal, height int, visit func(bindings, int)) {
	switch {
	case b == nil:
	case len(body) == 0:
		visit(b, height)
	case body[0].kind == positive:
		w.each(b, body[0].pred, body[0].args, func(b bindings, h int) { w.solve(b, body[1:], max(height, h+1), visit) })
	default:
		w.solve(w.test(b, body[0]), body[1:], height, visit)
	}
}

// derive applies the rules of each stratum until no row gets lower.
func (w *world) derive() {
	for stratum := range 10 {
		for changed := true; changed; {
			changed = false
			for _, r := range w.rules {
				if r.stratum == stratum {
					w.solve(bindings{}, r.body, 0, func(b bindings, height int) {
						changed = lower(w.least, r.head.pred, b.fill(r.head.args), height) || changed
					})
				}
			}
		}
	}
}

func rowOf(s trial.Step) (row []string) {
	for _, term := range s.Row {
		row = append(row, term.String())
	}
	return row
}

// instance reports whether a step follows from its premises by a rule.
func (w *world) instance(steps []trial.Step, s trial.Step, r rule) bool {
	if s.Relation != r.head.pred || !r.cites(s) {
		return false
	}
	b, premises := bindings{}.match(r.head.args, rowOf(s)), s.Premises
	for _, l := range r.body {
		if b == nil || l.kind != equals && len(premises) == 0 {
			return false
		} else if l.kind == equals {
			b = w.test(b, l)
			continue
		}
		p, args := steps[premises[0]], b.fill(l.args)
		switch premises = premises[1:]; l.kind {
		case positive:
			if b = b.match(l.args, rowOf(p)); p.Relation != l.pred || p.Kind != trial.StepStored && p.Kind != trial.StepDerived {
				return false
			}
		case negative:
			row := "(" + strings.Join(args, ", ") + ")"
			if b = w.test(b, l); p.Kind != trial.StepAbsent || p.Rule != "!"+l.pred+row && p.Rule != row+" not in "+l.pred {
				return false
			}
		default:
			if b = w.test(b, l); p.Kind != trial.StepCondition || !strings.HasPrefix(p.Rule, b.fill(l.args)[0]) {
				return false
			}
		}
	}
	return b != nil && len(premises) == 0
}

// check verifies the steps from an index on.
func (w *world) check(t *testing.T, steps []trial.Step, from int) {
	t.Helper()
	for i, s := range steps[from:] {
		if slices.ContainsFunc(s.Premises, func(p int) bool { return p <= from+i }) {
			t.Fatalf("step %d cites an earlier one: %v", from+i, steps)
		}
		_, stored := w.stored[s.Relation][strings.Join(rowOf(s), "\t")]
		follows := slices.ContainsFunc(w.rules, func(r rule) bool { return w.instance(steps, s, r) })
		if s.Kind == trial.StepStored && !stored || s.Kind == trial.StepDerived && !follows {
			t.Fatalf("step %d does not hold: %v", from+i, steps)
		}
	}
}

// prove returns nil for a row that is no answer.
func prove(t *testing.T, db *trial.DB, q *trial.Query, row []string, options ...trial.QueryOption) []trial.Step {
	t.Helper()
	proof, err := db.WhyText(t.Context(), q, row, options...)
	if errors.Is(err, trial.ErrNoAnswer) {
		return nil
	} else if err != nil {
		t.Fatalf("%q: %v", row, err)
	}
	return proof.Steps()
}

// checkAnswers proves the highest row of a relation and some others, and tries a row at random.
func (w *world) checkAnswers(t *testing.T, r *rand.Rand, q *trial.Query, pred string, guess []string, options ...trial.QueryOption) {
	t.Logf("%s\n%v", q, w.stored)
	w.derive()
	db, keys := w.open(t), slices.Sorted(maps.Keys(w.least[pred]))
	asked := []string{strings.Join(guess, "\t")}
	if len(keys) > 0 {
		asked = append(asked, pick(r, keys...), slices.MaxFunc(keys, func(a, b string) int { return w.least[pred][a] - w.least[pred][b] }))
	}
	for i, key := range asked {
		row := strings.Split(key, "\t")
		steps := prove(t, db, q, row, options...)
		least, isAnswer := w.least[pred][key]
		if isAnswer != (steps != nil) {
			t.Fatalf("%q: is an answer: %t, but the proof is %v", row, isAnswer, steps)
		} else if !isAnswer {
			continue
		}
		if w.check(t, steps, 0); !slices.Equal(rowOf(steps[0]), row) || steps[0].Relation != pred || heights(steps)[0] != least {
			t.Fatalf("%q has the least height %d, but the proof has %d: %v", row, least, heights(steps)[0], steps)
		}
		if i == 2 && !reflect.DeepEqual(steps, prove(t, db, q, row, append(options, trial.Plain(), trial.Workers(1))...)) {
			t.Fatalf("%q has another proof without the rewrites", row)
		}
	}
}

package algebra

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
)

// A world is a random triplestore, over which it writes random expressions and
// works out their triples straight from the algebra's definitions. It uses
// neither the parser's tree nor rules.
type world struct {
	*rand.Rand
	objects   []string
	relations map[string][][]string
	lets      []example
}

type row = [3]string

// example is an expression with its triples.
type example struct {
	text    string
	level   int // the precedence of its loosest operator outside parentheses
	triples map[row]bool
}

const operandLevel = joinLevel + 1

func newWorld(seed uint64) *world {
	w := &world{Rand: rand.New(rand.NewPCG(seed, 0)), relations: map[string][][]string{}}
	w.objects = []string{"a", "b", "c", "d", "e"}[:3+w.IntN(3)]
	for _, name := range slices.Sorted(maps.Keys(stored)) {
		for range 1 + w.IntN(4*stored[name]) {
			cells := make([]string, stored[name])
			for i := range cells {
				cells[i] = w.oneOf(w.objects...)
			}
			w.relations[name] = append(w.relations[name], cells)
		}
	}
	return w
}

func (w *world) oneOf(texts ...string) string { return texts[w.IntN(len(texts))] }

func (w *world) query() example {
	var prologue strings.Builder
	for i := range w.IntN(3) {
		e := w.expression(2)
		name := fmt.Sprint("join", i+1)
		fmt.Fprintf(&prologue, "let %s = %s;\n", name, e.text)
		w.lets = append(w.lets, example{name, operandLevel, e.triples})
	}
	e := w.expression(1 + w.IntN(3))
	e.text = prologue.String() + e.text
	return e
}

// at returns the text, in parentheses if an operator of that precedence needs them.
func (e example) at(level int) string {
	if e.level < level {
		return "(" + e.text + ")"
	}
	return e.text
}

func (w *world) expression(depth int) example {
	if depth == 0 {
		return w.leaf()
	}
	a, b := w.expression(depth-1), w.expression(w.IntN(depth))
	binary := func(operator string, level int, triples map[row]bool) example {
		return example{a.at(level) + " " + operator + " " + b.at(level+1), level, triples}
	}
	switch w.IntN(10) {
	case 0:
		return binary(w.oneOf("union", "|", "∪"), unionLevel, union(a.triples, b.triples))
	case 1:
		return binary(w.oneOf("minus", "-", "−"), unionLevel, filter(a.triples, func(t row) bool { return !b.triples[t] }))
	case 2:
		return binary(w.oneOf("INTERSECT", "&", "∩"), intersectLevel, filter(a.triples, func(t row) bool { return b.triples[t] }))
	case 3:
		return example{w.oneOf("not ", "¬") + a.at(operandLevel), operandLevel, filter(w.universe(), func(t row) bool { return !a.triples[t] })}
	case 4, 5:
		text, holds := w.conditions(3)
		return example{w.oneOf("select", "σ") + "[" + text + "](" + a.text + ")", operandLevel, filter(a.triples, func(t row) bool { return holds(t[:]) })}
	case 6, 7:
		text, join := w.join()
		return binary(text, joinLevel, join(a.triples, b.triples))
	case 8:
		text, join := w.join()
		return example{"(" + a.at(operandLevel) + " " + text + ")*", operandLevel, powers(a.triples, func(p map[row]bool) map[row]bool { return join(p, a.triples) })}
	}
	text, join := w.join()
	return example{"(" + text + " " + a.at(operandLevel) + ")*", operandLevel, powers(a.triples, func(p map[row]bool) map[row]bool { return join(a.triples, p) })}
}

func (w *world) leaf() example {
	if w.IntN(12) == 0 {
		return example{"U", operandLevel, w.universe()}
	}
	if len(w.lets) > 0 && w.IntN(2) == 0 {
		return w.lets[w.IntN(len(w.lets))]
	}
	e := example{w.oneOf("E", "F"), operandLevel, map[row]bool{}}
	for _, cells := range w.relations[e.text] {
		e.triples[row(cells)] = true
	}
	return e
}

func (w *world) universe() map[row]bool {
	objects := slices.Concat(slices.Concat(w.relations["E"], w.relations["F"])...)
	slices.Sort(objects)
	objects = slices.Compact(objects)
	all := map[row]bool{}
	for _, s := range objects {
		for _, p := range objects {
			for _, o := range objects {
				all[row{s, p, o}] = true
			}
		}
	}
	return all
}

func union(a, b map[row]bool) map[row]bool {
	both := maps.Clone(a)
	maps.Copy(both, b)
	return both
}

func filter(triples map[row]bool, keep func(row) bool) map[row]bool {
	kept := maps.Clone(triples)
	maps.DeleteFunc(kept, func(t row, _ bool) bool { return !keep(t) })
	return kept
}

// powers returns e ∪ step(e) ∪ step(step(e)) ∪ ...
func powers(e map[row]bool, step func(map[row]bool) map[row]bool) map[row]bool {
	all := map[row]bool{}
	for size := -1; size < len(all); e = step(e) {
		size, all = len(all), union(all, e)
	}
	return all
}

var positions = []string{"1", "2", "3", "1'", "2'", "3'"}

func (w *world) join() (string, func(a, b map[row]bool) map[row]bool) {
	i, j, k := w.IntN(6), w.IntN(6), w.IntN(6)
	text, holds := w.conditions(6)
	if w.IntN(3) == 0 { // the reachability joins, which have strategies of their own
		sameLabel := w.IntN(2) == 0
		i, j, k, text = 0, 1+3*w.IntN(2), 5, "3=1'"
		if sameLabel {
			text += ", 2=2'"
		}
		holds = func(o []string) bool { return o[2] == o[3] && (!sameLabel || o[1] == o[4]) }
	}
	return fmt.Sprintf("%s[%s,%s,%s; %s]", w.oneOf("join", "⋈"), positions[i], positions[j], positions[k], text),
		func(a, b map[row]bool) map[row]bool {
			out, o := map[row]bool{}, make([]string, 6)
			for left := range a {
				for right := range b {
					copy(o, left[:])
					if copy(o[3:], right[:]); holds(o) {
						out[row{o[i], o[j], o[k]}] = true
					}
				}
			}
			return out
		}
}

// conditions returns a list of conditions over the first n positions.
func (w *world) conditions(n int) (string, func(objects []string) bool) {
	var texts []string
	var tests []func([]string) bool
	for range []int{0, 1, 1, 1, 2, 2, 3}[w.IntN(7)] {
		data, equal := w.IntN(3) == 0, w.IntN(3) > 0
		left, leftValues := w.side(n, data)
		right, rightValues := w.side(n, data)
		operator := "="
		if !equal {
			operator = w.oneOf("!=", "≠")
		}
		texts = append(texts, left+operator+right)
		tests = append(tests, func(o []string) bool {
			return equal == slices.ContainsFunc(leftValues(o), func(v string) bool { return slices.Contains(rightValues(o), v) })
		})
	}
	return strings.Join(texts, ", "), func(o []string) bool {
		return !slices.ContainsFunc(tests, func(test func([]string) bool) bool { return !test(o) })
	}
}

// property is the IRI that the object "a" is stored as, so that it can be read as a(1).
const property = "<urn:a>"

// side returns one side of a condition, and the terms that it stands for.
func (w *world) side(n int, data bool) (string, func(objects []string) []string) {
	i := w.IntN(n)
	if w.IntN(6) == 0 {
		constant := []string{w.oneOf("a", "b", "c", "absent")}
		if constant[0] == "a" {
			return property, func([]string) []string { return constant }
		}
		return constant[0], func([]string) []string { return constant }
	}
	if !data {
		return positions[i], func(o []string) []string { return o[i : i+1] }
	}
	name, values := w.oneOf("rho", "rho", "age", property), map[string][]string{}
	for _, cells := range w.relations[name] {
		values[cells[0]] = append(values[cells[0]], cells[1])
	}
	for _, cells := range w.relations["E"] {
		if name == property && cells[1] == "a" {
			values[cells[0]] = append(values[cells[0]], cells[2])
		}
	}
	return name + "(" + positions[i] + ")", func(o []string) []string { return values[o[i]] }
}

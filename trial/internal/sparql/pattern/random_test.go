package pattern_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial/internal/sparql/pattern"
)

var (
	seeds = flag.Uint64("seeds", 1200, "how many random patterns to try")
	first = flag.Uint64("first", 0, "the seed of the first random pattern")
)

func cells(name []rdf.Term, g graph) (out []rdf.Term) {
	for _, t := range g {
		out = slices.Concat(out, name, t[:])
	}
	return out
}

// world returns random data, as the evaluator and as the definitions see it.
func (g generator) world() (*source, pattern.Dataset, definition) {
	d := definition{active: g.graph(), named: map[rdf.Term]graph{}, fuel: new(200_000)}
	d.values = [][2]rdf.Term{{iri("a"), number(1)}, {iri("b"), number(1)}, {iri("g"), number(2)}}
	src := newSource().with("E", 3, cells(nil, d.active)).with("rho", 2, slices.Concat(d.values[0][:], d.values[1][:], d.values[2][:]))
	var quads []rdf.Term
	for _, name := range graphNames[:2] {
		d.named[name] = g.graph()
		quads = append(quads, cells([]rdf.Term{name}, d.named[name])...)
	}
	src.with("Q", 4, quads).with("G", 1, graphNames[:3])

	data := pattern.Dataset{Default: "E", Quads: "Q"}
	switch g.IntN(8) {
	case 0:
		data.Quads, d.named = "", nil
	case 1, 2:
		data.Graphs, d.named[iri("empty")] = "G", nil
	case 3:
		data.From, data.FromNamed = graphNames[:1+g.IntN(2)], graphNames[g.IntN(2):2]
		d.active = nil
		for _, name := range data.From {
			d.active = distinct(append(d.active, d.named[name]...), func(t [3]rdf.Term) string { return fmt.Sprint(t) })
		}
		if len(data.FromNamed) == 1 {
			delete(d.named, graphNames[0])
		}
	}
	return src, data, d
}

func TestRandomPatternsAgreeWithTheDefinitions(t *testing.T) {
	answered := uint64(0)
	for seed := *first; seed < *first+*seeds; seed++ {
		ok := t.Run(strconv.FormatUint(seed, 10), func(t *testing.T) {
			g := generator{Rand: rand.New(rand.NewPCG(seed, 1))}
			g.names = []string{"x", "y", "z", "w", "u", "v", "t"}[:pick(g, 2, 3, 3, 4, 4, 7)]
			src, data, d := g.world()
			q := &pattern.Query{Pattern: g.pattern(1 + g.IntN(5)), Columns: append(slices.Clone(g.names), "g"), Set: g.chance(2)}
			if g.chance(2) {
				q.Columns = g.some(q.Columns)
			}
			var want [][]rdf.Term
			for _, s := range d.eval(q.Pattern, solution{}) {
				row := make([]rdf.Term, len(q.Columns))
				for i, name := range q.Columns {
					row[i] = s[name]
				}
				want = append(want, row)
			}
			if *d.fuel <= 0 {
				return
			}
			if q.Set {
				want = distinct(want, func(row []rdf.Term) string { return fmt.Sprint(row) })
			}
			answered += uint64(min(len(want), 1))
			top, _ := q.Pattern.(*pattern.Select)
			unordered := top == nil || len(top.Order) == 0 || q.Set && (top.Limited || top.Offset > 0)
			p := src.lower(t, q, data)
			for _, plain := range []bool{true, false} {
				rows, _ := src.run(t, p, len(q.Columns), plain)
				if got, want := lines(rows, unordered), lines(want, unordered); !slices.Equal(got, want) {
					t.Fatalf("plain %v, columns %v, default graph %v\n got %v\nwant %v\n%s", plain, q.Columns, d.active, got, want, text(p))
				}
			}
		})
		if !ok {
			return
		}
	}
	if answered < *seeds/3 {
		t.Errorf("only %d of %d patterns have a solution", answered, *seeds)
	}
}

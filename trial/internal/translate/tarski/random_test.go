package tarski_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"strings"
	"testing"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial/internal/path/define"
	"example.com/trialdb/trial/internal/translate/tarski"
)

var cases = flag.Int("cases", 600, "how many random queries each test tries")

// The last is in no graph.
var (
	constants = []rdf.Term{rdf.IRI("urn:x:a"), rdf.IRI("urn:x:b"), rdf.IRI("urn:x:c"), rdf.String("s"), rdf.IRI("urn:x:absent")}
	labels    = []string{":a", ":a", ":b", ":b", ":c", `"s"`, ":absent"}
)

func randomGraph(r *rand.Rand) (g define.Graph) {
	pick := func() rdf.Term { return constants[r.IntN(len(constants)-1)] }
	for range r.IntN(8) {
		g.Triples = append(g.Triples, [3]rdf.Term{pick(), pick(), pick()})
	}
	return g
}

// starFree returns a random path with no star, no data test and only small bounds.
func starFree(r *rand.Rand) string {
	bounded := strings.NewReplacer("*", "{0,2}", "+", "{1,3}", "neq(", "(", "eq(", "(", " != ", " - ", " = ", " & ")
	for {
		text := bounded.Replace(define.RandomPath(r, labels, 1+r.IntN(4)))
		if !strings.Contains(text, ",}") && !strings.Contains(text, "{14") {
			return text
		}
	}
}

func TestRandomPathsComeBackFromSPARQL(t *testing.T) {
	for seed := range *cases {
		r := rand.New(rand.NewPCG(1, uint64(seed)))
		text := starFree(r)
		q := tarski.Query{Path: parsePath(t, text)}
		for _, end := range []*rdf.Term{&q.From, &q.To} {
			if r.IntN(4) == 0 {
				*end = constants[r.IntN(len(constants))]
			}
		}
		there, err := tarski.ToSPARQL(q, prefixes)
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		story := fmt.Sprintf("seed %d: %s from %v to %v\n%s", seed, text, q.From, q.To, there)
		back, warnings, err := toPath(t, there)
		if err != nil || len(warnings) > 0 {
			t.Fatal(story, err, warnings)
		}
		for range 3 {
			g := randomGraph(r)
			want := g.Pairs(q.Path)
			maps.DeleteFunc(want, func(p define.Pair, _ bool) bool {
				return q.From != rdf.Term{} && p[0] != q.From || q.To != rdf.Term{} && p[1] != q.To
			})
			if got := g.Pairs(parsePath(t, back)); !maps.Equal(got, want) {
				t.Fatalf("%s%s\non %v\ngot  %v\nwant %v", story, back, g.Triples, got, want)
			}
		}
	}
}

package generate

import (
	"slices"
	"strings"
	"testing"
)

func degrees(edges []Edge, end int) map[int32]int {
	count := map[int32]int{}
	for _, e := range edges {
		count[e[end]]++
	}
	return count
}

func TestChainVisitsEveryNodeOnce(t *testing.T) {
	next := map[int32]int32{}
	for _, e := range Chain(Source(1), 100) {
		next[e[0]] = e[1]
	}
	at := int32(0)
	for range 99 {
		from := at
		at = next[from]
		delete(next, from)
	}
	if at != 99 || len(next) != 0 {
		t.Errorf("the walk ends at %d with %d edges left", at, len(next))
	}
}

func TestTreeGivesEachNodeOneEarlierParent(t *testing.T) {
	edges := Tree(Source(1), 100)
	if len(edges) != 99 || len(degrees(edges, 0)) != 99 || slices.ContainsFunc(edges, func(e Edge) bool { return e[1] >= e[0] }) {
		t.Errorf("not a tree: %v", edges)
	}
}

func TestGridHasOneSourceAndOneSink(t *testing.T) {
	edges := Grid(Source(1), 100)
	if out, in := len(degrees(edges, 0)), len(degrees(edges, 1)); len(edges) != 180 || out != 99 || in != 99 {
		t.Errorf("%d edges, out of %d nodes and into %d", len(edges), out, in)
	}
}

func TestOnlySkewedHasHubs(t *testing.T) {
	random, skewed := Random(Source(1), 1000, 5000), Skewed(Source(1), 1000, 5000)
	if len(random) < 4950 || degrees(random, 0)[0] > 20 || degrees(skewed, 0)[0] < 200 {
		t.Errorf("node 0 has %d of %d random edges, and %d skewed ones", degrees(random, 0)[0], len(random), degrees(skewed, 0)[0])
	}
}

func TestFamiliesFollowTheSeedAndHaveLabelsAsSubjects(t *testing.T) {
	for name, family := range map[string]Family{
		"chain": LabelledChain, "tree": LabelledTree, "grid": LabelledGrid,
		"random": LabelledRandom, "skewed": LabelledSkewed, "transport": Transport,
	} {
		triples := family(Source(1), 400)
		if !slices.Equal(triples, family(Source(1), 400)) || slices.Equal(triples, family(Source(2), 400)) {
			t.Errorf("%s is not a function of its seed", name)
		}
		if !slices.Equal(triples, SortTriples(slices.Clone(triples))) {
			t.Errorf("%s is unsorted or has repeats", name)
		}
		owner := map[int32]int32{}
		for _, triple := range triples {
			if triple[0] >= 400 {
				owner[triple[0]] = triple[2]
			}
		}
		for _, triple := range triples {
			if triple[0] < 400 && (triple[2] >= 400 || owner[triple[1]] <= triple[1]) {
				t.Fatalf("%s: %v leaves the nodes, or its label is part of nothing", name, triple)
			}
		}
	}
}

func universities(t *testing.T, seed uint64, departments int) string {
	t.Helper()
	var text strings.Builder
	if err := Universities(&text, seed, departments); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestUniversitiesHaveLUBMsShape(t *testing.T) {
	const departments = DepartmentsPerUniversity + 1
	text := universities(t, 1, departments)
	lines := slices.Sorted(strings.Lines(text))
	if n := len(lines) / departments; n < 6000 || n > 7200 {
		t.Errorf("%d triples a department", n)
	}
	if n := len(text) / len(lines); n < 175 || n > 181 {
		t.Errorf("%d bytes a triple", n)
	}
	if all := len(lines); len(slices.Compact(lines)) != all {
		t.Error("a triple occurs twice")
	}
	if !strings.Contains(text, "<http://Department0.University1.example>") {
		t.Error("there is no second university")
	}
}

func TestMoreDepartmentsOnlyAddTriples(t *testing.T) {
	one := universities(t, 1, 1)
	if !strings.HasPrefix(universities(t, 1, 2), one) || universities(t, 2, 1) == one {
		t.Error("the first department must depend on the seed, and on nothing else")
	}
}

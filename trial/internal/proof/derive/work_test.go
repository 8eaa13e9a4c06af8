package derive_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/bits"
	"strings"
	"testing"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial"
)

var chainLength = flag.Int("chain", 1024, "the number of edges in the chain that proofs follow")

const (
	oneEdge = "T(x, y) :- E(x, _, y). "
	queryQ  = "((E join[1,3',3; 2=1'])* join[1,2,3'; 3=1', 2=2'])*"
)

func longChain(t *testing.T, edges int) *trial.DB {
	var text strings.Builder
	text.WriteString("bus\tpart_of\tcompany\n")
	for i := range edges {
		fmt.Fprintf(&text, "n%d\tbus\tn%d\n", i, i+1)
	}
	return load(t, map[string]string{"E": text.String()})
}

func TestDerivationAlongAChainTakesLinearWork(t *testing.T) {
	n := *chainLength
	db, last := longChain(t, n), fmt.Sprint("n", n)
	for name, c := range map[string]struct {
		text   string
		row    []string
		height int
	}{
		"left":           {oneEdge + "T(x, z) :- T(x, y), E(y, _, z).", []string{"n0", last}, n},
		"right":          {oneEdge + "T(x, z) :- E(x, _, y), T(y, z).", []string{"n0", last}, n},
		"double":         {oneEdge + "T(x, z) :- T(x, y), T(y, z).", []string{"n0", last}, 1 + bits.Len(uint(n-1))},
		"goal":           {oneEdge + `T(x, z) :- T(y, z), T(x, y). ?- T("n0", y).`, []string{last}, 2 + bits.Len(uint(n-1))},
		"entered left":   {oneEdge + `T(x, z) :- T(x, y), E(y, _, z). Ans(z) :- T("n0", y), T(y, z).`, []string{last}, 1 + n/2},
		"entered right":  {oneEdge + `T(x, z) :- E(x, _, y), T(y, z). Ans(x) :- T(x, y), T(y, "` + last + `").`, []string{"n0"}, 1 + n/2},
		"entered double": {oneEdge + `T(x, z) :- T(x, y), T(y, z). Ans(z) :- T("n0", y), T(y, z).`, []string{last}, 1 + bits.Len(uint(n-1))},
		"entered star":   {"let T = (E join[1,2,3'; 3=1'])*; T join[1,2,3'; 3=1'] T", []string{"n0", "bus", last}, 1 + n/2},
		"stored":         {"E(x, p, z) :- E(x, p, y), E(y, p, z).", []string{"n0", "bus", last}, bits.Len(uint(n - 1))},
		"cheapest":       {`d("n0", 0). d(y, min(k + 1)) :- d(x, k), E(x, _, y).`, []string{last, fmt.Sprint(n)}, n + 1},
		"Q":              {queryQ, []string{"n0", "company", last}, n + 2},
		"path":           {`r("n0"). r(y) :- r(x), (x, next::bus/next::bus, y).`, []string{last}, n/2 + 2},
	} {
		t.Run(name, func(t *testing.T) {
			proof := must(db.WhyText(t.Context(), must(trial.Parse(trial.Detect, c.text))(t), c.row))(t)
			if got := heights(proof.Steps())[0]; got != c.height {
				t.Errorf("the height is %d, not %d", got, c.height)
			}
			if s := proof.Stats(); s.Derived > int64(60*n) || s.Steps > int64(150*n) {
				t.Errorf("%d rows and %d steps for %d edges", s.Derived, s.Steps, n)
			}
		})
	}
}

func TestInferenceAlongAHierarchyTakesLinearWork(t *testing.T) {
	n := *chainLength / 2
	var text strings.Builder
	text.WriteString(":x a :c0 ; :p0 :y . :p0 rdfs:range :c0 .\n")
	for i := range n {
		fmt.Fprintf(&text, ":c%d rdfs:subClassOf :c%d . :p%[1]d rdfs:subPropertyOf :p%[2]d .\n", i, i+1)
	}
	db, low := load(t, nil), bits.Len(uint(n-1))
	data := "@prefix : <urn:> . @prefix rdfs: <" + rdf.RDFS + "> .\n" + text.String() + ":g {" + text.String() + "}"
	must(db.Load(t.Context(), trial.Reader("data.trig", strings.NewReader(data))))(t)
	for triple, height := range map[string]int{
		":c0 rdfs:subClassOf :c%d": low, ":p0 rdfs:subPropertyOf :p%d": low,
		":x a :c%d": bits.Len(uint(n)), ":x :p%d :y": bits.Len(uint(n)), ":y a :c%d": low + 1,
	} {
		for _, graph := range []string{"E", "<urn:g>"} {
			q := must(trial.Parse(trial.SPARQL, "ASK { "+fmt.Sprintf(triple, n)+" }"))(t)
			proof := must(db.Why(t.Context(), q, nil, trial.RDFS(), trial.Graph(graph)))(t)
			if s, got := proof.Stats(), heights(proof.Steps())[1]; got != height || s.Derived > int64(100*n) || s.Steps > int64(200*n) {
				t.Errorf("%s in %s: height %d, not %d, with %d rows and %d steps", q, graph, got, height, s.Derived, s.Steps)
			}
		}
	}
}

func TestARowWithManySolutionsRanksOnlyAFew(t *testing.T) {
	const people = 5000
	var text strings.Builder
	text.WriteString("@prefix : <urn:> . @prefix rdfs: <" + rdf.RDFS + "> . :Student rdfs:subClassOf :Person .\n")
	for i := range people {
		fmt.Fprintf(&text, ":s%d a :Student .\n", i)
	}
	db := load(t, nil)
	must(db.Load(t.Context(), trial.Reader("data.ttl", strings.NewReader(text.String()))))(t)
	proof := must(db.Why(t.Context(), must(trial.Parse(trial.SPARQL, "ASK { ?x a :Person }"))(t), nil, trial.RDFS()))(t)
	if s, got := proof.Stats(), heights(proof.Steps())[0]; got != 2 || s.Derived > 3*people {
		t.Errorf("the height is %d, with %d rows derived", got, s.Derived)
	}
}

func TestDerivationAnswersToItsLimits(t *testing.T) {
	db, row := longChain(t, 4096), []string{"n0", "n4096"}
	q := must(trial.Parse(trial.Datalog, oneEdge+"T(x, z) :- T(x, y), E(y, _, z)."))(t)
	// This is enough for the query, and not for the steps.
	if _, err := db.WhyText(t.Context(), q, row, trial.Memory(1<<20)); !errors.Is(err, trial.ErrLimit) {
		t.Errorf("with little memory: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := db.WhyText(ctx, q, row); !errors.Is(err, context.Canceled) {
		t.Errorf("with an ended context: %v", err)
	}
}

package trial_test

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/scan"
	"example.com/trialdb/trial"
	"example.com/trialdb/trial/internal/path"
	"example.com/trialdb/trial/internal/path/define"
)

var walkSeeds = flag.Uint64("walk-seeds", 150, "how many random paths to prove")

func readPath(t *testing.T, text string) *path.Expr {
	t.Helper()
	return must(path.ParseAll(scan.New(&scan.Source{Name: "path", Text: text}, scan.Options{})))(t)
}

// randomWalkGraph returns a graph over the terms a to f, with a data value for z too.
func randomWalkGraph(r *rand.Rand, relation string) (g define.Graph, inputs []trial.Input) {
	pick := func(choices string) string { return string(choices[r.IntN(len(choices))]) }
	var triples, values strings.Builder
	for range 1 + r.IntN(11) {
		s, p, o := pick("abcdef"), pick("aaaabbbcdef"), pick("abcdef")
		g.Triples = append(g.Triples, [3]rdf.Term{rdf.String(s), rdf.String(p), rdf.String(o)})
		fmt.Fprintf(&triples, "%s\t%s\t%s\n", s, p, o)
	}
	for range 6 {
		term, value := pick("abcdefz"), pick("RGB")
		g.Values = append(g.Values, [2]rdf.Term{rdf.String(term), rdf.String(value)})
		fmt.Fprintf(&values, "%s\t%s\n", term, value)
	}
	return g, []trial.Input{textInput(relation+".facts", triples.String()), textInput("rho.facts", values.String())}
}

// eachStepIsTrue checks every step on its own: its place in the list, and what it says.
func (c *walkChecker) eachStepIsTrue(t *testing.T, derived bool) bool {
	t.Helper()
	cited := map[int]bool{0: true}
	for i, step := range c.steps {
		holds := cited[i]
		for _, premise := range step.Premises {
			cited[premise], holds = true, holds && premise > i
		}
		if step.Kind == trial.StepStored && step.Relation == "E" && derived {
			return false
		}
		switch step.Relation {
		case "E", "T":
			holds = holds && slices.Contains(c.graph.Triples, [3]rdf.Term(step.Row))
		case "rho":
			holds = holds && slices.Contains(c.graph.Values, [2]rdf.Term(step.Row))
		default:
			if e := readPath(t, step.Rule); step.Kind == trial.StepAbsent && e.Op == path.OpComplement {
				holds = holds && !c.graph.Pairs(e.Args[0])[c.ends(i)] // the ends may lie outside the domain
			} else {
				holds = holds && c.graph.Pairs(e)[c.ends(i)]
			}
		}
		if !holds {
			return false
		}
	}
	return true
}

func TestRandomPathsAreProvedByShortestWalks(t *testing.T) {
	var proved, refused uint64
	for seed := range *walkSeeds {
		r := rand.New(rand.NewPCG(seed, 8))
		relation, rules := "E", []trial.QueryOption(nil)
		if seed%5 == 0 {
			relation, rules = "T", []trial.QueryOption{trial.Rules(must(trial.Parse(trial.Datalog, "E(s, p, o) :- T(s, p, o)."))(t))}
		}
		graph, inputs := randomWalkGraph(r, relation)
		db := memoryDB(t, inputs...)
		text := define.RandomPath(r, []string{"a", "b", "a", "b", "c", "d", "z"}, 1+r.IntN(4))
		e, q := readPath(t, text), must(trial.Parse(trial.Path, text))(t)
		c, pairs, tried := &walkChecker{graph: graph, least: map[*path.Expr]lengths{}}, graph.Pairs(e), map[bool]int{}
		for _, n := range r.Perm(49) {
			ends := define.Pair{rdf.String("abcdefz"[n/7:][:1]), rdf.String("abcdefz"[n%7:][:1])}
			if tried[pairs[ends]]++; tried[pairs[ends]] > 2 && ends[0].Value()+ends[1].Value() != "zz" {
				continue
			}
			options := slices.Clone(rules)
			if r.IntN(4) == 0 {
				options = append(options, trial.Plain())
			}
			proof, err := db.Why(t.Context(), q, ends[:], options...)
			if !pairs[ends] && errors.Is(err, trial.ErrNoAnswer) {
				refused++
				continue
			} else if err != nil || !pairs[ends] {
				t.Fatalf("seed %d: %s over %v: is %v a pair? %v, but the error is %v", seed, text, graph, ends, pairs[ends], err)
			}
			if c.steps = proof.Steps(); c.ends(0) != ends || !c.eachStepIsTrue(t, rules != nil) || !c.proves(0, e, false) {
				t.Fatalf("seed %d: %s over %v: want %d moves for %v, got\n%s", seed, text, graph, c.fewest(e)[ends], ends, proofText(t, proof, trial.Text))
			}
			proved++
		}
	}
	if proved < *walkSeeds || refused < *walkSeeds {
		t.Errorf("only %d pairs were proved, and %d refused", proved, refused)
	}
}

func proofText(t *testing.T, proof *trial.Proof, format trial.Format, options ...trial.WriteOption) string {
	t.Helper()
	var out strings.Builder
	if err := proof.Write(&out, format, options...); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// lineGraph is the graph with the triples (0, a, 1) to (n-1, a, n).
func lineGraph(t *testing.T, n int) *trial.DB {
	t.Helper()
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, "%d\ta\t%d\n", i, i+1)
	}
	return memoryDB(t, textInput("E.facts", text.String()))
}

func TestTheWorkOfAWalkIsLinear(t *testing.T) {
	const n = 2000
	db := lineGraph(t, n)
	for text, steps := range map[string]int{
		"a+": 2*n + 1, "a{1,3000}": 2*n + 1, "(a*)*": 2*n + 1, "(a/[a*])*": 4*n + 1, "a*/all/a*": 2, "(a - b)+": 5*n + 1,
		"(a & next)+": 6*n + 1,
	} {
		proof := must(db.WhyText(t.Context(), must(trial.Parse(trial.Path, text))(t), []string{"0", fmt.Sprint(n)}))(t)
		if got, work := len(proof.Steps()), proof.Stats().Steps; got != steps || work > 150*n {
			t.Errorf("%s: %d steps in the proof, want %d; %d in the joins", text, got, steps, work)
		}
	}
}

func TestASearchStopsAtItsGoal(t *testing.T) {
	proof := must(lineGraph(t, 2000).WhyText(t.Context(), must(trial.Parse(trial.Path, "a+"))(t), []string{"0", "5"}))(t)
	if rounds := proof.Stats().Rounds; rounds > 10 {
		t.Errorf("%d rounds for 5 moves", rounds)
	}
}

func TestTheWorkOfNestedTestsIsLinear(t *testing.T) {
	const depth = 60
	db := lineGraph(t, 100)
	for _, level := range []string{"a/[", "a/[b or ", "a/[a and "} {
		text := strings.Repeat(level, depth) + "a" + strings.Repeat("]", depth)
		proof := must(db.WhyText(t.Context(), must(trial.Parse(trial.Path, text))(t), []string{"0", "1"}))(t)
		last := func(s trial.Step) bool { return s.Kind == trial.StepMove && s.Row[0].Value() == fmt.Sprint(depth) }
		if rows := proof.Stats().Derived; rows > 30*depth || !slices.ContainsFunc(proof.Steps(), last) {
			t.Errorf("%s: %d rows were derived for\n%s", level, rows, proofText(t, proof, trial.Text))
		}
	}
}

func TestWitnessesAnswerToTheMemoryLimit(t *testing.T) {
	q := must(trial.Parse(trial.Path, "(a/[a*/self::3000])*"))(t)
	if _, err := lineGraph(t, 3000).WhyText(t.Context(), q, []string{"0", "3000"}, trial.Memory(16<<20)); !errors.Is(err, trial.ErrLimit) {
		t.Errorf("got %v", err)
	}
}

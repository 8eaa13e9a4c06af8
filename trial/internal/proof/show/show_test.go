package show

import (
	"encoding/json"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"

	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/scan"
	"example.com/trialdb/trial/internal/proof"
)

func claim(kind proof.Kind, relation string, n int, premises ...int) proof.Step {
	step := proof.Step{Kind: kind, Relation: relation, Row: []rdf.Term{rdf.Literal(strconv.Itoa(n), rdf.XSD+"integer")}, Premises: premises}
	if kind == proof.Derived {
		step.Rule = "a\n    rule"
	}
	return step
}

// recursion is a linear recursion of n rules.
func recursion(n int) (steps []proof.Step) {
	for i := range n {
		steps = append(steps, claim(proof.Derived, "reach", i, 2*i+2, 2*i+1), claim(proof.Stored, "edge", i))
	}
	return append(steps, claim(proof.Stored, "start", n))
}

func output(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var out strings.Builder
	if err := write(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func text(t *testing.T, steps []proof.Step, cut Abridgement) string {
	t.Helper()
	return output(t, func(w io.Writer) error { return Text(w, steps, nil, cut) })
}

func TestASharedPremiseIsProvedOnce(t *testing.T) {
	steps := []proof.Step{claim(proof.Derived, "p", 0, 1, 1, 3), claim(proof.Derived, "q", 1, 2), claim(proof.Stored, "r", 2), claim(proof.Absent, "s", 3)}
	steps[0].Pos = scan.Pos{Source: &scan.Source{Name: "a.dl", Text: "\né p"}, Offset: 4}
	const want = `p(0)
│  by a rule  (a.dl:2:3)
├─ q(1)  see [1]
├─ q(1)  see [1]
└─ not s(3)

[1] q(1)
│  by a rule
└─ r(2)  stored
`
	if got := text(t, steps, Abridgement{}); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestALongProofTakesLinearSpaceAndShowsEveryStep(t *testing.T) {
	const n = 50_000
	got := text(t, recursion(n), Abridgement{})
	if len(got) > 100*n || strings.Count(got, "  stored\n") != n+1 || strings.Count(got, "by a rule") != n {
		t.Errorf("%d bytes, which start\n%s", len(got), got[:500])
	}
}

func TestAnAbridgedProofCountsWhatIsLeftOut(t *testing.T) {
	for _, most := range []int{1, 2, 7, 60} {
		steps := recursion(1000)
		got := text(t, steps, Abridgement{Most: most, Hint: "ask"})
		shown := strings.Count(got, "  stored\n") + strings.Count(got, "by a rule")
		if shown > most || !strings.HasPrefix(got, "reach(0)") || !strings.Contains(got, "… "+strconv.Itoa(len(steps)-shown)+" steps are left out: ask\n") {
			t.Errorf("for %d steps, got\n%s", most, got)
		}
	}
	if steps := recursion(3); text(t, steps, Abridgement{Most: len(steps)}) != text(t, steps, Abridgement{}) {
		t.Error("a short proof is abridged")
	}
}

func TestNoControlCharacterIsWrittenRaw(t *testing.T) {
	const nasty = "a\x1b[2J\u009b\u202e\"\\"
	steps := []proof.Step{{
		Kind: proof.Derived, Relation: nasty, Rule: nasty, Pos: scan.Pos{Source: &scan.Source{Name: nasty}},
		Row: []rdf.Term{rdf.String(nasty), rdf.IRI(nasty), rdf.IRI("urn:" + nasty), {}},
	}}
	prefixes := map[string]string{"u": "urn:"}
	asJSON := output(t, func(w io.Writer) error { return JSON(w, steps, prefixes) })
	for _, got := range []string{text(t, steps, Abridgement{}), asJSON, output(t, func(w io.Writer) error { return Dot(w, steps, prefixes) })} {
		if strings.ContainsFunc(got, func(r rune) bool { return r != '\n' && unicode.In(r, unicode.Cc, unicode.Bidi_Control) }) {
			t.Errorf("got %q", got)
		}
	}
	var read struct {
		Steps []struct {
			Rule, File string
			Row        []*struct{ Type, Value string }
		}
	}
	if err := json.Unmarshal([]byte(asJSON), &read); err != nil {
		t.Fatal(err)
	}
	if s := read.Steps[0]; s.Rule != nasty || s.File != nasty || s.Row[1].Type != "uri" || s.Row[1].Value != nasty || s.Row[3] != nil {
		t.Errorf("got %s", asJSON)
	}
}

func TestPlacesAreThoseOfErrors(t *testing.T) {
	source, places := &scan.Source{Text: strings.Repeat("é", 600) + "\n\nab\n"}, new(Places)
	for offset := range source.Text {
		pos := scan.Pos{Source: source, Offset: offset}
		if got, want := places.Of(pos), pos.Error("", ""); got.Line != want.Line || got.Column != want.Column {
			t.Fatalf("offset %d: got %v, want %d:%d", offset, got, want.Line, want.Column)
		}
	}
}

func TestALongLabelIsWrappedAndCut(t *testing.T) {
	if lines := wrap(strings.Repeat("word ", 10_000)); len(lines) > 13 || !slices.Contains(lines, "…") || !strings.HasSuffix(lines[0], "word ") {
		t.Errorf("got %q", lines)
	}
}

package algebra

import (
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"example.com/trialdb/rdf/scan"
)

func mustParse(t *testing.T, text string) *Query {
	t.Helper()
	q, err := Parse(&scan.Source{Name: "q.trial", Text: text}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return q
}

// sameTree compares two trees, with what they share, but not their names and places.
func sameTree(a, b *Expr) bool {
	twin := map[*Expr]*Expr{}
	sameCondition := func(c, d Condition) bool {
		c.Left.Pos, c.Right.Pos = d.Left.Pos, d.Right.Pos
		return c == d
	}
	return slices.EqualFunc(Nodes(a), Nodes(b), func(e, f *Expr) bool {
		twin[e] = f
		return e.Op == f.Op && e.Relation == f.Relation && e.Output == f.Output && twin[e.Left] == f.Left && twin[e.Right] == f.Right &&
			slices.EqualFunc(e.Conditions, f.Conditions, sameCondition)
	})
}

func TestFormatKeepsATidyText(t *testing.T) {
	for _, text := range []string{
		"let run_by = (E join[1,3',3; 2=1'])*;\n(run_by join[1,2,3'; 3=1', 2=2'])*",
		"(join[1',2',3] (E union F))* minus not U union (E minus F)",
		"(E join[1,2,3] F) intersect not (E union F)",
		"`join` union `U` union `a b` union `a``b` union `42` union E' union <urn:g> union `<a b>`",
		`select[1="not", 1="U", 2!="St. Andrews", 3="1", 3="2nd", 1="", 1="a"@en, 2=a](E)`,
		`select[1="2"^^xsd:integer, 1=4, -1=2, 1=1.0, "4"^^xsd:integer!="4.5"^^xsd:decimal, rho(1)=2, 3=age(3)](E)`,
		"select[`ρ`(1)=`not`(2), `a'`(1)!=`7`(3)](select[](E))",
		"PREFIX ex: <urn:x:>\nPREFIX xsd: <urn:y:>\nselect[ex:p(1)=\"a\"^^xsd:t, 2=rdf:type, 3=<urn:x::a>, 1=\"1\"^^<http://www.w3.org/2001/XMLSchema#integer>](ex:g)",
	} {
		q := mustParse(t, text)
		if got := Format(q.Root, q.Prefixes); got != text+"\n" {
			t.Errorf("got\n%swant\n%s", got, text)
		}
	}
}

func TestALetHidesNothingThatIsRead(t *testing.T) {
	q := mustParse(t, "let a = E; let E = not a; let a = E minus a; let E1 = a union E; E1")
	want := "let a = E;\nlet E2 = not a;\nlet a1 = E2 minus a;\nlet E1 = a1 union E2;\nE1\n"
	if got := Format(q.Root, nil); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	if got := q.Root.Text(nil); got != "a union E" {
		t.Errorf("the root reads %s", got)
	}
}

func TestRandomExpressionsPrintAndReadBack(t *testing.T) {
	for seed := range uint64(300) {
		q := mustParse(t, newWorld(seed).query().text)
		if text := Format(q.Root, nil); !sameTree(q.Root, mustParse(t, text).Root) {
			t.Fatalf("seed %d reads back as another tree:\n%s", seed, text)
		}
	}
}

func TestDeepAndSharedTreesPrintInLinearSize(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(4 << 20))
	const depth = 20_000
	leaf := func() *Expr { return &Expr{Relation: "E"} }
	for name, grow := range map[string]func(*Expr) *Expr{
		"chain":  func(e *Expr) *Expr { return &Expr{Op: OpUnion, Left: e, Right: leaf()} },
		"nested": func(e *Expr) *Expr { return &Expr{Op: OpMinus, Left: leaf(), Right: e} },
		"mixed": func(e *Expr) *Expr {
			return &Expr{Op: OpUnion + OpIntersect - max(e.Op, OpIntersect), Left: e, Right: leaf()}
		},
		"shared": func(e *Expr) *Expr { return &Expr{Op: OpJoin, Left: e, Right: e} },
	} {
		e := &Expr{Op: OpComplement, Left: leaf()}
		for range depth {
			e = grow(e)
		}
		text := Format(e, nil)
		if len(text) > 50*depth || !sameTree(e, mustParse(t, text).Root) || name == "chain" && strings.Contains(text, "let") {
			t.Errorf("%s prints wrongly, in %d bytes", name, len(text))
		}
	}
}

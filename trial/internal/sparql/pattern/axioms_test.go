package pattern_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial/internal/sparql/pattern"
)

// The laws of set difference, as Angles and Gutierrez try them on DIFF and MINUS in
// Appendix B of "Negation in SPARQL". Each answer is worked out from the definitions.
//
// A pattern is written with each operator after its operands. The operands are 0 for the
// empty solution alone, e for no solution, and three bags of which only 1 and 2 overlap.
func TestLawsOfDifferenceUnderBags(t *testing.T) {
	a, b, c := rdf.String("a"), rdf.String("b"), rdf.String("c")
	operands := map[string]pattern.Pattern{
		"0": &pattern.Join{}, "e": &pattern.Values{},
		"1": &pattern.Values{Vars: []string{"x"}, Rows: [][]rdf.Term{{a}, {a}, {b}}},
		"2": &pattern.Values{Vars: []string{"x", "y"}, Rows: [][]rdf.Term{{b, c}}},
		"3": &pattern.Values{Vars: []string{"z"}, Rows: [][]rdf.Term{{c}}},
	}
	for _, law := range []struct{ name, pattern, diff, minus string }{
		{"a", "1 1 -", "", ""},
		{"a, with no variable to share", "0 0 -", "", "_"},
		{"b", "1 e -", "a a b", "a a b"},
		{"c", "e 1 -", "", ""},
		{"d, left", "1 1 1 2 - - -", "a a", "a a"},
		{"d, right", "1 2 -", "a a", "a a"},
		{"e", "1 2 and 2 -", "", ""},
		{"e, with no variable to share", "0 0 and 0 -", "", "_"},
		{"f", "1 2 - 2 and", "", ""},
		{"f, with no variable to share", "0 2 - 2 and", "", "bc"},
		{"g, left", "1 1 0 and -", "", ""},
		{"g, right", "1 0 -", "", "a a b"},
		{"h squares the copies", "1 1 e - and", "a a a a b", "a a a a b"},
		{"i loses the empty solution", "0 1 - 1 union", "a a b", "_ a a b"},
		{"i, left", "1 1 - 1 union", "a a b", "a a b"},
		{"i, right", "1 1 union", "a a a a b b", "a a a a b b"},
		{"j", "1 0 union 0 -", "", "_ a a b"},
		{"k, left", "0 1 1 and -", "", "_"},
		{"k, right", "0 1 - 0 1 - union", "", "_ _"},
		{"k, left, where the sides overlap", "1 2 2 and -", "a a", "a a"},
		{"k, right, where the sides overlap", "1 2 - 1 2 - union", "a a a a", "a a a a"},
		{"l, left", "1 2 e union -", "a a", "a a"},
		{"l, right", "1 2 - 1 e - and", "a a a a", "a a a a"},
		{"l, left, with a side apart", "1 2 3 union -", "", "a a"},
		{"l, right, with a side apart", "1 2 - 1 3 - and", "", "a a a a"},
	} {
		for i, want := range []string{law.diff, law.minus} {
			var stack []pattern.Pattern
			for word := range strings.FieldsSeq(law.pattern) {
				p := operands[word]
				if n := len(stack) - 2; p == nil {
					left, right := stack[n], stack[n+1]
					stack, p = stack[:n], map[string]pattern.Pattern{
						"and":   &pattern.Join{Parts: []pattern.Pattern{left, right}},
						"union": &pattern.Union{Parts: []pattern.Pattern{left, right}},
						"-":     []pattern.Pattern{&pattern.Diff{Left: left, Right: right}, &pattern.Minus{Left: left, Right: right}}[i],
					}[word]
				}
				stack = append(stack, p)
			}
			src := newSource()
			rows, _ := src.run(t, src.lower(t, &pattern.Query{Pattern: stack[0], Columns: []string{"x", "y", "z"}}, pattern.Dataset{}), 3, false)
			var got []string
			for _, row := range rows {
				got = append(got, strings.ReplaceAll(fmt.Sprintf("%1s", row[0].Value()+row[1].Value()+row[2].Value()), " ", "_"))
			}
			if slices.Sort(got); strings.Join(got, " ") != want {
				t.Errorf("law %s, with %s: got %v, want %s", law.name, []string{"DIFF", "MINUS"}[i], got, want)
			}
		}
	}
}

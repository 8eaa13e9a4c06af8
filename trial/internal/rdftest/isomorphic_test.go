package rdftest

import (
	"strings"
	"testing"

	"example.com/trialdb/rdf"
)

// rows reads "ab bc" as two rows, with lower-case letters for blank nodes.
func rows(text string) [][]rdf.Term {
	var all [][]rdf.Term
	for word := range strings.FieldsSeq(text) {
		var row []rdf.Term
		for _, c := range word {
			if c >= 'a' {
				row = append(row, rdf.Blank(string(c)))
			} else {
				row = append(row, rdf.IRI(string(c)))
			}
		}
		all = append(all, row)
	}
	return all
}

func TestIsomorphic(t *testing.T) {
	for _, c := range []struct {
		a, b string
		want bool
	}{
		{"", "", true},
		{"AB CD", "CD AB", true},
		{"AB", "AC", false},
		{"aA", "AA", false},
		{"ab bc", "yz xy", true},
		{"ab bc", "xy zy", false},
		{"aa", "xy", false},
		{"aA aA bA", "xA yA zA", false},
		{"ab bc ca de ef fd", "uv wx vy yu xz zw", true},
		{"ab bc ca de ef fd", "uv vw wx xy yz zu", false}, // colours alone cannot tell these apart
	} {
		if got := Isomorphic(rows(c.a), rows(c.b)); got != c.want {
			t.Errorf("Isomorphic(%q, %q) = %v", c.a, c.b, got)
		}
	}
	if got := Distinct(rows("AB CD AB")); len(got) != 2 {
		t.Errorf("Distinct gave %v", got)
	}
}

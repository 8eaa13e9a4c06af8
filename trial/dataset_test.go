package trial

import (
	"errors"
	"strings"
	"testing"
)

func TestADatasetHoldsForProofsAndOnlyForSPARQL(t *testing.T) {
	db, ctx := OpenMemory(), t.Context()
	if _, err := db.Load(ctx, Reader("a.trig", strings.NewReader("<urn:a> <urn:p> 0 . <urn:g> { <urn:a> <urn:p> 1 } <urn:h> { <urn:a> <urn:p> 2 }"))); err != nil {
		t.Fatal(err)
	}
	parse := func(text string) *Query {
		q, err := Parse(Detect, text)
		if err != nil {
			t.Fatal(err)
		}
		return q
	}
	q, onlyG := parse("SELECT ?o FROM <urn:h> { ?s ?p ?o }"), Dataset([]string{"urn:g"}, nil)
	for term, want := range map[string]error{"0": ErrNoAnswer, "1": nil, "2": ErrNoAnswer} {
		if _, err := db.WhyText(ctx, q, []string{term}, onlyG); !errors.Is(err, want) {
			t.Errorf("why %s: got %v, want %v", term, err, want)
		}
	}
	if _, err := db.Query(ctx, parse("E"), onlyG); !errors.Is(err, ErrInvalid) {
		t.Errorf("TriAL*: got %v", err)
	}
	if _, err := db.Translate(ctx, q, Datalog, onlyG); !errors.Is(err, ErrInvalid) {
		t.Errorf("a translation: got %v", err)
	}
}

package trial_test

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"example.com/trialdb/trial"
)

// graphStore models the graphs: each name, with "" for the default one, has a set of triples.
type graphStore map[string]map[[3]string]bool

func (m graphStore) clone() graphStore {
	c := graphStore{}
	for name, triples := range m {
		c[name] = maps.Clone(triples)
	}
	return c
}

func (m graphStore) open(graph string) map[[3]string]bool {
	if m[graph] == nil {
		m[graph] = map[[3]string]bool{}
	}
	return m[graph]
}

// operation applies a random operation, and returns its text and whether it succeeds.
func (m graphStore) operation(r *rand.Rand) (text string, ok bool) {
	pick := func(from ...string) string { return from[r.IntN(len(from))] }
	node := func() string { return pick("<u:a>", "<u:b>", "<u:c>") }
	g, h, silent := pick("", "", "<u:g>", "<u:h>"), pick("", "<u:g>", "<u:h>"), pick("", "SILENT ", "SILENT ")
	in := func(graph, triples string) string {
		if graph == "" {
			return "{ " + triples + " }"
		}
		return "{ GRAPH " + graph + " { " + triples + " } }"
	}
	ref := func(graph string) string {
		if graph == "" {
			return "DEFAULT"
		}
		return "GRAPH " + graph
	}
	triple, before := [3]string{node(), node(), node()}, maps.Clone(m[g])
	switch kind := r.IntN(24); {
	case kind < 10:
		m.open(g)[triple] = true
		return "INSERT DATA " + in(g, strings.Join(triple[:], " ")), true
	case kind < 14:
		delete(m[g], triple)
		return "DELETE DATA " + in(g, strings.Join(triple[:], " ")), true
	case kind < 15:
		maps.DeleteFunc(m[g], func(t [3]string, _ bool) bool { return t[0] == triple[0] })
		return "DELETE WHERE " + in(g, triple[0]+" ?p ?o"), true
	case kind < 18:
		maps.DeleteFunc(m[g], func(t [3]string, _ bool) bool { return t[1] == triple[1] })
		for t := range before {
			if t[1] == triple[1] {
				m.open(h)[[3]string{t[2], t[1], t[0]}] = true
			}
		}
		forth, back := "?s "+triple[1]+" ?o", "?o "+triple[1]+" ?s"
		if g != "" && h != "" && r.IntN(2) == 0 {
			return "WITH " + g + " DELETE " + in("", forth) + " INSERT " + in(h, back) + " WHERE " + in("", forth), true
		} else if g != "" && r.IntN(2) == 0 {
			return "DELETE " + in(g, forth) + " INSERT " + in(h, back) + " USING " + g + " WHERE " + in("", forth), true
		}
		return "DELETE " + in(g, forth) + " INSERT " + in(h, back) + " WHERE " + in(g, forth), true
	case kind < 19 && g != "":
		m.open(g)
		return "CREATE " + silent + ref(g), before == nil || silent != ""
	case kind < 21:
		verb, target := pick("CLEAR ", "DROP "), pick(ref(g), ref(g), ref(g), "NAMED", "ALL")
		for name := range m {
			if target == ref(name) || target == "ALL" || target == "NAMED" && name != "" {
				if clear(m[name]); verb == "DROP " && name != "" {
					delete(m, name)
				}
			}
		}
		return verb + silent + target, before != nil || silent != "" || target != ref(g)
	}
	verb := pick("ADD ", "COPY ", "MOVE ")
	if before != nil && g != h {
		if verb != "ADD " {
			clear(m[h])
		}
		maps.Copy(m.open(h), before)
		if verb == "MOVE " {
			delete(m, g)
			m.open("")
		}
	}
	return verb + silent + ref(g) + " TO " + ref(h), before != nil || silent != ""
}

// lines returns the triples and the graphs' names, as answer spells them.
func (m graphStore) lines() (quads, names []string) {
	for name, triples := range m {
		for t := range triples {
			quads = append(quads, fmt.Sprint([]string{name, t[0], t[1], t[2]}))
		}
		if name != "" {
			names = append(names, "["+name+"]")
		}
	}
	slices.Sort(quads)
	slices.Sort(names)
	return quads, names
}

func TestRandomUpdatesAgreeWithAModel(t *testing.T) {
	for seed, db := range []*trial.DB{memoryDB(t), memoryDB(t), memoryDB(t), openDB(t, t.TempDir())} {
		r, model, size := rand.New(rand.NewPCG(uint64(seed), 7)), graphStore{"": {}}, int64(0)
		for range 150 {
			next, succeeds := model.clone(), true
			var operations []string
			for range 1 + r.IntN(6) {
				text, ok := next.operation(r)
				operations, succeeds = append(operations, text), succeeds && ok
			}
			text := strings.Join(operations, " ;\n")
			report, err := db.Update(t.Context(), must(trial.ParseUpdate(text))(t))
			if succeeds != (err == nil) || err != nil && !errors.Is(err, trial.ErrInvalid) {
				t.Fatalf("seed %d: got %v for\n%s", seed, err, text)
			} else if succeeds {
				model = next
				for _, change := range report.Changes {
					size += change.Added - change.Removed
				}
			}
			quads, names := model.lines()
			got := strings.ReplaceAll(answer(t, db, everyQuad), "UNDEF", "") + answer(t, db, `SELECT ?g { GRAPH ?g {} }`)
			if want := strings.Join(quads, " ") + strings.Join(names, " "); got != want || size != int64(len(quads)) {
				t.Fatalf("seed %d: the reports add up to %d rows\ngot  %s\nwant %s\nafter\n%s", seed, size, got, want, text)
			}
		}
	}
}

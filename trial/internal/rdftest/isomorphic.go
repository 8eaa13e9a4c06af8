package rdftest

import (
	"hash/maphash"
	"maps"
	"slices"
	"strings"

	"example.com/trialdb/rdf"
)

// Isomorphic reports whether some one-to-one renaming of blank nodes makes a and
// b the same rows, in any order. Repeated rows count, as in a query's answer;
// pass graphs through [Distinct] first.
func Isomorphic(a, b [][]rdf.Term) bool {
	return len(a) == len(b) && match(maphash.MakeSeed(), a, b, colouring{}, colouring{})
}

// Distinct returns rows without repeats.
func Distinct(rows [][]rdf.Term) [][]rdf.Term {
	return slices.CompactFunc(sorted(rows), slices.Equal)
}

func sorted(rows [][]rdf.Term) [][]rdf.Term {
	return slices.SortedFunc(slices.Values(rows), func(x, y []rdf.Term) int {
		return slices.CompareFunc(x, y, func(s, t rdf.Term) int { return strings.Compare(s.Key(), t.Key()) })
	})
}

// colouring gives each blank node a hash of its surroundings. Only nodes of one
// colour can correspond.
type colouring map[rdf.Term]uint64

// refine recolours the nodes by the rows they are in, until no class splits.
func (c colouring) refine(seed maphash.Seed, rows [][]rdf.Term) colouring {
	mix := func(x, y uint64) uint64 { return maphash.Comparable(seed, [2]uint64{x, y}) }
	for classes := -1; ; {
		next := colouring{}
		for _, row := range rows {
			var hash uint64
			for _, t := range row {
				if t.Kind() == rdf.KindBlank {
					hash = mix(hash, c[t])
				} else {
					hash = mix(hash, maphash.String(seed, t.Key()))
				}
			}
			for column, t := range row {
				if t.Kind() == rdf.KindBlank {
					next[t] += mix(hash, uint64(column))
				}
			}
		}
		n := len(slices.Compact(next.colours()))
		if n <= classes {
			return next
		}
		c, classes = next, n
	}
}

func (c colouring) colours() []uint64 { return slices.Sorted(maps.Values(c)) }

// pinned returns c with one node set apart from its class.
func (c colouring) pinned(node rdf.Term) colouring {
	c = maps.Clone(c)
	c[node]++
	return c
}

// match searches for a renaming that respects the colours, and checks it row by row.
func match(seed maphash.Seed, a, b [][]rdf.Term, ofA, ofB colouring) bool {
	ofA, ofB = ofA.refine(seed, a), ofB.refine(seed, b)
	if !slices.Equal(ofA.colours(), ofB.colours()) {
		return false
	}
	classes := map[uint64][]rdf.Term{}
	for node, colour := range ofB {
		classes[colour] = append(classes[colour], node)
	}
	for node, colour := range ofA {
		if class := classes[colour]; len(class) > 1 {
			return slices.ContainsFunc(class, func(other rdf.Term) bool {
				return match(seed, a, b, ofA.pinned(node), ofB.pinned(other))
			})
		}
	}
	renamed := make([][]rdf.Term, len(a))
	for i, row := range a {
		for _, t := range row {
			if t.Kind() == rdf.KindBlank {
				t = classes[ofA[t]][0]
			}
			renamed[i] = append(renamed[i], t)
		}
	}
	return slices.EqualFunc(sorted(renamed), sorted(b), slices.Equal)
}

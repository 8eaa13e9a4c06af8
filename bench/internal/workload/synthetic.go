package workload

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"strconv"

	"example.com/trialdb/bench/internal/generate"
)

const rdfFile = "data.nt"

func (s Settings) generated(name string, write func(dir string, r *rand.Rand) error) Dataset {
	return Dataset{
		name:  fmt.Sprintf("%s-seed%d", name, s.Seed),
		write: func(dir string) error { return write(dir, generate.Source(s.Seed)) },
	}
}

func (s Settings) grid(nodes int) Dataset { return s.regular("grid", generate.Grid, nodes) }
func (s Settings) tree(nodes int) Dataset { return s.regular("tree", generate.Tree, nodes) }

func (s Settings) regular(name string, graph func(*rand.Rand, int) []generate.Edge, nodes int) Dataset {
	nodes = s.size(nodes)
	return s.generated(fmt.Sprintf("%s-%d", name, nodes), func(dir string, r *rand.Rand) error {
		return writeEdges(dir, graph(r, nodes))
	})
}

func (s Settings) random(nodes, edges int) Dataset {
	return s.drawn("random", generate.Random, nodes, edges)
}
func (s Settings) skewed(nodes, edges int) Dataset {
	return s.drawn("skewed", generate.Skewed, nodes, edges)
}

func (s Settings) drawn(name string, graph func(*rand.Rand, int, int) []generate.Edge, nodes, edges int) Dataset {
	nodes, edges = s.size(nodes), s.size(edges)
	return s.generated(fmt.Sprintf("%s-%d-%d", name, nodes, edges), func(dir string, r *rand.Rand) error {
		return writeEdges(dir, graph(r, nodes, edges))
	})
}

// labelled is a graph of a family as E. Its nodes are not scaled again.
func (s Settings) labelled(f family, nodes int) Dataset {
	return s.generated(fmt.Sprintf("labelled-%s-%d", f.name, nodes), func(dir string, r *rand.Rand) error {
		return writeTriples(dir, f.make(r, nodes))
	})
}

// chain is a chain of exactly the given length, both as edge and under one label as E.
func (s Settings) chain(nodes int) Dataset {
	return s.generated(fmt.Sprintf("chain-%d", nodes), func(dir string, r *rand.Rand) error {
		edges := generate.Chain(r, nodes)
		if err := writeEdges(dir, edges); err != nil {
			return err
		}
		return writeTriples(dir, underLabel(edges, int32(nodes)))
	})
}

func (s Settings) universities(departments int) Dataset {
	return s.generated(fmt.Sprintf("departments-%d", departments), func(dir string, _ *rand.Rand) error {
		return writeFile(dir, rdfFile, func(w *bufio.Writer) error { return generate.Universities(w, s.Seed, departments) })
	})
}

func underLabel(edges []generate.Edge, label int32) []generate.Triple {
	triples := make([]generate.Triple, len(edges))
	for i, e := range edges {
		triples[i] = generate.Triple{e[0], label, e[1]}
	}
	return triples
}

func writeEdges(dir string, edges []generate.Edge) error {
	return writeNumbers(dir, "edge", len(edges), func(i int) []int32 { return edges[i][:] })
}

func writeTriples(dir string, triples []generate.Triple) error {
	return writeNumbers(dir, "E", len(triples), func(i int) []int32 { return triples[i][:] })
}

func writeNumbers(dir, relation string, rows int, row func(int) []int32) error {
	return writeFile(dir, relation+".facts", func(w *bufio.Writer) error {
		var line []byte
		for i := range rows {
			line = line[:0]
			for _, n := range row(i) {
				line = append(strconv.AppendInt(line, int64(n), 10), '\t')
			}
			line[len(line)-1] = '\n'
			if _, err := w.Write(line); err != nil {
				return err
			}
		}
		return nil
	})
}

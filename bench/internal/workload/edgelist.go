package workload

import (
	"bufio"
	"compress/gzip"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"example.com/trialdb/bench/internal/generate"
)

// EdgeList returns a suite on the user's own graph: a file of (from, to) or (from, label, to)
// rows. Its terms are numbered, so that no engine's way of reading a cell changes the graph.
func EdgeList(path string) (Suite, error) {
	rows, err := readEdgeList(path)
	if err != nil {
		return Suite{}, err
	}
	suite := Suite{Name: "edges", About: "Queries on " + path + ". Files in, count out."}
	add := func(name string, data Dataset, query Query) {
		suite.Workloads = append(suite.Workloads, Workload{Name: name, Data: data, Query: query, Engines: everyEngine})
	}
	triples := Dataset{name: "own-triples", sources: []string{path}}
	if len(rows.triples) > 0 {
		triples.write = func(dir string) error { return writeTriples(dir, generate.SortTriples(rows.triples)) }
		for _, j := range joins {
			add(j.name, triples, j.query)
		}
		return suite, nil
	}
	edges := generate.SortEdges(rows.edges)
	triples.write = func(dir string) error { return writeTriples(dir, underLabel(edges, int32(len(rows.numbers)))) }
	pairs := Dataset{name: "own-edges", sources: []string{path}, write: func(dir string) error { return writeEdges(dir, edges) }}
	add(forwardJoin.name, triples, forwardJoin.query)
	add("closure", pairs, closure)
	add("same-generation", pairs, sameGeneration)
	add("one-way", pairs, oneWay)
	add("triangles", pairs, triangles)
	return suite, nil
}

// edgeList gathers the rows of a file. The first row fixes the delimiter and the columns.
type edgeList struct {
	delimiter rune // zero for runs of spaces
	columns   int
	numbers   map[string]int32
	edges     []generate.Edge
	triples   []generate.Triple
}

// maxLine bounds a line of an edge list, so that a file of another kind is refused quickly.
const maxLine = 1 << 20

func readEdgeList(path string) (*edgeList, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	var content io.Reader = file
	if strings.HasSuffix(path, ".gz") {
		if content, err = gzip.NewReader(file); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	list := &edgeList{numbers: map[string]int32{}}
	lines := bufio.NewScanner(content)
	lines.Buffer(nil, maxLine)
	for n := 1; lines.Scan(); n++ {
		if err := list.add(strings.TrimPrefix(lines.Text(), "\ufeff")); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", path, n, err)
		}
	}
	if err := lines.Err(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(list.numbers) == 0 {
		return nil, fmt.Errorf("%s holds no edges", path)
	}
	return list, nil
}

func (l *edgeList) add(line string) error {
	if strings.TrimSpace(line) == "" || line[0] == '#' || line[0] == '%' {
		return nil
	}
	first := l.columns == 0
	if first && strings.Contains(line, "\t") {
		l.delimiter = '\t'
	} else if first && strings.Contains(line, ",") {
		l.delimiter = ','
	}
	cells, err := l.split(line)
	if err != nil {
		return err
	}
	if first {
		if l.columns = len(cells); l.columns != 2 && l.columns != 3 {
			return fmt.Errorf("%d columns; an edge is (from, to) or (from, label, to)", l.columns)
		}
		if isHeader(cells) {
			return nil
		}
	}
	switch {
	case len(cells) != l.columns:
		return fmt.Errorf("%d columns, where the first row has %d", len(cells), l.columns)
	case l.columns == 2:
		l.edges = append(l.edges, generate.Edge{l.number(cells[0]), l.number(cells[1])})
	default:
		l.triples = append(l.triples, generate.Triple{l.number(cells[0]), l.number(cells[1]), l.number(cells[2])})
	}
	return nil
}

func (l *edgeList) split(line string) ([]string, error) {
	switch {
	case l.delimiter == 0:
		return strings.Fields(line), nil
	case l.delimiter == ',' && strings.Contains(line, `"`):
		cells, err := csv.NewReader(strings.NewReader(line)).Read()
		return cells, errors.Unwrap(err) // the cause, without the reader's own line number
	}
	return strings.Split(line, string(l.delimiter)), nil
}

func isHeader(cells []string) bool {
	return slices.Contains([]string{"from", "source", "src", "subject"}, strings.ToLower(cells[0]))
}

func (l *edgeList) number(term string) int32 {
	term = strings.TrimSpace(term)
	n, ok := l.numbers[term]
	if !ok {
		n = int32(len(l.numbers))
		l.numbers[term] = n
	}
	return n
}

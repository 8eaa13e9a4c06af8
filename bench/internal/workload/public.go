package workload

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// extract takes some columns of a file in the data folder as rows of a relation.
type extract struct {
	relation  string
	file      string
	delimiter rune
	columns   []int
	prefix    string // goes before the second cell, to keep labels apart from nodes
}

func (s Settings) gnutella() Dataset {
	return s.public("gnutella", extract{"edge", "p2p-gnutella04/data_39994.txt", '\t', []int{0, 1}, ""})
}

func (s Settings) airlines() Dataset {
	return s.public("airlines", extract{"E", "openflights/routes.dat", ',', []int{2, 0, 4}, "air_"})
}

func (s Settings) hmmer() Dataset {
	from := func(relation, file string) extract {
		return extract{relation, "hmmer-pointsto/" + file + ".facts", '\t', []int{0, 1}, ""}
	}
	return s.public("hmmer", from("assign", "DirectFlow"), from("load", "Load"), from("store", "Store"),
		from("alloc", "Global"), from("alloc", "HeapAlloc"), from("alloc", "StackAlloc"))
}

// public is a dataset of real data. A scale below 1 takes that share of each file from its start.
func (s Settings) public(name string, extracts ...extract) Dataset {
	share := min(s.Scale, 1)
	d := Dataset{name: fmt.Sprintf("%s-%g", name, share)}
	for _, e := range extracts {
		d.sources = append(d.sources, filepath.Join(s.DataDir, filepath.FromSlash(e.file)))
	}
	d.write = func(dir string) error {
		relations := map[string][]string{}
		for i, e := range extracts {
			lines, err := e.read(d.sources[i], share)
			if err != nil {
				return fmt.Errorf("%s: %w", d.sources[i], err)
			}
			relations[e.relation] = append(relations[e.relation], lines...)
		}
		for relation, lines := range relations {
			slices.Sort(lines)
			err := writeFile(dir, relation+".facts", func(w *bufio.Writer) error {
				_, err := w.WriteString(strings.Join(slices.Compact(lines), ""))
				return err
			})
			if err != nil {
				return err
			}
		}
		return nil
	}
	return d
}

func (e extract) read(path string, share float64) ([]string, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	reader := csv.NewReader(bytes.NewReader(content))
	reader.Comma = e.delimiter
	records, err := reader.ReadAll()
	if err != nil {
		return nil, err
	}
	var lines []string
	for _, record := range records[:int(math.Ceil(share*float64(len(records))))] {
		if need := slices.Max(e.columns) + 1; len(record) < need {
			return nil, fmt.Errorf("rows have %d columns, and %d are needed", len(record), need)
		}
		cells := make([]string, len(e.columns))
		for i, column := range e.columns {
			cells[i] = record[column]
		}
		cells[1] = e.prefix + cells[1]
		lines = append(lines, strings.Join(cells, "\t")+"\n")
	}
	return lines, nil
}

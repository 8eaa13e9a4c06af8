package workload

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// ErrNoData reports that a public data set is not in the data folder.
var ErrNoData = errors.New("no data")

// generation is part of the name of every kept input. It goes up when a generator's output
// changes, so that a work folder never serves stale files.
const generation = 1

// Dataset is a recipe for a folder of input files.
type Dataset struct {
	name    string   // tells apart all recipes with the same sources
	sources []string // files that write reads
	write   func(dir string) error
	folder  string // a folder to use as it is, in place of all the above
}

// Input is a dataset on disk.
type Input struct {
	Name   string // the same exactly when the content is
	Dir    string
	Tables []Table
	RDF    string // an N-Triples file, or empty
	// Integers is set when every cell of every table is one, so that SQL can use that type.
	Integers bool
}

// Table is a file of tab-separated rows.
type Table struct {
	Name    string
	Path    string
	Columns int
	Repeats bool // some row occurs twice
}

// Open returns the dataset's files, which it writes under root unless they are there already.
func (d Dataset) Open(root string) (Input, error) {
	if d.folder != "" {
		return inspect(d.folder, true)
	}
	name, err := d.identity()
	if err != nil {
		return Input{}, err
	}
	dir := filepath.Join(root, name)
	if _, err := os.Stat(dir); err != nil {
		if err := d.create(dir); err != nil {
			return Input{}, err
		}
	}
	return inspect(dir, false)
}

func (d Dataset) identity() (string, error) {
	state := fmt.Append(nil, generation)
	for _, path := range d.sources {
		info, err := os.Stat(path)
		if errors.Is(err, fs.ErrNotExist) {
			return "", fmt.Errorf("%w: %s is missing; -data names the folder of public data sets", ErrNoData, path)
		} else if err != nil {
			return "", err
		}
		state = fmt.Appendln(state, path, info.Size(), info.ModTime().UnixNano())
	}
	sum := sha256.Sum256(state)
	return fmt.Sprintf("%s-%x", d.name, sum[:4]), nil
}

// create writes beside dir and then renames, so that an interrupted run leaves no half input to reuse.
func (d Dataset) create(dir string) error {
	partial := dir + ".partial"
	if err := errors.Join(os.RemoveAll(partial), os.MkdirAll(partial, 0o750)); err != nil {
		return err
	}
	if err := d.write(partial); err != nil {
		return errors.Join(err, os.RemoveAll(partial))
	}
	return os.Rename(partial, dir)
}

func inspect(dir string, mayRepeat bool) (Input, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return Input{}, err
	}
	in := Input{Name: filepath.Base(dir), Dir: dir, Integers: true}
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		if name, ok := strings.CutSuffix(entry.Name(), ".facts"); ok {
			if err := in.addTable(Table{Name: name, Path: path}, mayRepeat); err != nil {
				return Input{}, err
			}
		} else if entry.Name() == rdfFile {
			in.RDF = path
		}
	}
	return in, nil
}

func (in *Input) addTable(t Table, mayRepeat bool) error {
	content, err := os.ReadFile(t.Path)
	if err != nil {
		return err
	}
	seen := map[string]bool{}
	for line := range strings.Lines(string(content)) {
		line = strings.TrimRight(line, "\r\n")
		t.Columns = 0
		for cell := range strings.SplitSeq(line, "\t") {
			t.Columns++
			in.Integers = in.Integers && isInteger(cell)
		}
		if mayRepeat {
			t.Repeats = t.Repeats || seen[line]
			seen[line] = true
		}
	}
	in.Tables = append(in.Tables, t)
	return nil
}

// isInteger reports whether cell is the one spelling of a 32-bit integer.
func isInteger(cell string) bool {
	n, err := strconv.ParseInt(cell, 10, 32)
	var digits [11]byte
	return err == nil && bytes.Equal(strconv.AppendInt(digits[:0], n, 10), []byte(cell))
}

// writeFile creates dir/name and has fill write it. The writer keeps its first error for the end.
func writeFile(dir, name string, fill func(w *bufio.Writer) error) error {
	file, err := os.Create(filepath.Join(dir, name))
	if err != nil {
		return err
	}
	w := bufio.NewWriterSize(file, 1<<20)
	return errors.Join(fill(w), w.Flush(), file.Close())
}

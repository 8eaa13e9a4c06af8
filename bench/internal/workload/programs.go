package workload

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Programs returns a suite of the folders dir/NAME that hold a program.dl and its *.facts.
// A program prints the size of Ans. The SQL engines run NAME/query.sql if there is one.
//
// A program with the rules of a core workload also gets that workload's SQL and other
// spellings, and its goals too when it has the same name.
func Programs(dir string) (Suite, error) {
	root, err := filepath.Abs(dir)
	if err != nil {
		return Suite{}, err
	}
	entries, err := os.ReadDir(root)
	if err != nil {
		return Suite{}, err
	}
	suite := Suite{Name: "programs", About: "Datalog programs with their own facts. Files in, count out."}
	for _, entry := range entries {
		folder := filepath.Join(root, entry.Name())
		if _, err := os.Stat(filepath.Join(folder, "program.dl")); err != nil {
			continue
		}
		w, err := readProgram(folder)
		if err != nil {
			return Suite{}, err
		}
		suite.Workloads = append(suite.Workloads, w)
	}
	if len(suite.Workloads) == 0 {
		return Suite{}, fmt.Errorf("%s holds no NAME/program.dl; name the folder above the programs' own", dir)
	}
	return suite, nil
}

func readProgram(folder string) (Workload, error) {
	text, err := os.ReadFile(filepath.Join(folder, "program.dl"))
	if err != nil {
		return Workload{}, err
	}
	w := Workload{
		Name: filepath.Base(folder), Data: Dataset{folder: folder}, Engines: everyEngine,
		Query: Query{Spellings: []Spelling{{Name: "Datalog"}}, NoSQL: "the folder has no query.sql"},
	}
	for _, known := range (Settings{Scale: 1}).core() {
		if bareRules(known.Query.Spellings[0].Text) == bareRules(string(text)) {
			w.Query = known.Query
			if known.Name == w.Name {
				w.Goals = known.Goals
			}
		}
	}
	own := Spelling{Name: w.Query.Spellings[0].Name, Text: string(text)}
	w.Query.Spellings = append([]Spelling{own}, w.Query.Spellings[1:]...)

	sql, err := os.ReadFile(filepath.Join(folder, "query.sql"))
	if err == nil {
		w.Query.SQL, w.Query.Indexes = string(sql), nil
	} else if !errors.Is(err, fs.ErrNotExist) {
		return Workload{}, err
	}
	return w, nil
}

// bareRules strips a program of its directives and white space.
func bareRules(text string) string {
	var bare strings.Builder
	for line := range strings.Lines(text) {
		if line = strings.Join(strings.Fields(line), ""); !strings.HasPrefix(line, ".") {
			bare.WriteString(line)
		}
	}
	return bare.String()
}

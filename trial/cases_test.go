package trial_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/trialdb/trial"
)

// A queryCase is one line of testdata/cases; testdata/README.md gives the form.
type queryCase struct {
	Name, Query, Error string
	Lang               trial.Language
	Tables             map[string][][]string
	Files              map[string]string
	Rows               [][]string
	Args               []string
}

func readCases(t *testing.T) (cases []queryCase) {
	t.Helper()
	paths := must(filepath.Glob("../testdata/cases/*.jsonl"))(t)
	for _, path := range paths {
		for line := range bytes.Lines(must(os.ReadFile(path))(t)) {
			var c queryCase
			if err := json.Unmarshal(line, &c); err != nil {
				t.Fatalf("%s: %v", path, err)
			}
			cases = append(cases, c)
		}
	}
	if len(cases) == 0 {
		t.Fatal("there are no cases")
	}
	return cases
}

func (c queryCase) inputs() (inputs []trial.Input) {
	for name, text := range c.Files {
		inputs = append(inputs, textInput(name, text))
	}
	for name, rows := range c.Tables {
		inputs = append(inputs, tableInput(name, rows))
	}
	return inputs
}

// ends returns the options for the case's --from, --to and --rdfs.
func (c queryCase) ends() (options []trial.QueryOption) {
	for i, arg := range c.Args {
		if end := map[string]func(string) trial.QueryOption{"--from": trial.From, "--to": trial.To}[arg]; end != nil {
			options = append(options, end(c.Args[i+1]))
		} else if arg == "--rdfs" {
			options = append(options, trial.RDFS())
		}
	}
	return options
}

func tableInput(name string, rows [][]string) trial.Input {
	var text strings.Builder
	for _, row := range rows {
		text.WriteString(strings.Join(row, "\t") + "\n")
	}
	return textInput(name+".tsv", text.String())
}

// check runs text, which is the case's query or one that should equal it.
func (c queryCase) check(t *testing.T, db *trial.DB, lang trial.Language, text string, options ...trial.QueryOption) {
	t.Helper()
	var out bytes.Buffer
	if text == c.Query {
		options = append(options, c.ends()...)
	}
	q, err := trial.Parse(lang, text)
	if err == nil {
		var rows *trial.Rows
		if rows, err = db.Query(t.Context(), q, options...); err == nil {
			err = rows.Write(&out, trial.CSV)
		}
	}
	if c.Error != "" {
		if !errors.Is(err, trial.ErrInvalid) || !strings.Contains(err.Error(), c.Error) {
			t.Errorf("got the error %v, want one that names %q", err, c.Error)
		}
		return
	}
	if err != nil {
		t.Fatalf("%v\nin:\n%s", err, text)
	}
	// A row of one unbound cell is an empty line, which the reader would pass over.
	cells := strings.NewReader(strings.ReplaceAll(out.String(), "\n\r", "\n\"\"\r"))
	records := must(csv.NewReader(cells).ReadAll())(t)
	got, want := records[1:], slices.Clone(c.Rows)
	// Rules have no repeated rows, so an explanation shows the columns that keep them apart.
	if shown := slices.Index(records[0], "hidden1"); shown >= 0 && text != c.Query {
		for i := range got {
			got[i] = got[i][:shown]
		}
	}
	slices.SortFunc(got, slices.Compare)
	slices.SortFunc(want, slices.Compare)
	if !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %v, want %v from:\n%s", got, want, text)
	}
}

func (c queryCase) checkEverySetting(t *testing.T, db *trial.DB) {
	t.Helper()
	for _, workers := range []int{1, 4} {
		c.check(t, db, c.Lang, c.Query, trial.Workers(workers))
		c.check(t, db, c.Lang, c.Query, trial.Workers(workers), trial.Plain())
	}
}

// refusesData reports whether a load failed as the case says it must. Any other failure ends the test.
func (c queryCase) refusesData(t *testing.T, err error) bool {
	t.Helper()
	if err != nil && (c.Error == "" || !errors.Is(err, trial.ErrInvalid) || !strings.Contains(err.Error(), c.Error)) {
		t.Fatal(err)
	}
	return err != nil
}

func TestCasesInMemory(t *testing.T) {
	for _, c := range readCases(t) {
		t.Run(c.Name, func(t *testing.T) {
			db := memoryDB(t)
			c.check(t, db, trial.Detect, c.Query, trial.Data(c.inputs()...))
			if _, err := db.Load(t.Context(), c.inputs()...); !c.refusesData(t, err) {
				c.checkEverySetting(t, db)
			}
		})
	}
}

// shape is equal for cases whose relations have the same names and widths.
func (c queryCase) shape() string {
	if len(c.Files) > 0 {
		return c.Name
	}
	widths := map[string]int{}
	for name, rows := range c.Tables {
		if len(rows) == 0 {
			return c.Name
		}
		widths[name] = len(rows[0])
	}
	return fmt.Sprint(widths)
}

// Opening a database costs far more than a case, so those of one shape share
// one. The first is loaded and reopened, and each later one replaces its rows.
func TestCasesFromAStore(t *testing.T) {
	shapes := map[string][]queryCase{}
	for _, c := range readCases(t) {
		shapes[c.shape()] = append(shapes[c.shape()], c)
	}
	for _, cases := range shapes {
		t.Run(cases[0].Name, func(t *testing.T) {
			dir := t.TempDir()
			db := must(trial.Open(dir))(t)
			_, err := db.Load(t.Context(), cases[0].inputs()...)
			if err := errors.Join(err, db.Close()); cases[0].refusesData(t, err) {
				return
			}
			db = openDB(t, dir)
			cases[0].checkEverySetting(t, db)
			for _, c := range cases[1:] {
				for name, rows := range c.Tables {
					goal := "?- next(" + strings.Join(strings.Split("abcdefgh"[:len(rows[0])], ""), ", ") + ")."
					must(query(t, db, goal, trial.Data(tableInput("next", rows))).Replace(name))(t)
				}
				c.checkEverySetting(t, db)
			}
		})
	}
}

func TestExplanationsRunToTheSameAnswer(t *testing.T) {
	for _, c := range readCases(t) {
		if c.Error != "" {
			continue
		}
		t.Run(c.Name, func(t *testing.T) {
			db := memoryDB(t, c.inputs()...)
			explanation := must(db.Explain(t.Context(), must(trial.Parse(c.Lang, c.Query))(t), c.ends()...))(t)
			c.check(t, db, trial.Detect, explanation.String())
			c.check(t, db, trial.Detect, explanation.Rewritten, trial.Plain())
		})
	}
}

package shell

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/trialdb/trial"
)

// The lexer must agree with the five parsers on where strings, comments and clauses end.
func TestEveryRecordedQueryIsSplitAsItsParserReadsIt(t *testing.T) {
	files, _ := filepath.Glob("../../../../testdata/cases/*.jsonl")
	checked := 0
	for _, file := range files {
		data, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for record := range strings.Lines(string(data)) {
			var c struct {
				Lang  trial.Language
				Query string
			}
			if err := json.Unmarshal([]byte(record), &c); err != nil {
				t.Fatal(err)
			}
			if _, err := trial.Parse(c.Lang, c.Query); err != nil {
				continue
			}
			text, queries := c.Query, 0
			if c.Lang != trial.Datalog {
				text += "\n;"
			}
			for _, e := range split(text) {
				if e.kind != kindQuery && e.kind != kindRule {
					continue
				} else if _, err := trial.Parse(c.Lang, e.text.String()); err != nil && !strings.HasPrefix(e.shape, ".") {
					t.Errorf("%q is cut at %q: %v", c.Query, e.text, err)
				} else if e.kind == kindQuery {
					queries++
				}
			}
			if checked++; lacks(text) != "" || queries > 1 || queries == 0 && c.Lang != trial.Datalog {
				t.Errorf("%q has %d queries, and lacks %q", c.Query, queries, lacks(text))
			}
		}
	}
	if checked < 100 {
		t.Errorf("only %d cases were read", checked)
	}
}

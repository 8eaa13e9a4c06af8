package trial_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/trialdb/trial"
)

const lubmDir = "../../shared/data/lubm1"

// lubm loads one university with its ontology. The data spells the ~ of the namespace as %7E.
func lubm(t *testing.T) *trial.DB {
	t.Helper()
	paths := must(filepath.Glob(lubmDir + "/*.owl"))(t)
	if len(paths) == 0 && os.Getenv("CI") == "true" {
		t.Fatal(lubmDir + " is missing")
	} else if len(paths) == 0 {
		t.Skip("this test needs " + lubmDir)
	}
	inputs := []trial.Input{trial.File(lubmDir + "/univ-bench.ttl"), textInput("prefix.ttl", "@prefix ub: <http://www.lehigh.edu/~zhp2/2004/0401/univ-bench.owl#> .")}
	for _, path := range paths {
		text := bytes.ReplaceAll(must(os.ReadFile(path))(t), []byte("%7Ezhp2"), []byte("~zhp2"))
		inputs = append(inputs, trial.Reader(must(filepath.Abs(path))(t), bytes.NewReader(text), trial.InputBase("http://example.org/lubm")))
	}
	return memoryDB(t, inputs...)
}

func TestLUBMHasItsReferenceAnswers(t *testing.T) {
	db, ontology := lubm(t), rulesOf(t, string(must(os.ReadFile("../testdata/lubm/ontology.dl"))(t)))
	queries := strings.Split(strings.TrimSpace(string(must(os.ReadFile("../testdata/lubm/queries.txt"))(t))), "\n")
	if len(queries) != 14 {
		t.Fatalf("there are %d queries", len(queries))
	}
	for i, text := range queries {
		t.Run(fmt.Sprint("query ", i+1), func(t *testing.T) {
			var want queryCase
			reference := must(os.ReadFile(fmt.Sprintf("%s/answers/answers_query%d.csv", lubmDir, i+1)))(t)
			for _, line := range strings.Split(strings.TrimSpace(string(reference)), "\n")[1:] {
				want.Rows = append(want.Rows, strings.Split(strings.TrimSpace(line), ","))
			}
			want.check(t, db, trial.SPARQL, text, trial.RDFS(), ontology)
			// RDFS alone finds the 34 professors and the 719 persons of the first department.
			if size, ok := map[int]int{4: 34, 5: 719}[i+1]; ok {
				if want.check(t, db, trial.SPARQL, text, trial.RDFS()); len(want.Rows) != size {
					t.Errorf("the reference has %d rows, not %d", len(want.Rows), size)
				}
			}
		})
	}
}

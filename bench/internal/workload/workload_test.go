package workload

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

// folder writes files, named with slashes, into a new folder.
func folder(t *testing.T, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, content := range files {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o750), os.WriteFile(path, []byte(content), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

// firstTable opens a dataset and returns the text of its first table.
func firstTable(t *testing.T, d Dataset, root string) string {
	t.Helper()
	in, err := d.Open(root)
	if err != nil {
		t.Fatal(err)
	}
	content, err := os.ReadFile(in.Tables[0].Path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func TestProgramDeclaresItsRelations(t *testing.T) {
	const want = `.decl Ans(c0: symbol)
.decl edge(c0: symbol, c1: symbol)
.input edge
.printsize Ans
Ans(x) :- edge(x, _), !edge(_, x).
`
	if got := program("", "Ans(x) :- edge(x, _), !edge(_, x).").Text; got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestNamesAreDistinctAndGoalsLookBack(t *testing.T) {
	for _, s := range Suites(Settings{Scale: 1, Large: true}) {
		seen := map[string]bool{}
		for _, w := range s.Workloads {
			for _, g := range w.Goals {
				if g.Bound == 0 || g.Measure == Growth && !seen[g.Against] {
					t.Errorf("%s has the goal %+v", w.Name, g)
				}
			}
			if seen[w.Name] {
				t.Errorf("%s has two of %s", s.Name, w.Name)
			}
			seen[w.Name] = true
		}
	}
}

func TestNoBoundAppliesAtAnotherScale(t *testing.T) {
	for _, s := range Suites(Settings{Scale: 0.5, Large: true}) {
		for _, w := range s.Workloads {
			for _, g := range w.Goals {
				if g.Bound != 0 {
					t.Errorf("%s has the goal %+v", w.Name, g)
				}
			}
		}
	}
}

func TestInputsAreReusedOnlyForTheSameRecipe(t *testing.T) {
	root := t.TempDir()
	d := Settings{Seed: 1, Scale: 1}.tree(50)
	first := firstTable(t, d, root)
	d.write = func(string) error { return errors.New("written again") }
	if firstTable(t, d, root) != first {
		t.Error("the kept input changed")
	}
	for _, other := range []Settings{{Seed: 2, Scale: 1}, {Seed: 1, Scale: 2}} {
		if firstTable(t, other.tree(50), root) == first {
			t.Errorf("%+v got the input of other settings", other)
		}
	}
}

func TestPublicData(t *testing.T) {
	s := Settings{Scale: 1, DataDir: folder(t, map[string]string{
		"openflights/routes.dat": "ZZ,1,OSL,2,BER,3\r\nAA,1,LHR,2,JFK,3\r\nAA,4,LHR,5,JFK,6\r\n",
	})}
	if got := firstTable(t, s.airlines(), t.TempDir()); got != "LHR\tair_AA\tJFK\nOSL\tair_ZZ\tBER\n" {
		t.Errorf("got %q", got)
	}
	if _, err := s.gnutella().Open(t.TempDir()); !errors.Is(err, ErrNoData) {
		t.Errorf("without its file: %v", err)
	}
}

func TestEdgeList(t *testing.T) {
	for _, c := range []struct{ text, triples, failure string }{
		{text: "# comment\na b\nb  c\n\na b\n", triples: "0\t3\t1\n1\t3\t2\n"},
		{text: "\ufeffSource,Target\r\n\"a, b\",c\r\nc,\"a, b\"\r\n", triples: "0\t2\t1\n1\t2\t0\n"},
		{text: "St. Andrews\tbus\tLeeds\nbus\tpart_of\tLeeds\n", triples: "0\t1\t2\n1\t3\t2\n"},
		{text: "a b\na b c\n", failure: "edges.txt:2: 3 columns, where the first row has 2"},
		{text: "a b c d\n", failure: "edges.txt:1: 4 columns"},
		{text: "a,b\n\"c,d\n", failure: "edges.txt:2: extraneous or missing"},
		{text: "from,to\n", failure: "holds no edges"},
	} {
		s, err := EdgeList(filepath.Join(folder(t, map[string]string{"edges.txt": c.text}), "edges.txt"))
		if err != nil || c.failure != "" {
			if err == nil || c.failure == "" || !strings.Contains(err.Error(), c.failure) {
				t.Errorf("%q: got error %v, want %q", c.text, err, c.failure)
			}
		} else if got := firstTable(t, s.Workloads[0].Data, t.TempDir()); got != c.triples {
			t.Errorf("%q: got %q, want %q", c.text, got, c.triples)
		}
	}
}

func TestProgramsFindTheirSQL(t *testing.T) {
	dir := folder(t, map[string]string{
		"closure-tree/program.dl": ".input edge\n" + leftLinear("Ans"),
		"closure-tree/edge.facts": "1\t2\n007\t1\n1\t2\n",
		"mine/program.dl":         "Ans(x) :- edge(x, x).",
		"mine/query.sql":          "SELECT 1",
		"other/program.dl":        "Ans(x) :- edge(x, _).",
		"notes.txt":               "",
	})
	s, err := Programs(dir)
	if err != nil {
		t.Fatal(err)
	}
	var sql []string
	for _, w := range s.Workloads {
		sql = append(sql, w.Query.SQL)
	}
	if want := []string{closure.SQL, "SELECT 1", ""}; !reflect.DeepEqual(sql, want) {
		t.Errorf("got %q", sql)
	}
	in, err := s.Workloads[0].Data.Open("")
	if err != nil || in.Integers || in.Tables[0].Columns != 2 || !in.Tables[0].Repeats {
		t.Errorf("got %+v, %v", in, err)
	}
	if _, err := Programs(filepath.Join(dir, "mine")); err == nil {
		t.Error("a folder with no programs under it is accepted")
	}
}

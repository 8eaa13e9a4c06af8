package trial_test

import (
	"database/sql"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	_ "modernc.org/sqlite"

	"example.com/trialdb/trial"
)

func TestInfoListsAllThatAQueryWithItsOptionsCanRead(t *testing.T) {
	table := func(name, rows string) trial.Input { return trial.Reader(name+".facts", strings.NewReader(rows)) }
	db := memoryDB(t, table("E", "a\tb\tc\n"), table("road", "a\tb\n"))
	shop := must(sql.Open("sqlite", filepath.Join(t.TempDir(), "shop.db")))(t)
	defer shop.Close() //nolint:errcheck // the test is over
	must(shop.ExecContext(t.Context(), "CREATE TABLE orders (id INTEGER, item TEXT)"))(t)
	rules := must(trial.Parse(trial.Datalog, `PREFIX ex: <urn:x:>
		road(x, y) :- orders(x, y).
		town(x) :- (road(x, _); extra(x)), (road(_, x); extra(x)).`))(t)

	info := must(db.Info(t.Context(), trial.Data(table("extra", "1\n2\n")), trial.Attach(trial.Attachment{DB: shop}),
		trial.Rules(rules), trial.RDFS(), trial.Fragment("rpq"), trial.From("a")))(t)
	want := []trial.Relation{
		{Name: "E", Columns: 3, Rows: 1, Derived: true},
		{Name: "extra", Columns: 1, Rows: 2},
		{Name: "orders", Columns: 2, Attached: true},
		{Name: "road", Columns: 2, Rows: 1, Derived: true},
		{Name: "town", Columns: 1, Derived: true},
	}
	if !slices.Equal(info.Relations, want) || info.Prefixes["ex"] != "urn:x:" {
		t.Errorf("got %+v", info)
	}
	want = []trial.Relation{{Name: "E", Columns: 3, Rows: 1}, {Name: "road", Columns: 2, Rows: 1}}
	if info = must(db.Info(t.Context(), trial.Plain()))(t); !slices.Equal(info.Relations, want) || len(info.Prefixes) > 0 {
		t.Errorf("the options left a mark: %+v", info)
	}
}

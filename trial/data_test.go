package trial_test

import (
	"os"
	"path/filepath"
	"testing"

	"example.com/trialdb/trial"
)

// sharedData returns the path of a public data set that is kept beside the repository.
func sharedData(t *testing.T, name string) string {
	t.Helper()
	path := filepath.Join("..", "..", "shared", "data", name)
	if _, err := os.Stat(path); err != nil && os.Getenv("CI") == "true" {
		t.Fatal(err)
	} else if err != nil {
		t.Skipf("this test needs ../shared/data/%s beside the repository", name)
	}
	return path
}

func expectCount(t *testing.T, db *trial.DB, text string, want int64, options ...trial.QueryOption) {
	t.Helper()
	if got := must(query(t, db, text, options...).Count())(t); got != want {
		t.Errorf("got %d rows, want %d from %s", got, want, text)
	}
}

func TestAirportsThatOneAirlineConnects(t *testing.T) {
	db := openDB(t, t.TempDir())
	must(db.Load(t.Context(), trial.File(sharedData(t, "openflights/routes.dat"), trial.As("E"), trial.Columns(3, 1, 5))))(t)
	const rules = "Ans(x, c, y) :- E(x, c, y). Ans(x, c, z) :- Ans(x, c, y), E(y, c, z)."
	expectCount(t, db, "(E join[1,2,3'; 3=1', 2=2'])*", 2224801)
	expectCount(t, db, rules, 2224801)
	if !testing.Short() {
		expectCount(t, db, rules, 2224801, trial.Plain())
	}
}

func TestSubclassesInSchemaOrg(t *testing.T) {
	db := openDB(t, t.TempDir())
	must(db.Load(t.Context(), trial.File(sharedData(t, "schemaorg/schemaorg-current-https.ttl"))))(t)
	expectCount(t, db, "E", 17949)
	expectCount(t, db, "sub(x, y) :- rdfs:subClassOf(x, y). sub(x, z) :- sub(x, y), sub(y, z).", 3121)
}

func TestClosureOfGnutella(t *testing.T) {
	db := memoryDB(t, trial.File(sharedData(t, "p2p-gnutella04/data_39994.txt"), trial.As("edge")))
	expectCount(t, db, closure, 47059527)
}

func TestPointsToAnalysisOfHmmer(t *testing.T) {
	db := memoryDB(t)
	for file, relation := range map[string]string{
		"Global": "alloc", "HeapAlloc": "alloc", "StackAlloc": "alloc", "DirectFlow": "assign", "Load": "load", "Store": "store",
	} {
		must(db.Load(t.Context(), trial.File(sharedData(t, "hmmer-pointsto/"+file+".facts"), trial.As(relation))))(t)
	}
	expectCount(t, db, `
		Ans(v, o) :- alloc(v, o).
		Ans(v, o) :- assign(w, v), Ans(w, o).
		Ans(v, o) :- load(v, a), Ans(a, m), heap(m, o).
		heap(m, o) :- store(v, a), Ans(a, m), Ans(v, o).`, 110129)
}

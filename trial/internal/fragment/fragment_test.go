package fragment

import (
	"strings"
	"testing"
)

func TestEachNameFindsItsFragment(t *testing.T) {
	names := map[string]Fragment{
		"TriAL^=": TriALEq, "trialeq": TriALEq, " TRIAL ": TriAL, "reachTA": ReachTA, "reachta_eq": ReachTA, "TriAL^*": TriALStar, "trialstar": TriALStar,
		"TripleDatalog¬": NonRecursive, "nonrecursive-tripledatalog": NonRecursive, "Non-recursive TripleDatalog": NonRecursive,
		"ReachTripleDatalog": Reach, "ReachTripleDatalog-not": Reach, "ReachTripleDatalog!": Reach, "reach-triple-datalog-neg": Reach,
		"stratified-datalog": Stratified, "datalog": Stratified,
		"NRPQ": NRE, "nre⁻": Difference, "nre-": Difference, "nre-with-difference": Difference,
		"nre¬": Complement, "nre-not": Complement, "NRE, with complement": Complement, "GXPath(∼)": GXPath,
	}
	for _, f := range All() {
		names[string(f)], names[strings.ToUpper(string(f))], names[facts[f].ascii] = f, f, f
	}
	for name, want := range names {
		if got, err := Find(name); got != want {
			t.Errorf("%q is %q, want %q: %v", name, got, want, err)
		}
	}
}

func TestAnUnknownNameListsAll(t *testing.T) {
	for _, name := range []string{"", "-", "tria", "trial**", "crpq"} {
		_, err := Find(name)
		for _, f := range All() {
			if err == nil || !strings.Contains(err.Error(), string(f)) || !strings.Contains(err.Error(), facts[f].ascii) {
				t.Fatalf("%q: the error %v lacks %s", name, err, f)
			}
		}
	}
}

package main

import (
	"strings"
	"testing"
)

// A run fails by itself if trial and SQL count differently.
func TestEveryQueryAgreesWithSQL(t *testing.T) {
	var out strings.Builder
	if err := run(t.Context(), config{orders: 30_000, runs: 1, seed: 1, work: t.TempDir()}, &out); err != nil {
		t.Fatal(err)
	}
	if got := out.String(); strings.Count(got, " ms | ") != 3*len(queries) || strings.Contains(got, "day | 0 |") {
		t.Error(got)
	}
}

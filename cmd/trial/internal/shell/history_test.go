package shell

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestHistoryKeepsLinesAndNoPasswords(t *testing.T) {
	h := history{path: filepath.Join(t.TempDir(), "state", "history")}
	safe := []string{"E # a\n\tminus E;", `ASK { <http://a:80/> ?p "x"@en };`}
	for _, text := range append([]string{`\load --attach postgres://u:secret@h/d t`, `\load --attach mysql://h/d?password=secret t`, safe[0]}, safe...) {
		if err := h.add(text); err != nil {
			t.Fatal(err)
		}
	}
	later := history{path: h.path}
	if err := later.load(); err != nil || !slices.Equal(later.entries, safe) {
		t.Errorf("got %q, %v", later.entries, err)
	}
}

func TestALongHistoryLosesItsOldest(t *testing.T) {
	var text strings.Builder
	for i := range 3 * historyKept {
		text.WriteString(strconv.Quote(strconv.Itoa(i)) + "\n")
	}
	h := history{path: filepath.Join(t.TempDir(), "history")}
	if err := os.WriteFile(h.path, []byte(text.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	if err := h.load(); err != nil || len(h.entries) != historyKept || h.entries[0] != strconv.Itoa(2*historyKept) {
		t.Fatalf("got %d entries, %v", len(h.entries), err)
	}
	if data, err := os.ReadFile(h.path); err != nil || strings.Count(string(data), "\n") != historyKept {
		t.Errorf("the file is not cut: %v", err)
	}
}

func TestADamagedHistoryLosesOnlyItsDamage(t *testing.T) {
	h := history{path: filepath.Join(t.TempDir(), "history")}
	if err := os.WriteFile(h.path, []byte("\"a;\"\n\x00\xff\n\"cut sho"), 0o600); err != nil {
		t.Fatal(err)
	}
	if err := h.add("b;"); err != nil {
		t.Fatal(err)
	}
	later := history{path: h.path}
	if err := later.load(); err != nil || !slices.Equal(later.entries, []string{"a;", "b;"}) {
		t.Errorf("got %q, %v", later.entries, err)
	}
}

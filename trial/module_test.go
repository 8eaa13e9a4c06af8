package trial_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// TestAnotherModuleUsesAClone follows the manual's first program, in a module of its
// own beside a clone of the latest commit.
func TestAnotherModuleUsesAClone(t *testing.T) {
	root := t.TempDir()
	clone, module := filepath.Join(root, "trial"), filepath.Join(root, "routes")
	if out, err := exec.Command("git", "clone", "--quiet", "..", clone).CombinedOutput(); err != nil {
		if os.Getenv("CI") == "true" {
			t.Fatalf("git clone: %v\n%s", err, out)
		}
		t.Skipf("needs git, and the repository's history: %v", err)
	}
	page := strings.ReplaceAll(string(must(os.ReadFile("../docs/library.md"))(t)), "\r\n", "\n")
	blocks := regexp.MustCompile("(?s)```go main.go\n(.*?)```.*?```sh norun\n(.*?)```").FindStringSubmatch(page)
	if blocks == nil {
		t.Fatal("the manual has no first program")
	}
	if err := os.Mkdir(module, 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(module, "main.go"), []byte(blocks[1]), 0o600); err != nil {
		t.Fatal(err)
	}
	run := func(line string) string {
		args := strings.Fields(line)
		cmd := exec.Command(args[0], args[1:]...)
		cmd.Dir, cmd.Env = module, append(os.Environ(), "GOWORK=off")
		out, err := cmd.CombinedOutput()
		if err != nil && strings.HasPrefix(line, "go mod tidy") && os.Getenv("CI") != "true" {
			t.Skipf("needs to download modules: %v\n%s", err, out)
		} else if err != nil {
			t.Fatalf("%s: %v\n%s", line, err, out)
		}
		return string(out)
	}
	var printed string
	for line := range strings.Lines(blocks[2]) {
		printed = run(line)
	}
	if got := slices.Sorted(strings.FieldsSeq(printed)); !slices.Equal(got, []string{"Bath", "Cork"}) {
		t.Errorf("the program printed %q", printed)
	}
	if linked := regexp.MustCompile(`cobra|liner|pgx|mysql|sqlite`).FindString(run("go list -deps .")); linked != "" {
		t.Errorf("the library links %s, which only the command needs", linked)
	}
}

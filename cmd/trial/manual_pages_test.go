package main

import (
	"io/fs"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const repository = "../.."

// markdown is a page, named by its path in the repository.
type markdown struct{ name, text string }

var fencedBlock = regexp.MustCompile("(?ms)^```(\\w*) ?(\\S*)\n(.*?)^```")

func readMarkdown(t *testing.T, patterns ...string) (pages []markdown) {
	t.Helper()
	root := os.DirFS(repository)
	for _, pattern := range patterns {
		names, err := fs.Glob(root, pattern)
		if err != nil || len(names) == 0 {
			t.Fatalf("%s matches no file: %v", pattern, err)
		}
		for _, name := range names {
			text, err := fs.ReadFile(root, name)
			if err != nil {
				t.Fatal(err)
			}
			pages = append(pages, markdown{name, strings.ReplaceAll(string(text), "\r\n", "\n")})
		}
	}
	return pages
}

func manualPages(t *testing.T) []markdown { return readMarkdown(t, "README.md", "docs/*.md") }

func TestTheManualNamesEveryCommandAndFlag(t *testing.T) {
	var manual string
	for _, page := range manualPages(t) {
		manual += page.text
	}
	named := map[string]bool{}
	for _, flag := range regexp.MustCompile(`\B--?[a-zA-Z][a-z-]*`).FindAllString(manual, -1) {
		named[flag] = true
	}
	var visit func(*cobra.Command)
	visit = func(cmd *cobra.Command) {
		if !strings.Contains(manual, cmd.CommandPath()) {
			t.Errorf("the manual does not name %s", cmd.CommandPath())
		}
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			if !flag.Hidden && (!named["--"+flag.Name] || flag.Shorthand != "" && !named["-"+flag.Shorthand]) {
				t.Errorf("the manual does not name --%s of %s in each of its spellings", flag.Name, cmd.CommandPath())
			}
		})
		for _, sub := range cmd.Commands() {
			if !sub.Hidden {
				visit(sub)
			}
		}
	}
	visit(rootCommand())
}

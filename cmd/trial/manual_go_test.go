package main

import (
	"errors"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// aroundSnippet has the imports and variables that the manual's Go takes for granted.
const aroundSnippet = `package snippet

import ("context"; "database/sql"; "errors"; "fmt"; "os"; "time"; "example.com/trialdb/rdf"; "example.com/trialdb/trial")

var (ctx context.Context; db *trial.DB; q *trial.Query; row []rdf.Term; pool *sql.DB; err error)

func _() error {
`

func TestTheGoInTheManualHasTheLibrarysNamesAndTypes(t *testing.T) {
	listing, err := exec.Command("go", "list", "-export", "-deps", "-f", "{{.ImportPath}}={{.Export}}", "example.com/trialdb/trial", "log").Output()
	if err != nil {
		t.Fatal(err)
	}
	exports := map[string]string{}
	for line := range strings.Lines(string(listing)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), "=")
		exports[path] = file
	}
	files := token.NewFileSet()
	imports := importer.ForCompiler(files, "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	for _, page := range manualPages(t) {
		for _, block := range fencedBlock.FindAllStringSubmatch(page.text, -1) {
			source := block[3]
			if block[1] != "go" {
				continue
			} else if !strings.HasPrefix(source, "package ") {
				source = aroundSnippet + source + "return nil\n}"
			}
			file, err := parser.ParseFile(files, page.name, source, 0)
			if err != nil {
				t.Fatalf("%v in:\n%s", err, block[3])
			}
			config := types.Config{Importer: imports, Error: func(err error) {
				// A snippet may leave a variable or an import unused.
				if e, _ := errors.AsType[types.Error](err); !strings.Contains(e.Msg, "and not used") {
					t.Errorf("%s: %s in:\n%s", page.name, e.Msg, block[3])
				}
			}}
			_, _ = config.Check("snippet", files, []*ast.File{file}, nil) // Error gets them all
		}
	}
}

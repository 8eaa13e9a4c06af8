package trial_test

import (
	"flag"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
)

var recordAPI = flag.Bool("record-api", false, "add new exported names to testdata/api.txt")

// TestExportedNamesAreThoseListed keeps each name that a program can import, and lets no
// new one in by accident. A line of a released list is never removed.
func TestExportedNamesAreThoseListed(t *testing.T) {
	const list = "../testdata/api.txt"
	var listed []string
	for line := range strings.Lines(string(must(os.ReadFile(list))(t))) {
		listed = append(listed, strings.TrimSpace(line))
	}
	exported := exportedNames(t, os.DirFS(".."))
	for _, name := range listed {
		if !slices.Contains(exported, name) {
			t.Errorf("gone or changed, which breaks the programs that use it: %s", name)
		}
	}
	if *recordAPI && !t.Failed() {
		if err := os.WriteFile(list, []byte(strings.Join(exported, "\n")+"\n"), 0o600); err != nil {
			t.Fatal(err)
		}
		return
	}
	for _, name := range exported {
		if !slices.Contains(listed, name) {
			t.Errorf("new, so hide it or promise it with -record-api: %s", name)
		}
	}
}

func exportedNames(t *testing.T, module fs.FS) (names []string) {
	err := fs.WalkDir(module, ".", func(name string, entry fs.DirEntry, err error) error {
		switch base := path.Base(name); {
		case err != nil:
			return err
		case entry.IsDir() && (base == "internal" || base == "testdata" || base != "." && base[0] == '.'):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		file := must(parser.ParseFile(token.NewFileSet(), name, must(fs.ReadFile(module, name))(t), parser.SkipObjectResolution))(t)
		if file.Name.Name != "main" && ast.FileExports(file) {
			for _, declared := range declarations(file) {
				names = append(names, path.Dir(name)+": "+declared)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// declarations has a line for each name in a file that holds only its exports.
func declarations(file *ast.File) (lines []string) {
	ast.Inspect(file, func(node ast.Node) bool {
		switch d := node.(type) {
		case *ast.FuncDecl:
			if d.Recv == nil {
				lines = append(lines, d.Name.Name+" "+spellType(d.Type))
			} else if receiver := spellType(d.Recv.List[0].Type); ast.IsExported(strings.TrimPrefix(receiver, "*")) {
				lines = append(lines, strings.TrimPrefix(receiver, "*")+"."+d.Name.Name+" "+spellType(d.Type))
			}
		case *ast.ValueSpec:
			for _, name := range d.Names {
				lines = append(lines, name.Name)
			}
		case *ast.TypeSpec:
			lines = append(lines, typeAndMembers(d)...)
		default:
			return true
		}
		return false
	})
	return lines
}

func typeAndMembers(d *ast.TypeSpec) []string {
	lines := []string{d.Name.Name + " " + spellType(d.Type)}
	if s, ok := d.Type.(*ast.StructType); ok {
		lines[0] = d.Name.Name + " struct"
		for _, field := range s.Fields.List {
			for _, name := range field.Names {
				lines = append(lines, d.Name.Name+"."+name.Name+" "+spellType(field.Type))
			}
			if field.Names == nil {
				lines = append(lines, d.Name.Name+" embeds "+spellType(field.Type))
			}
		}
	}
	return lines
}

// spellType leaves out the names of parameters, which no caller depends on.
func spellType(e ast.Expr) string {
	ast.Inspect(e, func(node ast.Node) bool {
		if f, ok := node.(*ast.FuncType); ok {
			f.Params, f.Results = unnamed(f.Params), unnamed(f.Results)
		}
		return true
	})
	return types.ExprString(e)
}

func unnamed(fields *ast.FieldList) *ast.FieldList {
	if fields == nil {
		return nil
	}
	bare := new(ast.FieldList)
	for _, field := range fields.List {
		bare.List = append(bare.List, slices.Repeat([]*ast.Field{{Type: field.Type}}, max(len(field.Names), 1))...)
	}
	return bare
}

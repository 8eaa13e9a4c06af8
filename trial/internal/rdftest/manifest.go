// Package rdftest helps to test code that reads or answers in RDF: it reads the
// manifests of the W3C's test suites, and compares rows up to the naming of
// their blank nodes.
package rdftest

import (
	"bytes"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/read"
)

// MF is the namespace of the manifest vocabulary.
const MF = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#"

// Shared returns a path in the folder "shared" that lies beside the module. If
// the path is missing the test is skipped, or fails when CI is "true".
func Shared(t testing.TB, path string) string {
	t.Helper()
	root, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for ; root != filepath.Dir(root); root = filepath.Dir(root) {
		if _, err := os.Stat(filepath.Join(root, "go.mod")); err == nil {
			break
		}
	}
	full := filepath.Join(root, "..", "shared", path)
	if _, err := os.Stat(full); err != nil {
		if os.Getenv("CI") == "true" {
			t.Fatal(err)
		}
		t.Skipf("needs ../shared/%s beside the repository", path)
	}
	return full
}

// Rows reads a whole file.
func Rows(t testing.TB, path string, options read.Options) ([][]rdf.Term, error) {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return Parse(t, data, path, options)
}

// Parse reads the content of a file that has the given name.
func Parse(t testing.TB, data []byte, name string, options read.Options) (rows [][]rdf.Term, err error) {
	_, err = read.File(t.Context(), bytes.NewReader(data), name, options, func(b *rdf.Batch) error {
		terms, start := make([]rdf.Term, len(b.Ends)), uint32(0)
		for i, end := range b.Ends {
			terms[i], start = rdf.FromKey(string(b.Keys[start:end])), end
		}
		rows = slices.AppendSeq(rows, slices.Chunk(terms, b.Arity))
		return nil
	})
	return rows, err
}

// Node is a term in a manifest, from which its properties can be followed. A
// missing property gives a Node whose term is unbound.
type Node struct {
	rdf.Term
	manifest *manifest
}

type manifest struct {
	objects map[[2]rdf.Term][]rdf.Term
	base    string // where the suite's files are assumed to be published
	folder  string // the URL of where they are
}

// Entries returns the tests of a manifest, and of those it includes, in order.
func Entries(t testing.TB, path string) []Node {
	t.Helper()
	rows, err := Rows(t, path, read.Options{})
	if err != nil {
		t.Fatal(err)
	}
	m := &manifest{objects: map[[2]rdf.Term][]rdf.Term{}}
	var root Node
	for _, row := range rows {
		at := [2]rdf.Term(row)
		m.objects[at] = append(m.objects[at], row[2])
		if row[1] == rdf.IRI(rdf.RDF+"type") && row[2] == rdf.IRI(MF+"Manifest") {
			root = Node{row[0], m}
		}
	}
	if root.manifest == nil {
		t.Fatalf("%s holds no manifest", path)
	}
	m.base = root.Get(MF + "assumedTestBase").Value()
	m.folder = root.Value()[:strings.LastIndexByte(root.Value(), '/')+1]
	entries := root.Get(MF + "entries").List()
	for _, included := range root.Get(MF + "include").List() {
		entries = append(entries, Entries(t, included.Path())...)
	}
	return entries
}

// All returns the values of a property.
func (n Node) All(property string) []Node {
	var nodes []Node
	for _, object := range n.manifest.objects[[2]rdf.Term{n.Term, rdf.IRI(property)}] {
		nodes = append(nodes, Node{object, n.manifest})
	}
	return nodes
}

// Get returns the first value of a property.
func (n Node) Get(property string) Node {
	if nodes := n.All(property); len(nodes) > 0 {
		return nodes[0]
	}
	return Node{manifest: n.manifest}
}

// List returns the members of a collection.
func (n Node) List() []Node {
	var members []Node
	for ; n.Kind() == rdf.KindBlank; n = n.Get(rdf.RDF + "rest") {
		members = append(members, n.Get(rdf.RDF+"first"))
	}
	return members
}

// Name returns the end of the node's IRI, after the last # or /.
func (n Node) Name() string { return n.Value()[strings.LastIndexAny(n.Value(), "#/")+1:] }

// Path returns the file that the node's IRI names, or "" if it names none.
func (n Node) Path() string {
	u, err := url.Parse(n.Value())
	if err != nil || u.Scheme != "file" {
		return ""
	}
	if rest := strings.TrimPrefix(u.Path, "/"); filepath.VolumeName(rest) != "" {
		return filepath.FromSlash(rest)
	}
	return filepath.FromSlash(u.Path)
}

// Base returns the IRI that the file at this node is to be read against.
func (n Node) Base() string {
	if n.manifest.base == "" {
		return n.Value()
	}
	return n.manifest.base + strings.TrimPrefix(n.Value(), n.manifest.folder)
}

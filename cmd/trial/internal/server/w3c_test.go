package server

import (
	"mime"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial"
)

// manifest finds the objects of a subject by the last part of a predicate's IRI.
type manifest map[rdf.Term]map[string][]rdf.Term

func readManifest(t *testing.T, file string) manifest {
	rows := must(trial.OpenMemory().Query(t.Context(), must(trial.Parse(trial.Algebra, "E")), trial.Data(trial.File(file))))
	m := manifest{}
	for row, err := range rows.All() {
		check(t, err)
		if m[row[0]] == nil {
			m[row[0]] = map[string][]rdf.Term{}
		}
		_, name, _ := strings.Cut(row[1].Value(), "#")
		m[row[0]][name] = append(m[row[0]][name], row[2])
	}
	return m
}

// at follows properties, and returns the zero Term if one is missing.
func (m manifest) at(node rdf.Term, names ...string) rdf.Term {
	for _, name := range names {
		node = append(m[node][name], rdf.Term{})[0]
	}
	return node
}

func (m manifest) list(node rdf.Term) (items []rdf.Term) {
	for ; m[node]["first"] != nil; node = m.at(node, "rest") {
		items = append(items, m.at(node, "first"))
	}
	return items
}

func TestTheW3CsProtocolTests(t *testing.T) {
	const dir = "../../../../../shared/w3c/sparql/sparql11/protocol"
	_, err := os.Stat(dir)
	need(t, "../shared/w3c beside the repository", err)
	m := readManifest(t, filepath.Join(dir, "manifest.ttl"))
	var entries []rdf.Term
	for node := range m {
		entries = append(entries, m.list(m.at(node, "entries"))...)
	}
	if len(entries) != 34 {
		t.Errorf("the manifest has %d tests", len(entries))
	}
	for _, entry := range entries {
		_, name, _ := strings.Cut(entry.Value(), "#")
		t.Run(name, func(t *testing.T) {
			db := trial.OpenMemory()
			for _, graph := range m[entry]["graphData"] {
				file := filepath.Join(dir, path.Base(m.at(graph, "graph").Value()))
				must(db.Load(t.Context(), trial.File(file, trial.As("<"+m.at(graph, "label").Value()+">"))))
			}
			s := serve(t, Config{DB: db, Writable: true})
			requests := m.list(m.at(entry, "action", "requests"))
			if len(requests) == 0 {
				t.Fatal("it has no request")
			}
			for _, request := range requests {
				m.judge(t, m.at(request, "resp"), m.send(s, request))
			}
		})
	}
}

func (m manifest) send(s *site, request rdf.Term) reply {
	var headers []string
	for _, h := range m.list(m.at(request, "headers")) {
		headers = append(headers, m.at(h, "fieldName").Value()+": "+m.at(h, "fieldValue").Value())
	}
	body := m.at(request, "body", "chars").Value()
	if m.at(request, "body", "characterEncoding").Value() == "UTF-16" {
		body = "\xfe\xff\x00" + strings.Join(strings.Split(body, ""), "\x00")
	}
	target := strings.Replace(m.at(request, "absolutePath").Value(), "/sparql/", "/sparql", 1)
	return s.send(m.at(request, "methodName").Value(), target, body, headers...)
}

func (m manifest) judge(t *testing.T, want rdf.Term, got reply) {
	class := "StatusCode" + strconv.Itoa(got.StatusCode/100) + "xx"
	if !slices.ContainsFunc(m[want]["expectedStatus"], func(s rdf.Term) bool { return strings.HasSuffix(s.Value(), class) }) {
		t.Fatalf("got %s: %s", got.Status, got.body)
	}
	mediaType, _, _ := mime.ParseMediaType(got.Header.Get("Content-Type"))
	types := map[string]string{"boolean": "application/sparql-results+json", "tabular": "application/sparql-results+json", "RDF": "text/turtle", "": mediaType}
	if format := m.at(want, "expectedFormat").Value(); mediaType != types[format] {
		t.Errorf("got %s for the format %s", mediaType, format)
	}
	if answer := m.at(want, "expectedBoolean").Value(); answer != "" && !strings.Contains(got.body, `"boolean":`+answer) {
		t.Errorf("got %s, want %s", got.body, answer)
	}
}

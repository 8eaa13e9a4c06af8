package server

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"example.com/trialdb/trial"
)

const (
	asForm  = "Content-Type: " + formType
	asQuery = "Content-Type: application/sparql-query"
	wantTSV = "Accept: text/tab-separated-values"
)

func TestWrongRequestsGetTheirStatus(t *testing.T) {
	s := serve(t, Config{Writable: true, Limits: Limits{Request: 2000}})
	ask, long := form("query", "ASK {}"), "ASK {} #"+strings.Repeat("x", 2000)
	for _, c := range []struct {
		method, target, body, header string
		status                       int
		text                         string
	}{
		{"GET", with("/sparql", "query", "SELECT * {\n?s"), "", "", 400, `"line":2,"column":3`},
		{"GET", with("/sparql", "query", "?- E(a, b, c)."), "", "", 400, "read as SPARQL"},
		{"GET", with("/sparql", "query", "CLEAR ALL"), "", "", 400, "cannot change"},
		{"GET", with("/sparql", "query", "ASK {} #\xff"), "", "", 400, "UTF-8"},
		{"GET", "/sparql?query=100%", "", "", 400, "%25"},
		{"GET", "/sparql?qeury=x", "", "", 400, "no parameter query"},
		{"GET", "/sparql?" + ask, "body", "", 400, "no body"},
		{"GET", "/sparql?" + ask + "&using-graph-uri=urn:g", "", "", 400, "use default-graph-uri"},
		{"GET", "/sparql?" + ask + "&default-graph-uri=%3Curn:g%3E", "", "", 400, "no brackets"},
		{"GET", with("/sparql", "update", "CLEAR ALL"), "", "", 405, "Allow: POST"},
		{"GET", with("/sparql", "query", long), "", "", 414, "--max-request"},
		{"GET", "/nowhere", "", "", 404, "/sparql"},
		{"DELETE", "/sparql", "", "", 405, "Allow: GET, HEAD, POST, OPTIONS"},
		{"POST", "/info", "", asForm, 405, "Allow: GET, HEAD, OPTIONS"},
		{"POST", "/sparql", "", asForm, 400, "no parameter query"},
		{"POST", "/sparql", ask + "&update=", asForm, 400, "not both"},
		{"POST", "/sparql", "update=CLEAR+ALL&named-graph-uri=urn:g", asForm, 400, "use using-named-graph-uri"},
		{"POST", "/sparql?" + ask, "ASK {}", asQuery, 400, "given 2 times"},
		{"POST", "/sparql", long, asQuery, 413, "--max-request"},
		{"POST", "/sparql", "ASK {}", "Content-Type: text/plain", 415, "Accept-Post: "},
		{"POST", "/sparql", "ASK {}", asQuery + "; charset=latin1", 415, "UTF-8"},
		{"POST", "/query", "ASK {}", asQuery, 415, formType},
	} {
		s.send(c.method, c.target, c.body, c.header).is(c.status, c.text)
	}
	s.send("POST", "/sparql", "ASK {}", asQuery, "Content-Encoding: gzip").is(415)
	s.send("POST", "/sparql", `ASK { ?x ex:name "Ada & <É>"@en }`, asQuery+`; charset="UTF-8"`).is(200, "true")
	s.send("POST", "/sparql", "query=ASK { ?x ex:age 36; ex:knows ?y }&output=json", asForm).is(200, "true")
}

func TestTheBestAcceptableFormatIsChosen(t *testing.T) {
	s := serve(t, Config{})
	const rows, graph, results = "SELECT * { ?s ex:knows ?o }", "CONSTRUCT WHERE { ?s ex:knows ?o }", "application/sparql-results+"
	for _, c := range [][3]string{
		{rows, "", results + "json"},
		{rows, "*/*", results + "json"},
		{rows, "TEXT/CSV; charset=utf-8", "text/csv; charset=utf-8"},
		{rows, "*/*, text/csv", "text/csv"},
		{rows, "text/csv;q=0.5, " + results + "xml;q=0.6", results + "xml"},
		{rows, "text/*;q=0.9, */*;q=0.1", "text/tab-separated-values"},
		{rows, "text/*, text/tab-separated-values;q=0", "text/csv"},
		{rows, results + "json;q=0, */*", results + "xml"},
		{rows, "application/json", "application/json"},
		{rows, "text/html, image/gif, *; q=.2", results + "json"},
		{rows, "text/csv;q=high, " + results + "xml;q=0.1", results + "xml"},
		{rows, "text/turtle", ""},
		{rows, "*/*;q=0", ""},
		{"ASK {}", results + "xml", results + "xml"},
		{graph, "", "text/turtle; charset=utf-8"},
		{graph, "application/n-triples", "application/n-triples"},
		{graph, results + "xml, application/rdf+xml", "application/rdf+xml"},
		{graph, results + "json", ""},
	} {
		if got := s.get(with("/sparql", "query", c[0]), "Accept: "+c[1]); c[2] == "" {
			got.is(406, "can be: ")
		} else {
			got.is(200, "Content-Type: "+c[2], "Vary: Accept")
		}
	}
}

func TestHeadHasTheHeadersOfGet(t *testing.T) {
	s := serve(t, Config{})
	target := with("/sparql", "query", "SELECT * { ?s ?p ?o }")
	if head, get := s.send("HEAD", target, "").is(200, "results+json"), s.get(target); head.ContentLength != int64(len(get.body)) {
		t.Errorf("HEAD gives a length of %d for %d bytes", head.ContentLength, len(get.body))
	}
	s.send("HEAD", with("/sparql", "query", "ASK {"), "").is(400)
	s.send("HEAD", with("/query", "query", flood), "").is(200)
	s.until(s.gate.admitted, 0)
}

func TestTheRequestsDatasetReplacesTheQuerys(t *testing.T) {
	s := serve(t, Config{Writable: true})
	const one, two = "http://example.org/one", "http://example.org/two"
	const query = "SELECT ?a ?b FROM ex:two FROM NAMED ex:one { { ?x ex:likes ?a } UNION { GRAPH ?g { ?x ex:likes ?b } } }"
	for want, dataset := range map[string][]string{
		"jam, ,tea": {"default-graph-uri", ""},
		"tea,":      {"default-graph-uri", one},
		",jam":      {"named-graph-uri", two},
		"jam, tea,": {"default-graph-uri", one, "default-graph-uri", two},
		"":          {"default-graph-uri", "urn:none"},
	} {
		got := s.get(with("/sparql", append(dataset, "query", query+" ORDER BY ?b ?a")...), "Accept: text/csv").is(200)
		if rows := strings.Fields(strings.ReplaceAll(got.body, "http://example.org/", ""))[1:]; !slices.Equal(rows, strings.Fields(want)) {
			t.Errorf("%q: got %q, want %q", dataset, rows, want)
		}
	}
	s.send("POST", "/sparql", form("update", "INSERT { ?x ex:had ?y } WHERE { ?x ex:likes ?y }", "using-graph-uri", two), asForm).is(200, `"added":1,"removed":0`)
	s.get(with("/sparql", "query", "ASK { ex:bo ex:had ex:jam }")).is(200, "true")
	s.send("POST", "/sparql", form("update", "DELETE { ?x ?p ?y } USING ex:one WHERE { ?x ?p ?y }", "using-graph-uri", two), asForm).is(400, "WITH or USING")
}

func TestTheServiceDescribesItself(t *testing.T) {
	for _, writable := range []bool{false, true} {
		s := serve(t, Config{Writable: writable})
		const sd = "http://www.w3.org/ns/sparql-service-description#"
		got := s.get("/sparql", "Accept: application/n-triples").is(200, "<"+sd+"endpoint> <"+s.url+"/sparql> .", sd+"SPARQL11Query")
		if strings.Contains(got.body, "SPARQL11Update") != writable {
			t.Errorf("writable is %t in\n%s", writable, got.body)
		}
	}
}

func TestRDFXMLReadsBackAsTheSameGraph(t *testing.T) {
	s := serve(t, Config{})
	construct := func(triples string) string { return with("/sparql", "query", "CONSTRUCT { "+triples+" } {}") }
	target := construct(`<urn:a&b> ex:p "x", "", ""@en, " a\r\n\t\"<&>]]> "@en-gb, 1.50, <urn:c> ; <urn:1é-2.x> "<b/>"^^rdf:XMLLiteral ; a ex:C ; rdf:_1 true`)
	db := trial.OpenMemory()
	must(db.Load(t.Context(), trial.Reader("back.rdf", strings.NewReader(s.get(target, "Accept: application/rdf+xml").is(200).body))))
	var back strings.Builder
	must(db.Export(t.Context(), &back, "E", trial.NTriples))
	want := s.get(target, "Accept: application/n-triples").is(200).body
	if !slices.Equal(slices.Sorted(strings.Lines(back.String())), slices.Sorted(strings.Lines(want))) {
		t.Errorf("got\n%s\nwant\n%s", &back, want)
	}
	for _, unfit := range []string{"ex:a <urn:42> 1", "ex:a rdf:li 1", `ex:a ex:p "\u0001"`} {
		s.get(construct(unfit), "Accept: application/rdf+xml").is(http.StatusBadRequest, "as RDF/XML")
	}
}

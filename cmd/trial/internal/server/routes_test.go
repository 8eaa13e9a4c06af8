package server

import (
	"testing"

	"example.com/trialdb/trial"
)

func TestOurOwnRoutes(t *testing.T) {
	s := serve(t, Config{Version: "v1", Pages: page})
	const knows = "ex:knows+"
	for _, c := range []struct {
		route      string
		parameters []string
		status     int
		text       string
	}{
		{"/query", []string{"query", "E"}, 200, `{"head":{"vars":["s","p","o"]}`},
		{"/query", []string{"query", "DESCRIBE ex:bo"}, 200, "Content-Type: application/sparql-results+json"},
		{"/query", []string{"query", knows, "count", "true"}, 200, "\r\n3\n"},
		{"/query", []string{"query", knows, "count", "1", "limit", "2"}, 200, "\r\n2\n"},
		{"/query", []string{"query", knows, "from", "ex:bo", "to", "", "format", "csv"}, 200, "\r\nhttp://example.org/bo,http://example.org/cy\r\n"},
		{"/query", []string{"query", "E", "graph", "ex:one", "format", "nt"}, 200, "<http://example.org/tea> .\n"},
		{"/query", []string{"query", "?- E(<bo>, p, o).", "base", "http://example.org/", "plain", "on"}, 200, "/cy"},
		{"/query", []string{"query", "?- f(x).", "rules", `f("=1").`, "spreadsheet", "true"}, 200, "x\r\n'=1\r\n"},
		{"/query", []string{"query", "ASK { ex:ada a ex:P }", "rules", "E(ex:knows, rdfs:domain, ex:P).", "rdfs", "true"}, 200, `"boolean":true`},
		{"/query", []string{"query", "E", "rules", "f("}, 400, `"file":"rules","line":1`},
		{"/query", []string{"query", "E", "lang", "sql"}, 400, "unknown language"},
		{"/query", []string{"query", "E", "fragment", "NRE"}, 400, "NRE"},
		{"/query", []string{"query", "E", "format", "pdf"}, 400, "pdf"},
		{"/query", []string{"query", "E", "limit", "-1"}, 400, "number of rows"},
		{"/query", []string{"query", "E", "timeout", "5"}, 400, "its unit"},
		{"/query", []string{"query", "E", "rdfs", "maybe"}, 400, "true or false"},
		{"/query", []string{"query", "E", "into", "F"}, 400, "unknown parameter"},
		{"/query", []string{"query", "E", "query", "F"}, 400, "give it once"},
		{"/query", []string{"lang", "path"}, 400, "no parameter query"},
		{"/check", []string{"query", endless}, 200, `{"language":"datalog","columns":["x"],"boolean":false,"graph":false,"warnings":[]}`},
		{"/check", []string{"query", "ASK { ?s ex:nose ?o }"}, 200, `"columns":[],"boolean":true,"graph":false,"warnings":[{"message":"query:1:10: `},
		{"/check", []string{"query", "?- F(x)."}, 400, `"line":1,"column":4,"cause":"unknown relation F`},
		{"/explain", []string{"query", knows}, 200, `"state":"estimated"`},
		{"/explain", []string{"query", knows, "analyze", "true"}, 200, `"state":"done","rows":3`},
		{"/why", []string{"query", knows, "term", "ex:ada", "term", "<http://example.org/cy>"}, 200, `"walk"`},
		{"/why", []string{"query", knows, "term", "ex:ada", "term", "ex:cy", "format", "dot"}, 200, "digraph"},
		{"/why", []string{"query", "SELECT ?x ?n { ?x ex:knows ?y OPTIONAL { ?x ex:age ?n } }", "term", "ex:bo", "term", "", "format", "text"}, 200, "stored"},
		{"/why", []string{"query", "n(0). n(x + 1) :- n(x), x < 50. ?- n(x).", "term", "50", "format", "text", "steps", "10"}, 200, "the whole proof has them"},
		{"/why", []string{"query", knows, "format", "text", "steps", "0"}, 400, "from 1 up"},
		{"/why", []string{"query", knows, "steps", "10"}, 400, "always whole"},
		{"/why", []string{"query", knows, "limit", "10"}, 400, "/why takes"},
		{"/query", []string{"query", "E", "analyze", "true"}, 400, "/query takes"},
		{"/query", []string{"query", "E", "format", "tsv", "spreadsheet", "true"}, 400, "csv or facts"},
		{"/check", []string{"query", "E", "count", "true"}, 400, "/check takes"},
		{"/explain", []string{"query", "E", "format", "text"}, 400, "/explain takes"},
		{"/translate", []string{"query", "E", "as", "datalog", "limit", "1"}, 400, "/translate takes"},
		{"/why", []string{"query", knows, "term", "ex:cy", "term", "ex:ada"}, 404, "not"},
		{"/why", []string{"query", knows, "format", "csv"}, 400, "json, text and dot"},
		{"/translate", []string{"query", "E", "as", "datalog"}, 200, `{"text":"?- E(s, p, o).\n","warnings":[]}`},
		{"/translate", []string{"query", "E"}, 400, "parameter as"},
	} {
		s.get(with(c.route, c.parameters...)).is(c.status, c.text)
		s.send("POST", c.route, form(c.parameters...), asForm).is(c.status, c.text)
	}
	s.send("POST", "/", "query=E", asForm).is(405, "Allow: GET, HEAD", "/sparql")
	s.get("/query?query=E&count").is(200, "\r\n4\n")
	s.get("/query?query=E", "Accept: text/turtle").is(200, "ex:bo ex:knows ex:cy")
	s.get("/query?query=next", "Accept: text/turtle").is(406)
	s.get("/info").is(200, `{"version":"v1","writable":false,"terms":`, `"relations":[{"name":"E","columns":3,"rows":4}]`,
		`"graphs":["<http://example.org/one>","<http://example.org/two>"],"prefixes":{"ex":"http://example.org/"},"limits":{"timeout":60,`)
	serve(t, Config{DB: trial.OpenMemory()}).get("/info").is(200, `"relations":[],"graphs":[],"prefixes":{}`)
}

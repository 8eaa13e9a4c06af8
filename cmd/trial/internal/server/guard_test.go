package server

import (
	"context"
	"encoding/base64"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"example.com/trialdb/trial"
)

var page = http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "the page") })

func TestForeignHostsAreRefused(t *testing.T) {
	s := serve(t, Config{Hosts: []string{"db.example"}, Pages: page})
	for host, status := range map[string]int{
		"localhost:1": 200, "LocalHost.": 200, "127.0.0.1": 200, "[::1]:80": 200, "DB.example:8080": 200,
		"other.example": 403, "localhost.other.example": 403, "127.0.0.1.other.example": 403, "x.db.example": 403, "192.0.2.1": 403,
	} {
		for _, route := range []string{"/", "/assets/a.js", "/info", "/sparql"} {
			s.get(route, "Host: "+host).is(status)
		}
	}
	// This request only claims to have come over a network.
	for host, status := range map[string]int{"192.0.2.1:80": 200, "other.example": 403} {
		ctx := context.WithValue(t.Context(), http.LocalAddrContextKey, &net.TCPAddr{IP: net.IPv4(192, 0, 2, 2)})
		got := httptest.NewRecorder()
		if s.ServeHTTP(got, httptest.NewRequestWithContext(ctx, "GET", "http://"+host+"/info", nil)); got.Code != status {
			t.Errorf("%s: got %d, want %d", host, got.Code, status)
		}
	}
}

func TestOtherSitesAreRefusedUnlessAllowed(t *testing.T) {
	s := serve(t, Config{Writable: true, Origins: []string{"https://app.example"}, Pages: page})
	const crossSite, link = "Sec-Fetch-Site: cross-site", "Sec-Fetch-Mode: navigate"
	for _, header := range []string{"Origin: https://other.example", "Origin: null", "Origin: http://127.0.0.1:1", "Origin: http://app.example", crossSite, "Sec-Fetch-Site: same-site"} {
		for _, got := range []reply{s.get("/query?query=E", header), s.update("CLEAR ALL", header), s.send("OPTIONS", "/sparql", "", header)} {
			if got.is(403); got.Header.Get("Access-Control-Allow-Origin") != "" {
				t.Errorf("%s may read the answer", header)
			}
		}
	}
	s.get("/query?query=E&count", "Origin: "+s.url, "Sec-Fetch-Site: same-origin").is(200, "\r\n4\n")
	s.get("/info", "Sec-Fetch-Site: none", link).is(200)
	s.get("/", crossSite, link, "Sec-Fetch-Dest: document").is(200, "the page")
	s.get("/", crossSite, link, "Sec-Fetch-Dest: iframe").is(403)
	s.get("/query?query=E", crossSite, link, "Sec-Fetch-Dest: document").is(403)

	const friend, readable = "Origin: https://app.example", "Access-Control-Allow-Origin: https://app.example"
	s.send("OPTIONS", "/sparql", "", friend, crossSite).is(204, readable, "Access-Control-Allow-Headers: Accept, Authorization, Content-Type")
	s.get("/query?query=E", friend, crossSite).is(200, readable, "Vary: Origin")
	s.get("/query?query=(", friend, crossSite).is(400, readable)
}

func TestAProxyMaySpellThePortAsItLikes(t *testing.T) {
	s := serve(t, Config{Hosts: []string{"db.example"}})
	for _, c := range []struct {
		host, origin, site string
		status             int
	}{
		{"db.example", "https://db.example", "", 200},
		{"db.example:443", "https://db.example", "", 200},
		{"db.example:80", "http://db.example", "", 200},
		{"[::1]:8080", "http://[::1]:8080", "", 200},
		{"db.example", "https://db.example:8443", "same-origin", 200},
		{"db.example", "https://db.example:8443", "same-site", 403},
		{"db.example", "https://db.example:8443", "", 403},
		{"db.example:443", "http://db.example", "", 403},
		{"db.example", "ftp://db.example", "", 403},
		{"localhost", "https://other.example", "same-origin", 403},
	} {
		if got := s.get("/info", "Host: "+c.host, "Origin: "+c.origin, "Sec-Fetch-Site: "+c.site); got.StatusCode != c.status {
			t.Errorf("%+v: got %s", c, got.Status)
		}
	}
}

func TestUpdatesNeedLeaveAndTheToken(t *testing.T) {
	basic := func(pair string) string {
		return "Authorization: Basic " + base64.StdEncoding.EncodeToString([]byte(pair))
	}
	serve(t, Config{Token: "sesame"}).update("CLEAR ALL", "Authorization: Bearer sesame").is(403, "--writable")
	s := serve(t, Config{Writable: true, Token: "sesame"})
	for _, header := range []string{"", "Authorization: Bearer", "Authorization: Bearer sesam", "Authorization: sesame", basic("sesame:"), basic("me:sesame2")} {
		s.update("CLEAR ALL", header).is(401, "Www-Authenticate: Basic", "Www-Authenticate: Bearer")
	}
	s.get("/query?query=E&count").is(200, "\r\n4\n")
	for i, header := range []string{"Authorization: Bearer sesame", "Authorization: bearer sesame", basic("anyone:sesame"), basic(":sesame")} {
		s.update(fmt.Sprintf("INSERT DATA { ex:a ex:b %d }", i), header).is(200, `"added":1`)
	}
}

func TestNoRequestReachesAFileOrAURL(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	const triple = "<urn:hidden> <urn:hidden> <urn:hidden> .\n"
	var visits atomic.Int64
	web := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		visits.Add(1)
		fmt.Fprint(w, triple)
	}))
	defer web.Close()
	file := filepath.ToSlash(filepath.Join(dir, "r.nt"))
	check(t, os.WriteFile(file, []byte(triple), 0o600))
	check(t, os.WriteFile("r.facts", []byte("hidden\n"), 0o600))

	s := serve(t, Config{Writable: true})
	var replies []reply
	for route, own := range map[string][]string{"/query": nil, "/check": nil, "/explain": {"analyze", "true"}, "/why": nil, "/translate": {"as", "datalog"}} {
		ask := func(pairs ...string) reply {
			got := s.get(with(route, append(pairs, own...)...))
			if strings.Contains(got.body, "unknown parameter") {
				t.Errorf("%s never came to its query: %s", route, got.body)
			}
			replies = append(replies, got)
			return got
		}
		for _, input := range []string{".input r", `.input r(filename="` + file + `")`, ".input r(IO=stdin)", `.input r(IO=sqlite, dbname="r.db")`, `#include "r.facts"`, `.include "r.facts"`} {
			program := ".decl r(x: symbol)\n" + input + "\n"
			if got := ask("query", program+"?- r(x).", "lang", "datalog"); route != "/translate" {
				got.is(400)
			}
			ask("query", "?- r(x).", "rules", program)
		}
		ask("query", `.decl w(x: number) w(1). .output w(filename="written.csv")`)
		ask("query", ".decl w(x: number) w(1). .output w")
		for _, iri := range []string{"<file://" + file + ">", "<r.nt>", "<" + web.URL + "/r.nt>"} {
			ask("query", "SELECT * FROM "+iri+" { ?s ?p ?o }")
			ask("query", "E", "graph", iri)
			ask("query", "SELECT * { SERVICE "+iri+" { ?s ?p ?o } }").is(400)
		}
	}
	for _, iri := range []string{"file://" + file, "r.nt", web.URL + "/r.nt"} {
		s.update("LOAD <"+iri+">").is(400, "LOAD is not allowed")
		s.update("LOAD SILENT <"+iri+">").is(200, `"added":0`)
		s.update("INSERT { ?s ?p ?o } USING <"+iri+"> WHERE { ?s ?p ?o }").is(200, `"added":0`)
		replies = append(replies, s.get(with("/sparql", "query", "SELECT * { ?s ?p ?o }", "default-graph-uri", iri)).is(200))
	}
	s.send("POST", "/sparql", `{"@context": "`+web.URL+`"}`, "Content-Type: application/ld+json").is(415)
	s.get(with("/query", "query", "E", "attach", "sqlite:r.db")).is(400)
	for _, got := range append(replies, s.get("/query?query=E")) {
		if strings.Contains(got.body, "hidden") {
			t.Errorf("%s gave %s", got.Request.URL, got.body)
		}
	}
	if files := must(os.ReadDir(dir)); len(files) != 2 || visits.Load() != 0 {
		t.Errorf("the folder has %v, and the site had %d visits", files, visits.Load())
	}
}

func TestAFailureOfTheStoreNamesNoFolder(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "private.db")
	db := must(trial.Open(dir))
	must(db.Load(t.Context(), trial.Reader("people.trig", strings.NewReader(people))))
	check(t, db.Close())
	db = must(trial.Open(dir, trial.ReadOnly()))
	defer func() { check(t, db.Close()) }()
	s := serve(t, Config{DB: db, Writable: true})
	if got := s.update("CLEAR ALL").is(500, "the server's log"); strings.Contains(got.body, "private") {
		t.Error(got.body)
	}
}

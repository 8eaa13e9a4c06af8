package server

import (
	"errors"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// client runs a program that goes through no proxy, and returns all that it printed.
func client(t *testing.T, program string, args ...string) (string, error) {
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Env = append(os.Environ(), "no_proxy=*", "NO_PROXY=*")
	output, err := cmd.CombinedOutput()
	return string(output), err
}

func TestCurl(t *testing.T) {
	_, err := exec.LookPath("curl")
	need(t, "curl", err)
	s := serve(t, Config{Writable: true, Token: "sesame"})
	endpoint := s.url + "/sparql"
	for _, c := range []struct {
		args []string
		code int // 22 is a status of failure, and 18 a transfer cut short
		text string
	}{
		{[]string{"-G", endpoint, "--data-urlencode", "query=ASK { ex:ada ex:age 36 }"}, 0, `"boolean":true`},
		{[]string{endpoint, "-H", asQuery, "-H", wantTSV, "-d", "SELECT ?n { ?x ex:age ?n }"}, 0, "?n\n36\n"},
		{[]string{endpoint, "--data-urlencode", "update=CLEAR DEFAULT"}, 22, "401"},
		{[]string{endpoint, "--oauth2-bearer", "sesame", "--data-urlencode", "update=DROP GRAPH ex:one"}, 0, `"removed":1`},
		{[]string{endpoint, "-u", ":sesame", "--data-urlencode", "update=DROP GRAPH ex:two"}, 0, `"removed":1`},
		{[]string{s.url + "/query", "-d", "format=nt", "--data-urlencode", "query=" + lateFailure}, 18, "incomplete"},
		{[]string{s.url + "/query", "--http1.0", "-d", "format=nt", "--data-urlencode", "query=" + lateFailure}, 22, "400"},
	} {
		output, err := client(t, "curl", append([]string{"-q", "-fsS"}, c.args...)...)
		code := 0
		if exit, ok := errors.AsType[*exec.ExitError](err); ok {
			code = exit.ExitCode()
		}
		if code != c.code || !strings.Contains(output, c.text) {
			t.Errorf("curl %.200q: got %v and %.300s", c.args, err, output)
		}
	}
}

func TestPythonsLibraries(t *testing.T) {
	// Debian installs its packages for this Python, whichever one is on the PATH.
	const python = "/usr/bin/python3"
	_, err := client(t, python, "-c", "import rdflib, SPARQLWrapper")
	need(t, "Debian's python3-rdflib and python3-sparqlwrapper", err)
	s := serve(t, Config{Writable: true, Token: "sesame"})
	if output, err := client(t, python, "testdata/clients.py", s.url+"/sparql", "sesame"); err != nil || !strings.HasSuffix(output, "done\n") {
		t.Errorf("%v\n%s", err, output)
	}
}

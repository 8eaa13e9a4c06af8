//go:build unix

package main

import (
	"bufio"
	"bytes"
	"io"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// served is a running "trial serve".
type served struct {
	t      *testing.T
	cmd    *exec.Cmd
	url    string
	stderr bytes.Buffer
}

func startServer(t *testing.T, args ...string) *served {
	t.Helper()
	s := &served{t: t, cmd: exec.CommandContext(t.Context(), "trial", append([]string{"serve", "--listen", "127.0.0.1:0"}, args...)...)}
	s.cmd.Env, s.cmd.Stderr = append(os.Environ(), "TRIAL_TOKEN=sesame"), &s.stderr
	stdout, err := s.cmd.StdoutPipe()
	check(t, err)
	check(t, s.cmd.Start())
	line, err := bufio.NewReader(stdout).ReadString('\n')
	if s.url = strings.TrimSpace(line); err != nil {
		t.Fatalf("%v: %s", s.cmd.Wait(), &s.stderr)
	}
	return s
}

// ask posts a form with a password, requires a text in the answer, and returns the answer.
func (s *served) ask(route, password string, form url.Values, want string) string {
	s.t.Helper()
	send := http.PostForm
	if form == nil {
		send = func(address string, _ url.Values) (*http.Response, error) { return http.Get(address) }
	}
	response, err := send(strings.Replace(s.url, "//", "//:"+password+"@", 1)+route, form)
	check(s.t, err)
	body, err := io.ReadAll(response.Body)
	check(s.t, err)
	if check(s.t, response.Body.Close()); !strings.Contains(string(body), want) {
		s.t.Errorf("%s %v: got %s, want %s", route, form, body, want)
	}
	return string(body)
}

func (s *served) stop(signal os.Signal) {
	s.t.Helper()
	check(s.t, s.cmd.Process.Signal(signal))
	if err := s.cmd.Wait(); err != nil {
		s.t.Errorf("%v: %s", err, &s.stderr)
	}
}

func TestAServersUpdatesLastAndItsLockIsAsStated(t *testing.T) {
	db := "--db=" + filepath.Join(t.TempDir(), "new.db")
	other := func(want string, args ...string) {
		t.Helper()
		if out, _ := exec.Command("trial", append(args, db, "--wait=0")...).CombinedOutput(); !strings.Contains(string(out), want) {
			t.Errorf("%v: got %s, want %s", args, out, want)
		}
	}
	insert := url.Values{"update": {"INSERT DATA { <urn:a> <urn:b> 42 }"}}
	s := startServer(t, db, "--writable")
	s.ask("sparql", "wrong", insert, "token")
	s.ask("sparql", "sesame", insert, `"added":1`)
	other("another process", "query", "E")
	s.stop(syscall.SIGTERM)

	s = startServer(t, db)
	s.ask("sparql", "sesame", insert, "read-only")
	s.ask("query", "", url.Values{"query": {"E"}}, "42")
	other("42", "query", "E")
	other("another process", "update", "CLEAR ALL")
	s.stop(os.Interrupt)
}

func TestAServerReadsItsFilesOnceAndNeverNamesTheirFolder(t *testing.T) {
	dir := t.TempDir()
	write := func(name, text string) string {
		check(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
		return filepath.Join(dir, name)
	}
	data := write("pets.ttl", "@prefix : <urn:> . :rex a :Dog . :Dog <http://www.w3.org/2000/01/rdf-schema#subClassOf> :Animal .")
	rules := write("own.dl", "owns(who, x) :- owner(who), pets(x, _, <urn:Dog>).")
	shop := filepath.Join(dir, "shop.db")
	check(t, runInSQLite(shop, "CREATE TABLE owner (name TEXT); INSERT INTO owner VALUES ('Ann')"))
	s := startServer(t, "--data", "pets="+data, "--graph", "pets", "--rdfs", "--rules", rules, "--attach", "sqlite:"+shop)
	check(t, os.Remove(data))
	check(t, os.Remove(rules))

	owns := url.Values{"query": {"?- owns(who, x)."}}
	row := url.Values{"query": owns["query"], "term": {"Ann", "<urn:rex>"}}
	answers := s.ask("sparql", "", url.Values{"query": {"ASK { :rex a :Animal }"}}, "true") +
		s.ask("query", "", owns, "Ann") + s.ask("explain", "", owns, "SELECT") + s.ask("why", "", row, "own.dl")
	answers += s.ask("info", "", nil, `{"name":"owner","columns":1,"rows":0,"attached":true},{"name":"owns","columns":2,"rows":0,"derived":true}`)
	write("shop.db", strings.Repeat("no longer a database", 1000))
	answers += s.ask("info", "", nil, `"relations":[{"name":"pets","columns":3,"rows":2}]`)
	if answers += s.ask("query", "", owns, "an attached database failed"); strings.Contains(answers, dir) {
		t.Errorf("the folder shows in %s", answers)
	}
	if s.stop(syscall.SIGTERM); !strings.Contains(s.stderr.String(), "/query failed: cannot attach") {
		t.Errorf("the log lacks the cause: %s", &s.stderr)
	}
}

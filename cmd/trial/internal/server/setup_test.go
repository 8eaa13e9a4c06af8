package server

import (
	"context"
	"encoding/json"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"example.com/trialdb/trial"
)

const people = `@prefix ex: <http://example.org/> .
ex:ada ex:knows ex:bo ; ex:name "Ada & <É>"@en ; ex:age 36 .
ex:bo ex:knows ex:cy .
ex:one { ex:ada ex:likes ex:tea }
ex:two { ex:bo ex:likes ex:jam }`

const (
	digits = "d(0). d(1). d(2). d(3). d(4). d(5). d(6). d(7). d(8). d(9). "
	// flood has 10^12 rows, and needs no memory to list them.
	flood = digits + "?- d(a), d(b), d(c), d(e), d(f), d(g), d(h), d(i), d(j), d(k), d(l), d(m)."
	// endless writes nothing until a limit stops it.
	endless = "n(0). n(x + 1) :- n(x). ?- n(x), !n(x + 1)."
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// need skips a test that lacks something, or fails it where everything is meant to be there.
func need(t *testing.T, what string, err error) {
	t.Helper()
	if err != nil && os.Getenv("CI") == "true" {
		t.Fatalf("needs %s: %v", what, err)
	} else if err != nil {
		t.Skipf("needs %s", what)
	}
}

// A site is a server on a free port of loopback.
type site struct {
	*server
	t            *testing.T
	address, url string
	client       *http.Client
	stop, hurry  context.CancelFunc
	wait         func() error // returns what Serve did
}

// serve starts a server, by default of the people.
func serve(t *testing.T, c Config) *site {
	t.Helper()
	if c.DB == nil {
		c.DB = trial.OpenMemory()
		must(c.DB.Load(t.Context(), trial.Reader("people.trig", strings.NewReader(people))))
	}
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	s := &site{t: t, address: listener.Addr().String(), client: &http.Client{Transport: new(http.Transport), Timeout: time.Minute}}
	s.server, _ = New(c).(*server)
	s.url = "http://" + s.address
	var stop, hurry context.Context
	stop, s.stop = context.WithCancel(t.Context())
	hurry, s.hurry = context.WithCancel(t.Context())
	ended := make(chan error, 1)
	go func() { ended <- Serve(stop, hurry, listener, s.server, s.Log) }()
	s.wait = sync.OnceValue(func() error { return <-ended })
	t.Cleanup(func() { check(t, s.wait()) })
	return s
}

// with returns a route with parameters, given as names and values in turn.
func with(route string, pairs ...string) string { return route + "?" + form(pairs...) }

func form(pairs ...string) string {
	values := url.Values{}
	for i := 0; i < len(pairs); i += 2 {
		values.Add(pairs[i], pairs[i+1])
	}
	return values.Encode()
}

// open sends a request whose headers are written as "Name: value", and leaves its answer unread.
func (s *site) open(method, target, body string, headers ...string) *http.Response {
	s.t.Helper()
	request := must(http.NewRequest(method, s.url+target, strings.NewReader(body)))
	for _, header := range headers {
		if name, value, _ := strings.Cut(header, ": "); name == "Host" {
			request.Host = value
		} else if name != "" {
			request.Header.Add(name, value)
		}
	}
	response, err := s.client.Do(request)
	check(s.t, err)
	s.t.Cleanup(func() { _ = response.Body.Close() })
	return response
}

// A reply is a response that has been read.
type reply struct {
	*http.Response
	t    *testing.T
	body string
	err  error // of reading the body
}

func (s *site) send(method, target, body string, headers ...string) reply {
	s.t.Helper()
	response := s.open(method, target, body, headers...)
	content, err := io.ReadAll(response.Body)
	return reply{response, s.t, string(content), err}
}

func (s *site) get(target string, headers ...string) reply {
	s.t.Helper()
	return s.send(http.MethodGet, target, "", headers...)
}

func (s *site) update(text string, headers ...string) reply {
	s.t.Helper()
	return s.send(http.MethodPost, "/sparql", text, append(headers, "Content-Type: application/sparql-update")...)
}

// is requires a whole response with a status, whose headers or body have each of some texts.
// Every failure must be JSON with a message.
func (r reply) is(status int, texts ...string) reply {
	r.t.Helper()
	var whole strings.Builder
	check(r.t, r.Header.Write(&whole))
	whole.WriteString(r.body)
	var f failure
	if status >= 400 && r.Request.Method != http.MethodHead && (json.Unmarshal([]byte(r.body), &f) != nil || f.Error.Message == "") {
		r.t.Errorf("%.200s: the failure is not JSON with a message: %.500s", r.Request.URL, r.body)
	}
	lacks := false
	for _, text := range texts {
		lacks = lacks || !strings.Contains(whole.String(), text)
	}
	if r.StatusCode != status || r.err != nil || lacks {
		r.t.Errorf("%s %.200s: want %d with %q, got %s and %v\n%.1500s", r.Request.Method, r.Request.URL, status, texts, r.Status, r.err, &whole)
	}
	return r
}

// dial sends text on a connection of its own.
func (s *site) dial(text string) net.Conn {
	s.t.Helper()
	conn := must(net.Dial("tcp", s.address))
	s.t.Cleanup(func() { _ = conn.Close() })
	check(s.t, conn.SetDeadline(time.Now().Add(time.Minute)))
	must(io.WriteString(conn, text))
	return conn
}

// start sends a GET, and reads nothing.
func (s *site) start(target string) net.Conn {
	return s.dial("GET " + target + " HTTP/1.1\r\nHost: localhost\r\n\r\n")
}

// until waits for a channel of the gate to hold n requests.
func (s *site) until(places chan struct{}, n int) {
	s.t.Helper()
	for deadline := time.Now().Add(20 * time.Second); len(places) != n; time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			s.t.Fatalf("%d requests hold a place, and not %d", len(places), n)
		}
	}
}

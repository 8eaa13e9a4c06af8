package workbench_test

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"example.com/trialdb/cmd/trial/internal/server"
	"example.com/trialdb/cmd/trial/internal/workbench"
	"example.com/trialdb/trial"
)

// patience bounds each wait. Only a failing test uses it up.
const patience = time.Minute

// The tests take turns with one tab and one address, so the browser compiles the libraries once.
var (
	site         *httptest.Server
	current      atomic.Pointer[tab]
	stopChromium = func() {}
)

func TestMain(m *testing.M) {
	site = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		p := current.Load()
		p.count(r.URL.Path, 1)
		defer p.count("", -1)
		p.server.ServeHTTP(w, r)
	}))
	m.Run()
	stopChromium()
	site.Close()
}

var chromium = sync.OnceValues(func() (context.Context, error) {
	allocator, stop := chromedp.NewExecAllocator(context.Background(), append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath("chromium"), chromedp.DisableGPU,
		chromedp.WSURLReadTimeout(patience), chromedp.StartTimeout(patience),
		chromedp.NoSandbox, // the sandbox cannot start as root, and only our own page is opened
		chromedp.Flag("disable-background-networking", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	)...)
	ctx, _ := chromedp.NewContext(allocator)
	stopChromium = func() {
		_ = chromedp.Cancel(ctx) // closing in good order lets the profile be removed; stop kills what is left
		stop()
	}
	return ctx, chromedp.Listen(ctx, func(event any) { current.Load().notice(event) })
})

// A tab shows the workbench of one test's server. The test fails if the page
// logs an error, breaks its policy, or asks for anything from another origin.
type tab struct {
	t      *testing.T
	ctx    context.Context
	server http.Handler

	mu       sync.Mutex
	problems []string
	sent     int            // requests that the browser has reported
	arrived  map[string]int // requests that reached the server, by their path
	running  int            // requests that the server has not finished with
}

// open serves files, given as a name and then its content, and opens the page.
func open(t *testing.T, files ...string) *tab {
	t.Helper()
	if _, err := exec.LookPath("chromium"); err != nil && os.Getenv("CI") != "true" {
		t.Skip("the workbench is tested in Chromium, and there is no command named chromium")
	}
	db := trial.OpenMemory()
	t.Cleanup(func() { _ = db.Close() })
	for i := 0; i < len(files); i += 2 {
		if _, err := db.Load(t.Context(), trial.Reader(files[i], strings.NewReader(files[i+1]))); err != nil {
			t.Fatal(err)
		}
	}
	p := &tab{t: t, arrived: map[string]int{}, server: server.New(server.Config{DB: db, Pages: workbench.Handler()})}
	current.Store(p)
	var err error
	if p.ctx, err = chromium(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		for _, problem := range p.takeProblems() {
			t.Error(problem)
		}
	})
	// A query string of its own makes this a new page, whatever fragment the last one has.
	p.do(chromedp.EmulateViewport(1200, 700), chromedp.Navigate(site.URL+"/?"+rand.Text()))
	p.wait(`all("#examples button").length > 0`)
	return p
}

func (p *tab) takeProblems() []string {
	p.mu.Lock()
	defer p.mu.Unlock()
	problems := p.problems
	if p.problems = nil; p.sent == 0 {
		problems = append(problems, "the browser reports no requests, so none to another origin would be seen")
	}
	return problems
}

func (p *tab) count(path string, change int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.arrived[path]++
	p.running += change
}

// traffic returns how many requests for a path have arrived, and how many for any are under way.
func (p *tab) traffic(path string) (arrived, running int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.arrived[path], p.running
}

func (p *tab) notice(event any) {
	p.mu.Lock()
	defer p.mu.Unlock()
	var problem string
	switch e := event.(type) {
	case *runtime.EventExceptionThrown:
		problem = fmt.Sprintf("exception: %s %+v", e.ExceptionDetails.Text, e.ExceptionDetails.Exception)
	case *runtime.EventConsoleAPICalled:
		problem = fmt.Sprintf("console.%s: %s", e.Type, e.Args[0].Value)
	case *log.EventEntryAdded:
		// The browser logs each query that the server refuses, which the page then shows.
		refusal := e.Entry.Source == "network" && !strings.Contains(e.Entry.URL, "/assets/")
		if e.Entry.Level == "error" && !refusal {
			problem = "error: " + e.Entry.Text + " " + e.Entry.URL
		}
	case *network.EventRequestWillBeSent:
		p.sent++
		if !strings.HasPrefix(strings.TrimPrefix(e.Request.URL, "blob:"), site.URL+"/") {
			problem = "request to another origin: " + e.Request.URL
		}
	}
	if problem != "" {
		p.problems = append(p.problems, problem)
	}
}

func (p *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	if err := chromedp.Do(ctx, steps...); err != nil {
		p.t.Fatal(err)
	}
}

// prelude gives the tests' expressions their words.
const prelude = `
	const all = (selector) => [...document.querySelectorAll(selector)].filter((e) => e.checkVisibility());
	const texts = (selector) => all(selector).map((e) => e.innerText);
	const text = (selector) => texts(selector).join("|");
	const drawn = (name) => document.getElementById(name + "-drawing")._cyreg?.cy;
	const labels = (name, kind) => drawn(name)?.elements(kind).map((e) => e.data("label").replaceAll("\n", " ")).sort() ?? [];
	const click = (e) => {
		if (!e) return false;
		e.scrollIntoView({block: "center"});
		const box = e.getBoundingClientRect();
		if (!e.contains(document.elementFromPoint(box.x + 6, box.y + box.height / 2))) return false;
		e.focus();
		e.click();
		return true;
	};
`

// eval returns the value of a JavaScript expression.
func eval[T any](p *tab, expression string) T {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, 2*patience)
	defer cancel()
	value, err := chromedp.Run(ctx, chromedp.Evaluate[T]("(async () => {"+prelude+"return "+expression+"})()", chromedp.EvalAwaitPromise))
	if err != nil {
		p.t.Fatalf("%s: %v", expression, err)
	}
	return value
}

// wait returns once a JavaScript condition holds.
func (p *tab) wait(condition string) {
	p.t.Helper()
	if !eval[bool](p, fmt.Sprintf(`new Promise((resolve) => {
		const deadline = Date.now() + %d;
		const look = () => (%s) ? resolve(true) : Date.now() > deadline ? resolve(false) : setTimeout(look, 5);
		look();
	})`, patience.Milliseconds(), condition)) {
		p.t.Fatalf("never true: %s\nthe page says:\n%.3000s", condition, eval[string](p, "document.body.innerText"))
	}
}

// until returns once a condition outside the page holds.
func (p *tab) until(what string, holds func() bool) {
	p.t.Helper()
	deadline := time.Now().Add(patience)
	for tick := time.Tick(5 * time.Millisecond); !holds(); <-tick {
		if time.Now().After(deadline) {
			p.t.Fatal("never true: " + what)
		}
	}
}

func quote(text string) string {
	quoted, _ := json.Marshal(text) // a string always has a JSON form
	return string(quoted)
}

// see waits until the visible elements of a selector, joined by |, hold a text.
func (p *tab) see(selector, want string) {
	p.t.Helper()
	p.wait(fmt.Sprintf("text(%s).includes(%s)", quote(selector), quote(want)))
}

// expect compares the value of an expression, as JSON.
func (p *tab) expect(expression, want string) {
	p.t.Helper()
	if got := eval[string](p, "JSON.stringify("+expression+")"); got != want {
		p.t.Errorf("%s\n got %s\nwant %s", expression, got, want)
	}
}

// click clicks the first element of a selector that holds a text, once a pointer could reach it.
// It looks and clicks in one step, since the page may move between two.
func (p *tab) click(selector, holding string) {
	p.t.Helper()
	p.wait(fmt.Sprintf("click(all(%s).find((e) => !e.disabled && e.innerText.includes(%s)))", quote(selector), quote(holding)))
}

func (p *tab) choose(id, value string) {
	p.t.Helper()
	eval[bool](p, fmt.Sprintf(`Object.assign(document.getElementById(%q), {value: %q}).dispatchEvent(new Event("change"))`, id, value))
}

func (p *tab) press(keys string, modifiers ...chromedp.Modifier) {
	p.t.Helper()
	p.do(chromedp.KeyEvent(keys, chromedp.KeyModifiers(modifiers...)))
}

// write puts a query in the editor by following a link to it.
func (p *tab) write(query string) {
	p.t.Helper()
	eval[bool](p, `new Promise((resolve) => {
		history.replaceState(null, "", "#");
		addEventListener("hashchange", () => resolve(true), {once: true});
		location.hash = `+quote("query="+url.QueryEscape(query))+`;
	})`)
}

// run runs a query, and waits for its answer or its failure.
func (p *tab) run(query string) {
	p.t.Helper()
	p.write(query)
	p.press(kb.Enter, chromedp.ModifierCtrl)
	p.wait(`text("#status") !== "Running…"`)
}

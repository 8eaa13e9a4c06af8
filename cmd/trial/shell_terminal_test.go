//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/term"

	"example.com/trialdb/trial"
)

// A seat is a shell on a pseudo-terminal.
type seat struct {
	*testing.T
	cmd           *exec.Cmd
	keyboard, tty *os.File
	before        *term.State
	screen        chan string
	unread        string
}

// reading is what the editor writes once the terminal is raw.
const reading = "\x1b[?2004h"

func sit(t *testing.T, dir, terminal string, args ...string) *seat {
	t.Helper()
	keyboard, tty, err := pty.Open()
	check(t, err)
	check(t, pty.Setsize(keyboard, &pty.Winsize{Rows: 40, Cols: 100}))
	s := &seat{T: t, keyboard: keyboard, tty: tty, screen: make(chan string, 1<<12)}
	s.before, err = term.GetState(int(tty.Fd()))
	check(t, err)
	s.cmd = exec.CommandContext(t.Context(), "trial", append([]string{"shell"}, args...)...)
	s.cmd.Dir, s.cmd.Stdin, s.cmd.Stdout, s.cmd.Stderr = dir, tty, tty, tty
	s.cmd.Env = append(os.Environ(), "TERM="+terminal, "TRIAL_DB=", "TRIAL_HISTORY="+filepath.Join(dir, "state", "history"))
	s.cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true}
	check(t, s.cmd.Start())
	t.Cleanup(func() { _, _ = tty.Close(), keyboard.Close() })
	go func() {
		for buf := make([]byte, 4096); ; {
			n, err := keyboard.Read(buf)
			if err != nil {
				return
			}
			s.screen <- string(buf[:n])
		}
	}()
	s.press("", prompt)
	return s
}

const prompt = "trial> "

// press types keys, and waits for each text in turn.
func (s *seat) press(keys string, texts ...string) {
	s.Helper()
	_, err := s.keyboard.WriteString(keys)
	check(s.T, err)
	for _, text := range texts {
		for !strings.Contains(s.unread, text) {
			select {
			case more := <-s.screen:
				s.unread += more
			case <-time.After(20 * time.Second):
				s.Fatalf("after %q there is no %q in %q", keys, text, s.unread)
			}
		}
		_, s.unread, _ = strings.Cut(s.unread, text)
	}
}

// enter types an entry, and waits for the texts and then the next prompt.
func (s *seat) enter(keys string, texts ...string) {
	s.Helper()
	s.press(keys+"\r", append(texts, reading, prompt)...)
}

func (s *seat) ends(code int) {
	s.Helper()
	if err := s.cmd.Wait(); s.cmd.ProcessState.ExitCode() != code {
		s.Errorf("got %v, want exit status %d", err, code)
	}
	if after, err := term.GetState(int(s.keyboard.Fd())); err != nil || !reflect.DeepEqual(after, s.before) {
		s.Errorf("the terminal is not restored: %v", err)
	}
}

func folderWithRoads(t *testing.T) string {
	dir := t.TempDir()
	check(t, os.WriteFile(filepath.Join(dir, "roads.csv"), []byte("from,to\nAyr,Bath\nBath,Cork\n"), 0o600))
	return dir
}

func TestTheShellCompletesAndRemembers(t *testing.T) {
	t.Parallel()
	dir := folderWithRoads(t)
	s := sit(t, dir, "xterm")
	s.press("\\lo\t", `\load `)
	s.press("ro\t", "roads.csv")
	s.enter("", "added 2 rows to roads")
	s.press("journey(a, b) :-\rroa\t", "...> roads")
	s.press("(a, b)", "end with a dot")
	s.enter(".", "defined journey")
	s.enter("bad(x) :- roads(y, _).", "not bound")
	s.enter("PREFIX example: <urn:x:>")
	s.press("?- jou\t", "?- journey")
	s.press("(a, b), a != exa\t", "example:")
	s.enter("a.", "Ayr", "2 rows")
	s.press("\\format j\t", "json")
	s.press("\x03", "^C", reading)
	s.enter("\x1b[200~SELECT ?n {\r\tBIND(6\t*\t7 AS ?n)\r}\rORDER BY ?n;\x1b[201~", "42", "1 row")
	s.press("\x04")
	s.ends(exitDone)

	if info, err := os.Stat(filepath.Join(dir, "state", "history")); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the history is not private: %v, %v", info, err)
	}
	s = sit(t, dir, "xterm")
	s.enter("\x1b[A", "ORDER BY", "42", "1 row")
	s.enter("n(0). n(x + 1) :- n(x), x < 5000. ?- n(x).", "stopped at 100 rows")
	s.enter(`\count`, "5001")
	s.press("half")
	check(t, s.cmd.Process.Signal(syscall.SIGTERM))
	s.ends(exitSignal + int(syscall.SIGTERM))
}

func TestCtrlCStopsAQueryOrAWaitAndNotTheShell(t *testing.T) {
	t.Parallel()
	dir := folderWithRoads(t)
	s := sit(t, dir, "xterm")
	s.enter(`\load roads.csv`, "added")
	s.press("n(0). n(x + 1) :- n(x). \\count ?- n(x).\r", "evaluating")
	s.press("\x03", "interrupted", reading)

	// The idle shell holds no lock, and neither Tab nor Ctrl-C waits for one.
	db, err := trial.Open(filepath.Join(dir, "trial.db"))
	check(t, err)
	s.press("?- roads(a, b).\r", "waiting up to")
	s.press("\x03", "interrupted", reading)
	s.press("rdfs\t", "rdfs:")
	s.press("\x03", "^C", reading)
	check(t, db.Close())
	s.enter("?- roads(a, b).", "2 rows")
	s.press("\\q\r")
	s.ends(exitDone)
}

func TestTheShellOnATerminalThatCannotBeDrawnOn(t *testing.T) {
	t.Parallel()
	s := sit(t, folderWithRoads(t), "dumb", "--data", "roads.csv")
	s.press("?- nothing(\r", "...> ")
	s.press("\x03", prompt)
	s.press("?- roads(a,\rb).\r", "2 rows", prompt)
	s.press("\x04")
	s.ends(exitDone)
}

func TestTheShellCompletesAllThatAQueryCanRead(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	check(t, runInSQLite(filepath.Join(dir, "shop.db"), "CREATE TABLE orders (id INTEGER)"))
	check(t, os.WriteFile(filepath.Join(dir, "own.dl"), []byte("PREFIX shop: <urn:x:> pending(x) :- orders(x)."), 0o600))
	s := sit(t, dir, "xterm", "--attach", "sqlite:shop.db", "--rules", "own.dl")
	s.press("?- ord\t", "?- orders")
	s.press("(x), pen\t", "pending")
	s.press("(x), x != sh\t", "shop:")
	s.press("\r\\q\r") // it leaves, though the goal has no end
	s.ends(exitDone)
}

func TestCtrlCDropsTheEntriesThatWereTypedAhead(t *testing.T) {
	t.Parallel()
	s := sit(t, folderWithRoads(t), "xterm", "--data", "roads.csv")
	s.press("n(0). n(x + 1) :- n(x). \\count ?- n(x).\r\\drop roads\r", "evaluating")
	s.press("\x03", "interrupted", reading)
	s.enter("?- roads(a, b).", "2 rows")
	s.press("\x04")
	s.ends(exitDone)
}

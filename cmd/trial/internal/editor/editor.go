// Package editor reads a text of one or more lines from a terminal, with Emacs keys,
// history, search and completion.
//
// It edits the whole text at once, so an entry of the history comes back with its lines.
// What is pasted is taken as it stands: a tab in it completes nothing, and a line break
// ends nothing. The terminal is in raw mode only during [Editor.Read].
package editor

import (
	"bufio"
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/term"
)

// ErrCleared means that the user gave up the text with Ctrl-C.
var ErrCleared = errors.New("the input was cleared")

// Options say what is being edited.
type Options struct {
	// Prompt stands before the first line, and More before each other. Both are ASCII.
	Prompt, More string
	// Lacks says what a text still needs. Enter ends the text only if that is "".
	Lacks func(text string) string
	// Complete returns the word that ends the text before the cursor, and all that it may become.
	Complete func(before string) (word string, candidates []string)
	// History has earlier texts, the oldest first.
	History func() []string
}

// Editor reads texts from one terminal.
type Editor struct {
	Options
	terminal *os.File
	keys     *bufio.Reader
	screen   screen

	text   []rune
	cursor int
	killed []rune // what Ctrl-Y puts back
	// recent is the history and then the new text, with the changes made during this Read.
	recent []string
	at     int // the index in recent of the text in hand

	mu     sync.Mutex  // guards cooked, since Restore may be called at any time
	cooked *term.State // nil unless the terminal is raw
}

// New returns an editor that takes keys from in, and draws on out.
func New(in, out *os.File, options Options) *Editor {
	size := func() (width, height int) {
		if width, height, err := term.GetSize(int(out.Fd())); err == nil && width > 1 && height > 1 {
			return width, height
		}
		return 80, 24
	}
	return &Editor{Options: options, terminal: in, keys: bufio.NewReader(in), screen: screen{out: out, size: size}}
}

// Read returns the next text. Its error is [ErrCleared] for Ctrl-C, and io.EOF for Ctrl-D on an empty text.
func (e *Editor) Read() (string, error) {
	if err := e.makeRaw(); err != nil {
		return "", err
	}
	defer e.Restore()
	return e.edit()
}

// Discard drops the keys that were typed ahead, as the terminal does with its own at Ctrl-C.
func (e *Editor) Discard() { e.keys.Reset(e.terminal) }

func (e *Editor) makeRaw() (err error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.cooked, err = term.MakeRaw(int(e.terminal.Fd())); err == nil {
		e.screen.write(markPastes)
	}
	return err
}

// Restore gives the terminal its own settings back. It is safe beside a Read, for a process that must exit.
func (e *Editor) Restore() {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.cooked != nil {
		e.screen.write(unmarkPastes)
		_ = term.Restore(int(e.terminal.Fd()), e.cooked) // it fails only if the terminal has gone
		e.cooked = nil
	}
}

func (e *Editor) edit() (string, error) {
	e.recent = append(slices.Clone(e.History()), "")
	e.at = len(e.recent) - 1
	e.set("")
	for {
		if e.keys.Buffered() == 0 {
			e.draw()
		}
		k, err := readKey(e.keys)
		if k == ctrl('R') {
			k, err = e.search()
		}
		switch {
		case err != nil:
			e.leave("")
			return "", err
		case k == ctrl('D') && len(e.text) == 0:
			e.leave("")
			return "", io.EOF
		case k == ctrl('C'):
			e.leave("^C")
			return "", ErrCleared
		case k == keyEnter && e.Lacks(string(e.text)) == "":
			e.leave("")
			return string(e.text), nil
		}
		if err := e.press(k); err != nil {
			return "", err
		}
	}
}

// press obeys a key that does not end the text.
func (e *Editor) press(k key) error {
	switch k {
	case keyEnter, keyNewLine:
		e.insert('\n')
	case keyPaste:
		pasted, err := readPaste(e.keys)
		e.insert([]rune(pasted)...)
		return err
	case '\t':
		e.complete()
	case keyLeft, ctrl('B'):
		e.cursor = e.before()
	case keyRight, ctrl('F'):
		e.cursor = e.after()
	case keyWordLeft:
		e.cursor = e.wordStart(inWord)
	case keyWordRight:
		e.cursor = e.wordEnd()
	case keyHome, ctrl('A'):
		e.cursor = e.lineStart(e.cursor)
	case keyEnd, ctrl('E'):
		e.cursor = e.lineEnd(e.cursor)
	case keyUp:
		e.up()
	case keyDown:
		e.down()
	case ctrl('P'):
		e.recall(e.at - 1)
	case ctrl('N'):
		e.recall(e.at + 1)
	case keyBackspace:
		e.remove(e.before(), e.cursor)
	case keyDelete, ctrl('D'):
		e.remove(e.cursor, e.after())
	case ctrl('K'):
		e.kill(e.cursor, min(max(e.lineEnd(e.cursor), e.cursor+1), len(e.text)))
	case ctrl('U'):
		e.kill(e.lineStart(e.cursor), e.cursor)
	case ctrl('W'):
		e.kill(e.wordStart(func(r rune) bool { return !unicode.IsSpace(r) }), e.cursor)
	case keyKillLeft:
		e.kill(e.wordStart(inWord), e.cursor)
	case keyKillRight:
		e.kill(e.cursor, e.wordEnd())
	case ctrl('Y'):
		e.insert(e.killed...)
	case ctrl('L'):
		e.screen.clear()
	case ctrl('Z'):
		e.leave("")
		e.Restore()
		suspend()
		return e.makeRaw()
	default:
		if k.isText() {
			e.insert(rune(k))
		}
	}
	return nil
}

// draw shows the text, and under one of several lines what it lacks.
func (e *Editor) draw() {
	note := ""
	if slices.Contains(e.text, '\n') {
		note = e.Lacks(string(e.text))
	}
	e.screen.draw(view{e.Prompt, e.More, e.text, e.cursor, note})
}

// leave shows the whole text for good, and moves below it.
func (e *Editor) leave(suffix string) {
	e.screen.leave(view{prompt: e.Prompt, more: e.More, text: slices.Concat(e.text, []rune(suffix))})
}

func (e *Editor) complete() {
	// A tab with more keys right behind it was pasted, on a terminal that does not mark pastes.
	if e.keys.Buffered() > 0 || strings.TrimSpace(string(e.text[e.lineStart(e.cursor):e.cursor])) == "" {
		e.insert('\t')
		return
	}
	word, candidates := e.Complete(string(e.text[:e.cursor]))
	if len(candidates) == 0 {
		return
	}
	common := []rune(candidates[0])
	for _, candidate := range candidates {
		for !strings.HasPrefix(candidate, string(common)) {
			common = common[:len(common)-1]
		}
	}
	if typed := len([]rune(word)); len(common) > typed || len(candidates) == 1 {
		e.remove(e.cursor-typed, e.cursor)
		e.insert(common...)
		return
	}
	e.leave("")
	e.screen.list(candidates)
}

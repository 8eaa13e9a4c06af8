package editor

import (
	"strings"
	"unicode/utf8"
)

// recall puts the text in hand aside, and takes up another of the history, if there is one at that index.
func (e *Editor) recall(at int) {
	if at >= 0 && at < len(e.recent) {
		e.recent[e.at] = string(e.text)
		e.at = at
		e.set(e.recent[at])
	}
}

// search looks back through the history for what is typed next. It leaves the match in hand,
// and returns the key that ended the search, which is still to be obeyed.
func (e *Editor) search() (key, error) {
	var sought []rune
	start, note := e.at, "search: "
	for {
		e.screen.draw(view{e.Prompt, e.More, e.text, e.cursor, note + string(sought)})
		k, err := readKey(e.keys)
		from := e.at
		switch {
		case err != nil:
			return keyNone, err
		case k == ctrl('G'):
			e.recall(start)
			return keyNone, nil
		case k == ctrl('R'):
			from--
		case k == keyBackspace:
			sought, from = sought[:max(len(sought)-1, 0)], start
		case k == keyPaste:
			pasted, err := readPaste(e.keys)
			if err != nil {
				return keyNone, err
			}
			sought = append(sought, []rune(pasted)...)
		case k.isText():
			sought = append(sought, rune(k))
		case k == '\t':
			return keyNone, nil
		default:
			return k, nil
		}
		if note = "search: "; !e.find(string(sought), from) {
			note = "not found: "
		}
	}
}

// find takes up the latest text, at an index up to from, that has a part.
func (e *Editor) find(part string, from int) bool {
	for at := from; at >= 0; at-- {
		if before, _, found := strings.Cut(e.recent[at], part); found {
			e.recall(at)
			e.cursor = min(utf8.RuneCountInString(before), len(e.text))
			return true
		}
	}
	return false
}

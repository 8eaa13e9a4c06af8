package editor

import (
	"slices"
	"unicode"
)

func (e *Editor) set(text string) {
	e.text = []rune(text)
	e.cursor = len(e.text)
}

func (e *Editor) insert(runes ...rune) {
	e.text = slices.Insert(e.text, e.cursor, runes...)
	e.cursor += len(runes)
}

func (e *Editor) remove(from, to int) { e.text, e.cursor = slices.Delete(e.text, from, to), from }

func (e *Editor) kill(from, to int) {
	if from < to {
		e.killed = slices.Clone(e.text[from:to])
		e.remove(from, to)
	}
}

// before returns where the character before the cursor starts. Its accents are part of it.
func (e *Editor) before() int {
	at := max(e.cursor-1, 0)
	for at > 0 && e.isAccent(at) {
		at--
	}
	return at
}

// after returns where the character at the cursor ends.
func (e *Editor) after() int {
	at := min(e.cursor+1, len(e.text))
	for at < len(e.text) && e.isAccent(at) {
		at++
	}
	return at
}

func (e *Editor) isAccent(at int) bool {
	return unicode.In(e.text[at], unicode.Mn, unicode.Me) && e.text[at-1] != '\n'
}

func (e *Editor) lineStart(at int) int {
	for at > 0 && e.text[at-1] != '\n' {
		at--
	}
	return at
}

func (e *Editor) lineEnd(at int) int {
	for at < len(e.text) && e.text[at] != '\n' {
		at++
	}
	return at
}

func inWord(r rune) bool {
	return r == '_' || unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark)
}

func (e *Editor) wordStart(in func(rune) bool) int {
	at := e.cursor
	for at > 0 && !in(e.text[at-1]) {
		at--
	}
	for at > 0 && in(e.text[at-1]) {
		at--
	}
	return at
}

func (e *Editor) wordEnd() int {
	at := e.cursor
	for at < len(e.text) && !inWord(e.text[at]) {
		at++
	}
	for at < len(e.text) && inWord(e.text[at]) {
		at++
	}
	return at
}

// up goes to the line above, or from the first line to the text before.
func (e *Editor) up() {
	if start := e.lineStart(e.cursor); start > 0 {
		e.cursor = min(e.lineStart(start-1)+e.cursor-start, start-1)
	} else {
		e.recall(e.at - 1)
	}
}

// down goes to the line below, or from the last line to the text after.
func (e *Editor) down() {
	if end := e.lineEnd(e.cursor); end < len(e.text) {
		e.cursor = min(end+1+e.cursor-e.lineStart(e.cursor), e.lineEnd(end+1))
	} else {
		e.recall(e.at + 1)
	}
}

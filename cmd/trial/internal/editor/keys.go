package editor

import (
	"bufio"
	"strings"
	"unicode"
)

// A key is a character, a control character, or one of the negative constants.
type key rune

const (
	keyNone key = -iota - 1 // one that means nothing here
	keyEnter
	keyNewLine
	keyBackspace
	keyDelete
	keyUp
	keyDown
	keyLeft
	keyRight
	keyHome
	keyEnd
	keyWordLeft
	keyWordRight
	keyKillLeft
	keyKillRight
	keyPaste // the start of a paste, which readPaste takes
)

const (
	escape       = '\x1b'
	markPastes   = "\x1b[?2004h"
	unmarkPastes = "\x1b[?2004l"
	pasteEnd     = "\x1b[201~"
)

func ctrl(letter rune) key { return key(letter - '@') }

func (k key) isText() bool { return k > 0 && !unicode.IsControl(rune(k)) }

// sequences has the keys that start with an escape, by what follows it.
var sequences = map[string]key{
	"[A": keyUp, "OA": keyUp, "[B": keyDown, "OB": keyDown, "[C": keyRight, "OC": keyRight, "[D": keyLeft, "OD": keyLeft,
	"[H": keyHome, "OH": keyHome, "[1~": keyHome, "[7~": keyHome, "[F": keyEnd, "OF": keyEnd, "[4~": keyEnd, "[8~": keyEnd,
	"b": keyWordLeft, "[1;5D": keyWordLeft, "[1;3D": keyWordLeft, "f": keyWordRight, "[1;5C": keyWordRight, "[1;3C": keyWordRight,
	"[3~": keyDelete, "\x7f": keyKillLeft, "\b": keyKillLeft, "d": keyKillRight, "\r": keyNewLine, "[200~": keyPaste,
}

func readKey(in *bufio.Reader) (key, error) {
	r, _, err := in.ReadRune()
	switch {
	case err != nil:
		return keyNone, err
	case r == '\r' || r == '\n':
		return keyEnter, nil
	case r == '\x7f' || r == '\b':
		return keyBackspace, nil
	case r != escape:
		return key(r), nil
	}
	if r, _, err = in.ReadRune(); err != nil {
		return keyNone, err
	}
	sequence := string(r)
	// After [ or O come any parameters, and then one character from @ on.
	for more := r == '[' || r == 'O'; more; more = r >= ' ' && r < '@' {
		if r, _, err = in.ReadRune(); err != nil {
			return keyNone, err
		} else if r < ' ' {
			return keyNone, in.UnreadRune() // the sequence is cut short, perhaps by Ctrl-C
		}
		sequence += string(r)
	}
	if k, known := sequences[sequence]; known {
		return k, nil
	} else if len(sequence) == 1 {
		return keyNone, in.UnreadRune() // Escape was pressed alone, and this is the next key
	}
	return keyNone, nil
}

// readPaste returns the rest of a paste, with one kind of line end.
func readPaste(in *bufio.Reader) (string, error) {
	var text strings.Builder
	for !strings.HasSuffix(text.String(), pasteEnd) {
		piece, err := in.ReadString('~')
		if err != nil {
			return "", err
		}
		text.WriteString(piece)
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimSuffix(text.String(), pasteEnd)), nil
}

package shell

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
)

const (
	// historyKept is how many entries are recalled. The file grows to twice that before it is cut.
	historyKept = 1000
	// maxRemembered keeps pasted data out of the file.
	maxRemembered = 64 << 10
)

// password matches one in a URL, before its host or among its options.
var password = pattern(`(?i)://[^\s/@]*:[^\s>]*@|password=`)

// history is what was typed, in this shell and in earlier ones. Its file has a quoted entry on each
// line. Each is appended as it is typed, so shells that run at once lose nothing.
type history struct {
	path    string // empty if nothing is saved
	entries []string
}

// historyPath returns $TRIAL_HISTORY if that is set, even to nothing, and else a file in the user's state folder.
func historyPath() string {
	if path, set := os.LookupEnv("TRIAL_HISTORY"); set {
		return path
	}
	state := os.Getenv("XDG_STATE_HOME")
	if runtime.GOOS == "windows" {
		state = cmp.Or(state, os.Getenv("LocalAppData"))
	}
	if !filepath.IsAbs(state) {
		home, err := os.UserHomeDir()
		if err != nil {
			return ""
		}
		state = filepath.Join(home, ".local", "state")
	}
	return filepath.Join(state, "trial", "history")
}

func (h *history) load() error {
	data, err := os.ReadFile(h.path)
	if h.path == "" || errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	lines := strings.SplitAfter(string(data), "\n")
	kept := lines[max(len(lines)-1-historyKept, 0):]
	for _, quoted := range kept {
		if text, err := strconv.Unquote(strings.TrimSpace(quoted)); err == nil {
			h.entries = append(h.entries, text)
		}
	}
	// A file with other lines than entries may be no history, and is left whole.
	if len(lines) <= 2*historyKept || len(h.entries) < historyKept {
		return nil
	}
	draft := h.path + "." + strconv.Itoa(os.Getpid())
	if err := os.WriteFile(draft, []byte(strings.Join(kept, "")), 0o600); err != nil {
		return err
	}
	return os.Rename(draft, h.path)
}

// add remembers a text. One with a password is recalled in this shell alone.
func (h *history) add(text string) error {
	text = strings.TrimRight(text, " \t\n")
	if text == "" || len(h.entries) > 0 && h.entries[len(h.entries)-1] == text {
		return nil
	}
	h.entries = append(h.entries, text)
	if h.path == "" || len(text) > maxRemembered || password().MatchString(text) {
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(h.path), 0o700); err != nil {
		return err
	}
	file, err := os.OpenFile(h.path, os.O_RDWR|os.O_APPEND|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	quoted, last := strconv.Quote(text)+"\n", make([]byte, 1)
	if info, err := file.Stat(); err == nil && info.Size() > 0 {
		if _, err := file.ReadAt(last, info.Size()-1); err == nil && last[0] != '\n' {
			quoted = "\n" + quoted // a line that was cut short must not take this one with it
		}
	}
	_, err = file.WriteString(quoted)
	return cmp.Or(err, file.Close())
}

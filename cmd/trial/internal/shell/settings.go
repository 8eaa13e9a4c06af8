package shell

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"example.com/trialdb/cmd/trial/internal/console"
	"example.com/trialdb/trial"
)

// auto is the setting under which the shell chooses.
const auto = "auto"

// tell shows a setting: always if it was asked for, and to a person if it was changed.
func (c call) tell(setting, value string) error {
	if c.typing || len(c.args) == 0 {
		console.Notef("%s is %s", setting, value)
	}
	return nil
}

func (c call) setFormat() error {
	if slices.Contains(c.args, auto) {
		c.Format = ""
	} else if len(c.args) > 0 {
		format, err := trial.ParseFormat(c.args[0])
		if err != nil {
			return err
		}
		c.Format = format
	}
	return c.tell("the format", cmp.Or(string(c.Format), auto))
}

func (c call) setLanguage() error {
	if slices.Contains(c.args, auto) {
		c.Language = trial.Detect
	} else if len(c.args) > 0 {
		lang, err := ParseLanguage(c.args[0])
		if err != nil {
			return err
		}
		c.Language = lang
	}
	return c.tell("the language", cmp.Or(string(c.Language), auto))
}

// ParseLanguage returns the language that has a name, or [trial.Detect] for none.
func ParseLanguage(name string) (trial.Language, error) {
	if name != "" && !slices.Contains(console.Languages(), strings.ToLower(name)) {
		return "", mistakef("unknown language %q: the languages are %s", name, strings.Join(console.Languages(), ", "))
	}
	return trial.Language(strings.ToLower(name)), nil
}

// ParseLimit reads a number of rows, or "off", for which it returns 0.
func ParseLimit(text string) (int64, error) {
	n, err := strconv.ParseInt(text, 10, 64)
	if text != "off" && (err != nil || n < 1) {
		return 0, mistakef("the limit is a number of rows from 1 up, or off, and not %q", text)
	}
	return n, nil
}

func (c call) setLimit() error {
	if len(c.args) > 0 {
		n, err := ParseLimit(c.args[0])
		if err != nil {
			return err
		}
		c.Limit = n
	}
	if c.Limit == 0 {
		return c.tell("the limit", "off")
	}
	return c.tell("the limit", console.Counted(c.Limit, "row"))
}

func (c call) setGraph() error {
	if len(c.args) > 0 {
		old := c.Graph
		c.Graph = c.args[0]
		if err := c.check(c.ctx, c.defined, nil); err != nil {
			c.Graph = old
			return err
		}
	}
	return c.tell("the graph", c.Graph)
}

// toggle sets a switch, or without an argument turns it over.
func (c call) toggle(setting string, on *bool) error {
	if len(c.args) > 0 && c.args[0] != "on" && c.args[0] != "off" {
		return mistakef("%s is on or off, and not %q", setting, c.args[0])
	}
	if *on = slices.Contains(c.args, "on") || len(c.args) == 0 && !*on; *on {
		return c.tell(setting, "on")
	}
	return c.tell(setting, "off")
}

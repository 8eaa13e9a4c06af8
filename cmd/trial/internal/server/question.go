package server

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/trialdb/trial"
)

// The parameters of our own routes. Each route takes them all, and passes over those that
// it has no use for, so that one form fits them all.
var (
	switches = []string{"rdfs", "plain", "count", "spreadsheet", "analyze"}
	settings = []string{"query", "lang", "graph", "base", "from", "to", "rules", "fragment", "timeout", "format", "limit", "as"}
)

// A question is a parsed query, with all that its request says about it.
type question struct {
	parameters
	on      map[string]bool // the switches
	limit   int64
	query   *trial.Query
	options []trial.QueryOption
}

// withQuery makes a route of a handler that needs a question.
func withQuery(handle func(*exchange, *question) error) func(*exchange) error {
	return func(x *exchange) error {
		p, err := x.readParameters(nil)
		if err != nil {
			return err
		}
		q := &question{parameters: p, on: map[string]bool{}}
		if err := cmp.Or(q.checkNames(), q.readSwitches(), q.readOptions(x), x.Limits.checkText(len(q.get("query"))+len(q.get("rules")))); err != nil {
			return err
		}
		if _, err := parse(x, q.parse); err != nil {
			return err
		}
		return handle(x, q)
	}
}

func (q *question) checkNames() error {
	single := slices.Concat(settings, switches)
	for _, name := range slices.Sorted(maps.Keys(q.parameters)) {
		if name != "term" && !slices.Contains(single, name) {
			return badRequest("unknown parameter %.40q: the parameters are %s and term", name, strings.Join(single, ", "))
		}
	}
	if q.parameters["query"] == nil {
		return badRequest("the request has no parameter query")
	}
	return q.once(single...)
}

func (q *question) readSwitches() error {
	for _, name := range switches {
		switch value := q.get(name); strings.ToLower(value) {
		case "true", "1", "on":
			q.on[name] = true
		case "false", "0", "off", "":
		default:
			return badRequest("the parameter %s is true or false, and not %.40q", name, value)
		}
	}
	return nil
}

// readOptions takes an empty parameter as one that is not given, as a form has it.
func (q *question) readOptions(x *exchange) error {
	q.options = x.queryOptions(trial.Base(x.Base))
	for name, option := range map[string]func(string) trial.QueryOption{
		"graph": trial.Graph, "base": trial.Base, "from": trial.From, "to": trial.To, "fragment": trial.Fragment,
	} {
		if value := q.get(name); value != "" {
			q.options = append(q.options, option(value))
		}
	}
	if q.on["rdfs"] {
		q.options = append(q.options, trial.RDFS())
	}
	if q.on["plain"] {
		q.options = append(q.options, trial.Plain())
	}
	if text := q.get("limit"); text != "" {
		limit, err := strconv.ParseInt(text, 10, 64)
		if err != nil || limit < 0 {
			return badRequest("the parameter limit is a number of rows, and not %.40q", text)
		}
		q.limit, q.options = limit, append(q.options, trial.Limit(limit))
	}
	if text := q.get("timeout"); text != "" {
		timeout, err := time.ParseDuration(text)
		if err != nil || timeout < 0 {
			return badRequest("the parameter timeout is a time with its unit, such as 10s or 500ms, and not %.40q", text)
		}
		x.limitTime(timeout)
	}
	return nil
}

// parse reads the query and the rules under it.
func (q *question) parse() (_ *question, err error) {
	if text := q.get("rules"); strings.TrimSpace(text) != "" {
		rules, err := trial.ParseReader(trial.Datalog, "rules", strings.NewReader(text))
		if err != nil {
			return nil, err
		}
		q.options = append(q.options, trial.Rules(rules))
	}
	lang, text := trial.Language(q.get("lang")), q.get("query")
	if lang != trial.Detect || q.get("from")+q.get("to") == "" {
		q.query, err = trial.Parse(lang, text)
		return q, err
	}
	// Only a path has ends. A sound query in another language is told so when it runs.
	if q.query, err = trial.Parse(trial.Path, text); err != nil {
		if other, otherErr := trial.Parse(trial.Detect, text); otherErr == nil {
			q.query, err = other, nil
		}
	}
	return q, err
}

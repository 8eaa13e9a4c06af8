package tarski

import (
	"fmt"

	"example.com/trialdb/rdf/scan"
	"example.com/trialdb/trial/internal/path"
	"example.com/trialdb/trial/internal/sparql/pattern"
	"example.com/trialdb/trial/internal/translate/notation"
)

// ToPath returns a path whose pairs are the rows of q, which has two columns, and the ways
// in which the answers may differ. It declares those of prefixes that it uses. An error is
// a [*scan.Error] at the part of the pattern that has no translation, or else at start.
func ToPath(q *pattern.Query, start scan.Pos, prefixes map[string]string) (text string, warnings []*scan.Error, err error) {
	r := &reader{places: map[string]scan.Pos{}, last: start}
	s, err := r.read(q.Pattern, nil)
	if err != nil {
		return "", nil, err
	}
	if len(q.Columns) != 2 {
		return "", nil, start.Error(fmt.Sprintf("a path has two columns, and this query has %d", len(q.Columns)), "select the two ends")
	}
	from, to := q.Columns[0], q.Columns[1]
	for _, name := range q.Columns {
		if !s.bound[name] {
			return "", nil, r.unbound(name)
		}
	}
	if err := r.hide(s, nil, func(name string) bool { return name == from || name == to }); err != nil {
		return "", nil, err
	}
	n, err := r.solveAll(s.formula, q.Columns)
	if err != nil {
		return "", nil, err
	}
	strays, err := r.strayRows(s, from, to)
	if err != nil {
		return "", nil, err
	}
	if r.repeats && !q.Set {
		r.warnings = append(r.warnings, &scan.Error{Cause: "the query can give a row more than once, and the path gives each once",
			Mend: "the path's answer is that of SELECT DISTINCT"})
	}
	if top, ok := q.Pattern.(*pattern.Select); ok && len(top.Order) > 0 {
		r.warnings = append(r.warnings, top.Order[0].Expr.Pos.Error("a path's pairs have no order, so ORDER BY is left out", ""))
	}
	text = notation.Path(flatten(withStrays(n.asPath(from, to), strays), false), prefixes)
	_, err = path.ParseAll(scan.New(&scan.Source{Text: text}, scan.Options{}))
	return text, r.warnings, unreadable(err, start)
}

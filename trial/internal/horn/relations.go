package horn

import (
	"slices"
	"strconv"

	"example.com/trialdb/datalog"
	"example.com/trialdb/datalog/syntax"
	"example.com/trialdb/index"
)

// Quads is the relation (graph, subject, predicate, object) of all named graphs.
// One of those is the three-column relation whose name is its IRI in angle brackets.
const Quads = "@quads"

// Namer makes up names of relations. It holds how far each stem's numbering has got.
type Namer map[string]int

// Next returns the stem with its next number, and passes over every name for which taken, if not nil, is true.
func (n Namer) Next(stem string, taken func(name string) bool) string {
	for {
		n[stem]++
		if name := stem + strconv.Itoa(n[stem]); taken == nil || !taken(name) {
			return name
		}
	}
}

// Renaming gives some relations other names.
type Renaming map[string]string

// Name returns a relation's new name, or its own if it has none.
func (to Renaming) Name(relation string) string {
	if name, ok := to[relation]; ok {
		return name
	}
	return relation
}

// Rename returns a copy of a body that reads rename(r) in the place of each relation r.
func Rename(body []syntax.Literal, rename func(relation string) string) []syntax.Literal {
	body = slices.Clone(body)
	for i, l := range body {
		if body[i].Body = Rename(l.Body, rename); l.Pred != "" {
			body[i].Pred = rename(l.Pred)
		}
	}
	return body
}

// WithTables returns a source that has some more relations, which hide its own of the same names.
func WithTables(src datalog.Source, tables map[string]index.Relation) datalog.Source {
	return withTables{src, tables}
}

type withTables struct {
	datalog.Source
	tables map[string]index.Relation
}

func (w withTables) Relation(name string) (index.Relation, error) {
	if table, ok := w.tables[name]; ok {
		return table, nil
	}
	return w.Source.Relation(name)
}

// Package sparql parses SPARQL 1.1 queries into the algebra of package pattern, by the
// translation in section 18.2 of the W3C's recommendation, and lowers the four forms
// of query to rules.
//
// It reads three things more than the W3C's grammar: axis steps in a property path,
// DIFF wherever MINUS may stand, and a string as a predicate.
//
// Start with query.go. Then select.go has the modifiers around a pattern, group.go what
// stands between braces, and triples.go and path.go the triples. Rules for CONSTRUCT
// and DESCRIBE are in lower.go. SPARQL 1.1 Update is read in update.go, and the operation
// that has a pattern is read and lowered in modify.go.
package sparql

import (
	"slices"
	"strings"

	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/scan"
	"example.com/trialdb/trial/internal/sparql/expression"
	"example.com/trialdb/trial/internal/sparql/pattern"
)

// Form is the kind of answer that a query asks for.
type Form uint8

// The forms.
const (
	Select Form = iota
	Ask
	Construct
	Describe
)

// Query is a parsed text.
type Query struct {
	Form Form
	// Solutions is the pattern with its modifiers. It selects the columns of a SELECT,
	// and the variables that Template or Resources has.
	Solutions *pattern.Select
	Template  Template       // of CONSTRUCT
	Resources []pattern.Term // of DESCRIBE

	From, FromNamed []pattern.Term
	// ReadsDefaultGraph says that the database's default graph has a part in the answer.
	ReadsDefaultGraph bool

	Prefixes map[string]string // those that the text declares
	Warnings []*scan.Error
}

// Parse reads a query against some known prefixes and a base IRI. An error is a [*scan.Error].
func Parse(source *scan.Source, prefixes map[string]string, base string) (*Query, error) {
	p := newParser(source, prefixes, base)
	if err := p.prologue(); err != nil {
		return nil, err
	}
	q := &Query{Prefixes: p.declared}
	var err error
	switch {
	case p.Keyword("select"):
		q.Solutions, err = p.selection(q)
	case p.Keyword("ask"):
		q.Form = Ask
		q.Solutions, err = p.solutions(q, &level{})
	case p.Keyword("construct"):
		q.Form, err = Construct, p.construct(q)
	case p.Keyword("describe"):
		q.Form, err = Describe, p.describe(q)
	default:
		err = p.noQuery()
	}
	if err != nil {
		return nil, err
	}
	if !p.AtEnd() {
		return nil, p.Expected("the end of the query", p.lateClauseMend())
	}
	q.ReadsDefaultGraph = len(q.From)+len(q.FromNamed) == 0 && (p.readsDefault || q.Form == Describe)
	q.Warnings = p.warnings()
	return q, nil
}

var updateWords = []string{"insert", "delete", "load", "clear", "drop", "create", "add", "move", "copy", "with"}

func (p *parser) noQuery() error {
	if slices.ContainsFunc(updateWords, p.AtKeyword) {
		return p.Pos().Error(strings.ToUpper(p.PeekName())+" starts a SPARQL update, and a query cannot change the database",
			`run it with "trial update"`)
	}
	return p.Expected("SELECT, ASK, CONSTRUCT or DESCRIBE", "")
}

// solutions reads what follows the head of a query: its dataset, pattern and modifiers.
// A subquery has no dataset, and passes a nil q.
func (p *parser) solutions(q *Query, l *level) (*pattern.Select, error) {
	if err := p.dataset(q); err != nil {
		return nil, err
	}
	if !p.Keyword("where") && !p.At("{") {
		return nil, p.Expected(`WHERE or "{"`, "")
	}
	where, err := p.group()
	if err != nil {
		return nil, err
	}
	return p.modify(where, l)
}

func (p *parser) dataset(q *Query) error {
	for p.AtKeyword("from") {
		if q == nil {
			return p.Pos().Error("a subquery cannot have FROM", "move it to the outermost query, or use GRAPH")
		}
		p.Keyword("from")
		list := &q.From
		if p.Keyword("named") {
			list = &q.FromNamed
		}
		name, err := p.iri()
		if err != nil {
			return err
		}
		*list = append(*list, name)
	}
	return nil
}

func (p *parser) construct(q *Query) (err error) {
	if p.At("{") {
		if q.Template, err = p.template(); err != nil {
			return err
		}
		q.Solutions, err = p.solutions(q, &level{})
	} else {
		err = p.constructWhere(q)
	}
	if err != nil {
		return err
	}
	for _, t := range q.Template {
		p.use(t.S, t.P, t.O)
	}
	q.Solutions.Vars, _ = q.Template.names()
	return nil
}

// constructWhere reads the short form, whose template is its pattern too.
func (p *parser) constructWhere(q *Query) (err error) {
	if err := p.dataset(q); err != nil {
		return err
	}
	if !p.Keyword("where") {
		return p.Expected("a template in braces, or WHERE", "")
	}
	if q.Template, err = p.template(); err != nil {
		return err
	}
	where := &pattern.Join{}
	for _, t := range q.Template {
		where.Parts = append(where.Parts, t.Triple)
		p.bind(t.S, t.P, t.O)
		p.readsDefault = true
	}
	q.Solutions, err = p.modify(where, &level{})
	return err
}

func (p *parser) describe(q *Query) (err error) {
	all := p.Accept("*")
	for more := !all; more; more = expression.AtVariable(p.Scanner) || p.AtIRI() {
		resource, err := p.variableOrIRI()
		if err != nil {
			return err
		}
		q.Resources = append(q.Resources, resource)
	}
	p.use(q.Resources...)
	if err := p.dataset(q); err != nil {
		return err
	}
	if p.At("{") || p.AtKeyword("where") {
		q.Solutions, err = p.solutions(q, &level{})
	} else {
		q.Solutions, err = p.modify(&pattern.Join{}, &level{})
	}
	if err != nil {
		return err
	}
	if all {
		for _, name := range p.visible(q.Solutions.Pattern) {
			q.Resources = append(q.Resources, pattern.Term{Var: name})
		}
	}
	for _, resource := range q.Resources {
		if resource.Term.Kind() != rdf.KindIRI {
			q.Solutions.Vars = append(q.Solutions.Vars, resource.Var)
		}
	}
	q.Solutions.Vars = distinct(q.Solutions.Vars)
	return nil
}

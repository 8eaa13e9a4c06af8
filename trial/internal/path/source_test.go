package path_test

import (
	"strings"
	"sync"
	"testing"

	"example.com/trialdb/datalog"
	"example.com/trialdb/datalog/syntax"
	"example.com/trialdb/index"
	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/scan"
	"example.com/trialdb/trial/internal/path"
)

// source holds relations of strings for the evaluator.
type source struct {
	relations map[string]index.Relation
	arities   map[string]int
	mu        sync.Mutex
	ids       map[rdf.Term]index.ID
	terms     []rdf.Term // by id
}

func newSource() *source {
	return &source{relations: map[string]index.Relation{}, arities: map[string]int{}, ids: map[rdf.Term]index.ID{{}: 0}, terms: []rdf.Term{{}}}
}

// with adds a relation, whose rows are laid end to end.
func (s *source) with(name string, arity int, cells ...string) *source {
	ids := make([]index.ID, len(cells))
	for i, cell := range cells {
		ids[i] = s.id(rdf.String(cell))
	}
	s.relations[name], s.arities[name] = index.FromRows(arity, ids), arity
	return s
}

func (s *source) id(term rdf.Term) index.ID {
	s.mu.Lock()
	defer s.mu.Unlock()
	if _, known := s.ids[term]; !known {
		s.ids[term], s.terms = index.ID(len(s.terms)), append(s.terms, term)
	}
	return s.ids[term]
}

func (s *source) Relation(name string) (index.Relation, error) { return s.relations[name], nil }

func (s *source) Intern(term rdf.Term) (index.ID, error) { return s.id(term), nil }

func (s *source) Term(id index.ID) (rdf.Term, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.terms[id], nil
}

// rows checks and runs rules, and returns the rows of Ans with spaces between their cells.
func (s *source) rows(t *testing.T, rules []syntax.Rule, plain bool) map[string]bool {
	t.Helper()
	rows := map[string]bool{}
	s.run(t, rules, plain, func(ids []index.ID, n int) error {
		width := len(ids) / max(n, 1)
		for i := range n {
			var cells []string
			for _, id := range ids[i*width:][:width] {
				term, err := s.Term(id)
				if err != nil {
					return err
				}
				cells = append(cells, term.Value())
			}
			rows[strings.Join(cells, " ")] = true
		}
		return nil
	})
	return rows
}

func (s *source) run(t *testing.T, rules []syntax.Rule, plain bool, rows func([]index.ID, int) error) datalog.Result {
	t.Helper()
	program := &syntax.Program{Rules: rules}
	if _, err := datalog.Check(program, s.arities); err != nil {
		t.Fatalf("%v\n%s", err, syntax.Format(program))
	}
	result, err := datalog.Run(t.Context(), s, rules, []datalog.Output{{Pred: "Ans", Rows: rows}}, datalog.Options{Plain: plain, Workers: 1})
	if err != nil {
		t.Fatalf("%v\n%s", err, syntax.Format(program))
	}
	return result
}

func parse(text string) (*path.Expr, error) {
	return path.ParseAll(scan.New(&scan.Source{Name: "query", Text: text}, scan.Options{}))
}

func mustParse(t *testing.T, text string) *path.Expr {
	t.Helper()
	e, err := parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func constant(text string) syntax.Arg { return syntax.Const(rdf.String(text)) }

// lower returns rules in which Ans has a column for the graph's name, if there is
// one, and for each end that is of interest.
func lower(e *path.Expr, g path.Graph, from, to path.End) []syntax.Rule {
	body, rules := path.NewLowering(nil).Lower(e, g, from, to)
	head := syntax.Atom("Ans")
	if g.Name != nil {
		head.Args = append(head.Args, *g.Name)
	}
	for _, end := range []path.End{from, to} {
		if end.Arg.Var != syntax.Any && !end.Spent {
			head.Args, body = append(head.Args, end.Arg), append(body, end.Seed...)
		}
	}
	return append(rules, syntax.Rule{Head: head, Body: body})
}

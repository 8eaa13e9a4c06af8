package tarski

import (
	"strings"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial/internal/sparql/pattern"
)

// filter keeps the solutions of s that make a condition true.
func (r *reader) filter(s *solutions, e *pattern.Expr, sc *scope) error {
	repeats := r.repeats
	f, err := r.condition(e, s, &scope{s.bound, sc}, true)
	if err != nil {
		return err
	}
	for _, t := range f.termsMet() {
		s.within[t] = true
	}
	for _, conjunct := range f.operands(nil, opAnd) {
		if conjunct.op == opEqual {
			s.ties = append(s.ties, [2]term(conjunct.terms))
		}
	}
	s.formula, r.repeats = connect(opAnd, s.formula, f), repeats
	return nil
}

// condition reads an expression, which is positive unless it stands under an odd number of !.
func (r *reader) condition(e *pattern.Expr, s *solutions, sc *scope, positive bool) (*formula, error) {
	if e.Pos.Source != nil {
		r.last = e.Pos
	}
	if e.Exists != nil {
		inner, err := r.read(e.Exists, sc)
		if err != nil {
			return nil, err
		}
		return r.matches(inner, nil, sc)
	}
	switch e.Func {
	case "&&", "||", "!":
		args := make([]*formula, len(e.Args))
		for i, arg := range e.Args {
			var err error
			if args[i], err = r.condition(arg, s, sc, positive != (e.Func == "!")); err != nil {
				return nil, err
			}
		}
		return connect(map[string]formulaOp{"&&": opAnd, "||": opOr, "!": opNot}[e.Func], args...), nil
	case "sameterm", "=", "in":
		return r.comparison(e, sc, positive)
	case "!=":
		f, err := r.comparison(e, sc, !positive)
		if err != nil {
			return nil, err
		}
		return connect(opNot, f), nil
	case "bound":
		name := e.Args[0].Term.Var
		if always, inScope := sc.lookup(name); always || !inScope {
			return truth(always), nil
		} else if witness := s.witnesses[name]; witness != nil {
			// A second reading would copy the pattern.
			delete(s.witnesses, name)
			return witness, nil
		}
		return nil, r.unbound(name)
	}
	if t := e.Term.Term; t == rdf.Literal("true", rdf.XSD+"boolean") || t == rdf.Literal("false", rdf.XSD+"boolean") {
		return truth(t.Value() == "true"), nil
	}
	return nil, r.computes(e)
}

func (r *reader) computes(e *pattern.Expr) error {
	what := "the truth of a value"
	if e.Func != "" {
		what = strings.ToUpper(e.Func)
	} else if e.Exists != nil {
		what = "EXISTS as a value"
	}
	if e.Pos.Source != nil {
		r.last = e.Pos
	}
	return r.last.Error("a path only tells whether terms are the same, so it cannot say "+what,
		"a condition may have sameTerm, =, !=, IN, bound, EXISTS, !, && and ||")
}

// operand reads a constant, or a variable that is always bound.
func (r *reader) operand(e *pattern.Expr, sc *scope) (term, error) {
	if e.Func != "" || e.Exists != nil {
		return term{}, r.computes(e)
	}
	t, err := r.term(e.Term, sc)
	if err == nil && t.isVariable() && !sc.binds(t.name) {
		err = r.unbound(t.name)
	}
	return t, err
}

// comparison reads that the first argument is one of the others.
//
// The paper's = compares terms, and SPARQL's compares values. They agree on an IRI. They
// also agree on when a plain string is equal, but SPARQL's may fail where it is not.
func (r *reader) comparison(e *pattern.Expr, sc *scope, positive bool) (*formula, error) {
	pos := r.last
	exact := func(t term) bool {
		return t.value.Kind() == rdf.KindIRI || positive && !t.isVariable() && t.value == rdf.String(t.value.Value())
	}
	left, err := r.operand(e.Args[0], sc)
	if err != nil {
		return nil, err
	}
	var choices []*formula
	for _, arg := range e.Args[1:] {
		right, err := r.operand(arg, sc)
		if err != nil {
			return nil, err
		}
		if e.Func != "sameterm" && !exact(left) && !exact(right) && len(r.warnings) == 0 {
			r.warnings = append(r.warnings, pos.Error(
				"this compares values and the path compares terms, so the answers differ if it meets literals such as 1 and 1.0, or two that cannot be compared",
				"write sameTerm if terms are meant"))
		}
		choices = append(choices, atom(opEqual, pos, left, right))
	}
	return connect(opOr, choices...), nil
}

// matches returns the formula that says that right has a solution compatible with one of left.
func (r *reader) matches(right *solutions, shared []string, sc *scope) (*formula, error) {
	isShared := setOf(shared)
	for _, name := range shared {
		right.within[term{name: name}] = true
	}
	free := func(name string) bool { return isShared[name] || sc.binds(name) }
	return quantify(right.formula, free), r.hide(right, sc, free)
}

// subtract reads DIFF, or MINUS, which removes nothing unless its sides share a variable.
func (r *reader) subtract(left, right pattern.Pattern, sc *scope, minus bool) (*solutions, error) {
	sides, err := r.readAll([]pattern.Pattern{left, right}, sc)
	if err != nil {
		return nil, err
	}
	s := sides[0]
	shared, err := r.shared(s, sides[1], sc)
	if err != nil || minus && len(shared) == 0 {
		return s, err
	}
	match, err := r.matches(sides[1], shared, sc)
	s.formula = connect(opAnd, s.formula, connect(opNot, match))
	return s, err
}

// optional reads OPTIONAL, which keeps all of its left side. Only bound() can ask about its right.
func (r *reader) optional(p *pattern.LeftJoin, sc *scope) (*solutions, error) {
	sides, err := r.readAll([]pattern.Pattern{p.Left, p.Right}, sc)
	if err != nil {
		return nil, err
	}
	s, right := sides[0], sides[1]
	shared, err := r.shared(s, right, sc)
	if err != nil {
		return nil, err
	}
	both := &scope{s.bound, sc}
	if p.Condition != nil {
		if err := r.filter(right, p.Condition, both); err != nil {
			return nil, err
		}
	}
	match, err := r.matches(right, shared, both)
	r.repeats = true
	for name, always := range right.bound {
		if _, inScope := s.bound[name]; !inScope {
			if s.bound[name] = false; always {
				s.witnesses[name] = match
			}
		}
	}
	return s, err
}

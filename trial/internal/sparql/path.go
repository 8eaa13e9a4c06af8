package sparql

import (
	"example.com/trialdb/rdf"
	"example.com/trialdb/trial/internal/path"
	"example.com/trialdb/trial/internal/sparql/expression"
	"example.com/trialdb/trial/internal/sparql/pattern"
)

// alternatives reads a property path, and notes in v whether it has an axis step.
func (p *parser) alternatives(v *verb) (*path.Expr, error) {
	var choices []*path.Expr
	for more := true; more; more = p.Accept("|") {
		var steps []*path.Expr
		for more := true; more; more = p.Accept("/") {
			step, err := p.step(v)
			if err != nil {
				return nil, err
			}
			steps = append(steps, step)
		}
		choices = append(choices, path.Sequence(steps...))
	}
	return path.Union(choices...), nil
}

func (p *parser) step(v *verb) (*path.Expr, error) {
	inverse := p.Accept("^")
	e, err := p.primary(v)
	switch {
	case err != nil:
		return nil, err
	case expression.AtVariable(p.Scanner), p.AtNumber(): // the ? or + starts the object
	case p.Accept("*"):
		e = path.Repeat(e, 0, path.Unbounded)
	case p.Accept("+"):
		e = path.Repeat(e, 1, path.Unbounded)
	case p.Accept("?"):
		e = path.Repeat(e, 0, 1)
	case p.At("{"):
		return nil, p.Expected("an object", "SPARQL has no counted repetition: for p{1,3}, write p/p?/p?")
	}
	if inverse {
		e = path.Inverse(e)
	}
	return e, nil
}

func (p *parser) primary(v *verb) (*path.Expr, error) {
	if axis, ok := path.AtStep(p.Scanner); ok {
		if _, isPrefix := p.declared[axis]; !isPrefix || !p.AtPrefixedName() {
			v.axes = true
			return path.ParseStep(p.Scanner)
		}
	}
	switch {
	case p.Accept("!"):
		return p.negatedSet()
	case !p.At("("):
		label, err := p.predicate()
		return path.Link(label), err
	}
	if err := p.Enter(); err != nil {
		return nil, err
	}
	defer p.Leave()
	p.Accept("(")
	e, err := p.alternatives(v)
	if err == nil && !p.Accept(")") {
		err = p.Expected(`"/", "|" or ")"`, "")
	}
	return e, err
}

func (p *parser) negatedSet() (*path.Expr, error) {
	var forward, backward []pattern.Term
	listed := p.Accept("(")
	for more := !listed || !p.At(")"); more; more = listed && p.Accept("|") {
		side := &forward
		if p.Accept("^") {
			side = &backward
		}
		label, err := p.predicate()
		if err != nil {
			return nil, err
		}
		*side = append(*side, label)
	}
	if listed && !p.Accept(")") {
		return nil, p.Expected(`"|" or ")"`, "only predicates and their inverses can follow !")
	}
	return path.NegatedSet(forward, backward), nil
}

func (p *parser) atPredicate() bool {
	return p.At("<", `"`, "'") || p.AtPrefixedName() || p.At("a") && p.AtKeyword("a")
}

// predicate reads an IRI, the word a, or a string.
func (p *parser) predicate() (pattern.Term, error) {
	pos := p.Pos()
	switch {
	case expression.AtVariable(p.Scanner):
		return pattern.Term{}, p.Expected("a predicate", "a variable stands for a whole predicate, and cannot be part of a path")
	case !p.atPredicate():
		return pattern.Term{}, p.Expected("a predicate", p.bareNameMend())
	case p.Word("a"):
		return pattern.Term{Term: rdf.IRI(rdf.RDF + "type"), Pos: pos}, nil
	}
	t, err := p.constant()
	if err == nil && t.Term.Kind() != rdf.KindIRI && t.Term != rdf.String(t.Term.Value()) {
		err = pos.Error("a predicate is an IRI or a plain string, with no language or datatype", "")
	}
	return t, err
}

// takeApart translates a W3C path as section 18.2.2.4 does. A sequence and an alternative
// give a pair once for each way between its ends, so they become a join and a union.
func (p *parser) takeApart(from pattern.Term, e *path.Expr, to pattern.Term) pattern.Pattern {
	parts := make([]pattern.Pattern, len(e.Args))
	switch {
	case e.Op == path.OpInverse:
		return p.takeApart(to, e.Args[0], from)
	case e.Op == path.OpUnion:
		for i, choice := range e.Args {
			parts[i] = p.takeApart(from, choice, to)
		}
		return &pattern.Union{Parts: parts}
	case e.Op == path.OpSequence:
		for i, step := range e.Args {
			next := to
			if i < len(parts)-1 {
				next = p.fresh("via")
			}
			parts[i], from = p.takeApart(from, step, next), next
		}
		return &pattern.Join{Parts: parts}
	case e.Label != nil:
		return &pattern.Triple{S: from, P: *e.Label, O: to}
	}
	return &pattern.Path{S: from, O: to, Expr: e, Domain: path.Nodes}
}

package syntax

import (
	"example.com/trialdb/rdf/scan"
)

// Options are what a text is read against. The zero Options are ready to use.
type Options struct {
	// Prefixes are known without a declaration, beside rdf, rdfs, xsd and owl.
	Prefixes map[string]string
	// Base is the IRI that relative IRIs resolve against.
	Base string
	// Graph, if not empty, is the relation that stands for E.
	Graph string
	// Path reads the middle of a path atom (x, path, y), and stops before the
	// comma that ends it. If it is nil, path atoms are refused.
	Path func(s *scan.Scanner) (Path, error)
}

// Path is the middle of a path atom, as [Options.Path] has read it.
type Path struct {
	// Labels are the constants that were written as bare names, which a reader
	// may mistake for variables.
	Labels []Arg
	// Lower returns a conjunction that holds when the path leads from one argument
	// to the other, and the rules for the relations that it invents, whose names
	// nothing else may use. The conjunction binds both arguments, and has no other
	// variable but [Any].
	Lower func(from, to Arg) (body []Literal, helpers []Rule)
}

const ruleComments = scan.Percent | scan.CStyle

type parser struct {
	*scan.Scanner
	opts    Options
	program *Program
	clause  clause // the one being read
	lint    lint
	types   typeTable
}

// Parse reads a Datalog program. An error is a [*scan.Error]. What needs the
// stored relations, or more than one clause, is left to the evaluator's checks.
func Parse(src *scan.Source, opts Options) (*Program, error) {
	p := &parser{
		Scanner: scan.New(src, scan.Options{Base: opts.Base, Prefixes: opts.Prefixes}),
		opts:    opts,
		program: &Program{},
	}
	p.SetComments(ruleComments)
	for !p.AtEnd() {
		if err := p.statement(); err != nil {
			return nil, err
		}
	}
	if err := p.types.resolve(p.program.Decls); err != nil {
		return nil, err
	}
	p.program.Prefixes = p.Declared()
	p.program.Warnings = p.lint.finish()
	return p.program, nil
}

func (p *parser) statement() error {
	if found, err := p.Declaration(); found || err != nil {
		return err
	}
	p.clause.reset()
	switch {
	case p.At("."):
		return p.directive()
	case p.At("?-"):
		return p.goal()
	case p.At(":-", "←"):
		return p.Pos().Error("this rule has no head", "to ask a question, start it with ?-")
	}
	return p.rule()
}

func (p *parser) goal() error {
	goal := &Goal{Pos: p.Pos()}
	if p.program.Goal != nil {
		return goal.Pos.Error("a program has at most one goal", "keep one, or name several relations in .output and use trial run")
	}
	p.Accept("?-")
	var err error
	if goal.Body, err = p.conjunction(); err != nil {
		return err
	}
	p.program.Goal = goal
	return p.endClause(`"," or "."`, true)
}

func (p *parser) rule() error {
	head, err := p.head()
	if err != nil {
		return err
	}
	rule, next := Rule{Head: head}, `":-" or "."`
	switch {
	case p.At(","):
		return unsupported(p.Pos(), "a rule with several heads", "write one rule for each head, and end each fact with a dot")
	case p.At("<="):
		return unsupported(p.Pos(), "subsumption", "derive the dominated rows in a relation of their own, and negate it")
	case p.Accept(":-", "←"):
		if rule.Body, err = p.conjunction(); err != nil {
			return err
		}
		next = `"," or "."`
	}
	p.program.Rules = append(p.program.Rules, rule)
	return p.endClause(next, false)
}

func (p *parser) head() (Literal, error) {
	pos := p.Pos()
	if !p.AtIRI() && (p.AtTerm() || !p.atName()) {
		return Literal{}, p.Expected("a rule, a fact, a goal or a directive", "a rule is written as in reach(x, y) :- edge(x, y).")
	}
	head, err := p.atomOrComparison()
	if err == nil && head.Op != OpAtom {
		err = pos.Error("the head of a rule must be an atom, not a comparison", "a rule is written as in reach(x, y) :- edge(x, y).")
	}
	return head, err
}

// endClause takes the final dot, and looks over the clause's variables.
func (p *parser) endClause(expected string, goal bool) error {
	if p.atDirective() || !p.Accept(".") {
		return p.Expected(expected, "every clause ends with a dot, and commas separate its conditions")
	}
	return p.lint.clause(&p.clause, goal)
}

// conjunction reads literals with commas between them.
func (p *parser) conjunction() ([]Literal, error) {
	var body []Literal
	for {
		literals, err := p.literal()
		if err != nil {
			return nil, err
		}
		body = append(body, literals...)
		if p.At(";") {
			return nil, unsupported(p.Pos(), `disjunction with ";"`, "write one rule for each alternative")
		}
		if !p.Accept(",") {
			return body, nil
		}
	}
}

// literal reads one condition, which may stand for any number of literals.
func (p *parser) literal() ([]Literal, error) {
	pos := p.Pos()
	switch {
	case p.atNegation():
		return p.negation()
	case p.atPathAtom():
		return p.pathAtom()
	case p.At("("):
		return p.group()
	case p.Word("true"):
		return nil, nil
	case p.Word("false"):
		return []Literal{{Op: OpNot, Pos: pos}}, nil
	case p.At("~"):
		l, err := p.prefixSameValue()
		return []Literal{l}, err
	}
	l, err := p.atomOrComparison()
	return []Literal{l}, err
}

func (p *parser) atNegation() bool {
	return p.At("!", "¬", `\+`) || p.At("not") && p.AtKeyword("not")
}

func (p *parser) negation() ([]Literal, error) {
	not := Literal{Op: OpNot, Pos: p.Pos()}
	if err := p.Enter(); err != nil {
		return nil, err
	}
	defer p.Leave()
	p.Accept("!", "¬", `\+`, "not")
	// Only parentheses give a negation variables of its own.
	plain := !p.atNegation() && (!p.At("(") || p.atPathAtom())
	first := len(p.clause.uses)
	var err error
	if plain || p.atNegation() {
		not.Body, err = p.literal()
	} else {
		not.Body, err = p.parenthesised()
	}
	if plain {
		p.clause.negated(first)
	}
	return []Literal{not}, err
}

func (p *parser) group() ([]Literal, error) {
	if err := p.Enter(); err != nil {
		return nil, err
	}
	defer p.Leave()
	return p.parenthesised()
}

func (p *parser) parenthesised() ([]Literal, error) {
	p.Accept("(")
	if p.Accept(")") {
		return nil, nil
	}
	body, err := p.conjunction()
	if err == nil && !p.Accept(")") {
		err = p.Expected(`"," or ")"`, "")
	}
	return body, err
}

// atPathAtom tells (x, path, y) from a conjunction in parentheses.
func (p *parser) atPathAtom() bool {
	defer p.Rewind(p.Pos())
	if !p.Accept("(") || p.Word("true") || p.Word("false") {
		return false
	}
	var err error
	switch {
	case p.AtTerm():
		_, err = p.Term()
	case p.atName():
		_, err = p.name()
	}
	return err == nil && p.At(",")
}

func (p *parser) pathAtom() ([]Literal, error) {
	if p.opts.Path == nil {
		return nil, unsupported(p.Pos(), "a path atom (x, path, y)", "write the path as recursive rules")
	}
	p.Accept("(")
	from, err := p.argument()
	if err != nil {
		return nil, err
	}
	p.Accept(",")
	p.SetComments(0) // in a path, /* and // are operators
	path, err := p.opts.Path(p.Scanner)
	p.SetComments(ruleComments)
	if err != nil {
		return nil, err
	}
	if err := p.Expect(","); err != nil {
		return nil, err
	}
	to, err := p.argument()
	if err != nil {
		return nil, err
	}
	body, helpers := path.Lower(from, to)
	p.program.Rules = append(p.program.Rules, helpers...)
	p.clause.labels = append(p.clause.labels, path.Labels...)
	return body, p.Expect(")")
}

// unsupported refuses, by its name, a construct of another dialect.
func unsupported(pos scan.Pos, construct, mend string) error {
	return pos.Error(construct+" is not supported", mend)
}

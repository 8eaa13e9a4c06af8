package syntax

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/scan"
)

// undef spells the zero Term.
const undef = "UNDEF"

// reserved reports whether a word needs backticks to name a relation or a variable.
func reserved(word string) bool {
	return slices.Contains([]string{undef, "not", "true", "false", "nil"}, word)
}

func startsWithDigit(word string) bool {
	r, _ := utf8.DecodeRuneInString(word)
	return unicode.IsDigit(r)
}

// identifier is the name of a relation or a variable, as it was written.
type identifier struct {
	text   string
	quoted bool // in backticks
	pos    scan.Pos
}

func (p *parser) atName() bool {
	if p.Peek() == '?' {
		r, _ := utf8.DecodeRuneInString(p.Rest()[1:])
		return scan.IsName(string(r))
	}
	return p.Peek() == '`' || p.PeekName() != ""
}

// name takes the name that [parser.atName] sees, with its question mark and primes.
func (p *parser) name() (identifier, error) {
	id := identifier{pos: p.Pos(), quoted: p.Peek() == '`'}
	if id.quoted {
		var err error
		id.text, err = p.Backticked()
		return id, err
	}
	rest := p.Rest()
	p.Accept("?")
	p.Name()
	p.Advance(len(p.Rest()) - len(strings.TrimLeft(p.Rest(), "'′")))
	id.text = strings.ReplaceAll(rest[:len(rest)-len(p.Rest())], "′", "'")
	return id, nil
}

// relationName reads the name of a relation.
func (p *parser) relationName() (string, error) {
	if !p.atName() {
		return "", p.Expected("the name of a relation", "")
	}
	id, err := p.name()
	if err != nil {
		return "", err
	}
	return p.relation(id)
}

// relation returns the relation meant by the name that was read last.
func (p *parser) relation(id identifier) (string, error) {
	after, dotted := strings.CutPrefix(p.Rest(), ".")
	next, _ := utf8.DecodeRuneInString(after)
	switch {
	case id.quoted:
	case dotted && unicode.IsLetter(next):
		return "", unsupported(id.pos, "a component's qualified name", "if the dot is part of the relation's name, put the name in backticks")
	case reserved(id.text):
		return "", id.pos.Error(id.text+" is a reserved word", "to name a relation so, write `"+id.text+"`")
	}
	if id.text == DefaultGraph {
		return p.graph(), nil
	}
	return id.text, nil
}

func (p *parser) graph() string { return cmp.Or(p.opts.Graph, DefaultGraph) }

func (p *parser) atomOrComparison() (Literal, error) {
	pos := p.Pos()
	switch {
	case p.AtIRI():
		property, err := p.Term()
		if err != nil {
			return Literal{}, err
		}
		if p.At("(") {
			return p.propertyAtom(Arg{Term: property, Pos: pos})
		}
	case !p.AtTerm() && p.atName():
		id, err := p.name()
		if err != nil {
			return Literal{}, err
		}
		end := scan.Pos{Source: pos.Source, Offset: len(pos.Source.Text) - len(p.Rest())}
		if p.At("(", ",", ".", ")", ";", ":-", "←") || p.AtEnd() {
			p.Rewind(end)
			return p.atom(id)
		}
	case !p.AtTerm() && !p.At("[", "$", "@", "-"):
		return Literal{}, p.Expected("an atom or a comparison", "")
	}
	p.Rewind(pos)
	return p.comparison()
}

// atom reads what follows a relation's name. One with no columns needs no parentheses.
func (p *parser) atom(id identifier) (Literal, error) {
	pred, err := p.relation(id)
	l := Literal{Pred: pred, Pos: id.pos}
	if err != nil || !p.At("(") {
		return l, err
	}
	if l.Args, err = p.arguments(); err != nil {
		return l, err
	}
	if p.At("<-") {
		return l, p.Expected(`":-"`, "")
	}
	if p.At("=", "!=", ">", "+", "-", "*", "<") && (!p.At("<=") || builtin(id.text)) {
		return l, refuseCall(id)
	}
	return l, nil
}

// propertyAtom reads the rest of ex:p(x, y), which is E(x, ex:p, y).
func (p *parser) propertyAtom(property Arg) (Literal, error) {
	args, err := p.arguments()
	if err != nil {
		return Literal{}, err
	}
	if len(args) != 2 {
		return Literal{}, property.Pos.Error(fmt.Sprintf("a property takes 2 arguments, not %d", len(args)),
			"ex:p(x, y) means E(x, ex:p, y); for the members of a class, write rdf:type(x, ex:Class)")
	}
	return Literal{Pred: p.graph(), Args: []Arg{args[0], property, args[1]}, Pos: property.Pos}, nil
}

func (p *parser) arguments() ([]Arg, error) {
	if err := p.Expect("("); err != nil || p.Accept(")") {
		return nil, err
	}
	var args []Arg
	for {
		a, err := p.argument()
		if err != nil {
			return nil, err
		}
		args = append(args, a)
		if p.Accept(")") {
			return args, nil
		}
		if !p.Accept(",") {
			return nil, p.Expected(`"," or ")"`, "close the parenthesis; if this is part of a constant, put the constant in double quotes")
		}
	}
}

func (p *parser) comparison() (Literal, error) {
	left, err := p.argument()
	if err != nil {
		return Literal{}, err
	}
	l, negated := Literal{Pos: left.Pos}, false
	first := len(p.clause.uses)
	if left.Var != "" && left.Var != Any {
		first--
	}
	switch {
	case p.atOrder():
		return l, unsupported(p.Pos(), "an order comparison", "terms are compared with = and !=, and data values with ~ and !~")
	case p.Accept("==", "="):
		l.Op = OpEqual
	case p.Accept("!=", "≠", `\==`, `\=`):
		l.Op = OpDiffer
	case p.At("~", "!~"):
		negated = p.Accept("!")
		if l, err = p.tilde(left.Pos); err != nil {
			return l, err
		}
	default:
		return l, p.Expected(`"(" or a comparison`, "an atom is written as in edge(x, y), and a comparison with =, !=, ~ or !~")
	}
	right, err := p.argument()
	l.Args = []Arg{left, right}
	if negated {
		p.clause.negated(first)
		l = Literal{Op: OpNot, Body: []Literal{l}, Pos: l.Pos}
	}
	return l, err
}

func (p *parser) atOrder() bool {
	defer p.Rewind(p.Pos())
	if p.At("=<") { // Prolog's spelling, unless it is x=<iri>
		p.Accept("=")
		return !p.AtIRI()
	}
	return p.At("<", ">", "≤", "≥")
}

// tilde reads ~ or ~[relation], and returns the literal without its arguments.
func (p *parser) tilde(pos scan.Pos) (Literal, error) {
	l := Literal{Op: OpSameValue, Pred: DefaultValues, Pos: pos}
	p.Accept("~")
	if !p.Accept("[") {
		return l, nil
	}
	var err error
	if l.Pred, err = p.relationName(); err != nil {
		return l, err
	}
	return l, p.Expect("]")
}

// prefixSameValue reads ~(x, y).
func (p *parser) prefixSameValue() (Literal, error) {
	l, err := p.tilde(p.Pos())
	if err != nil {
		return l, err
	}
	if !p.At("(") {
		return l, l.Pos.Error("~ compares the data values of two terms, as in x ~ y or ~(x, y)", "to negate an atom, write !")
	}
	if l.Args, err = p.arguments(); err == nil && len(l.Args) != 2 {
		err = l.Pos.Error(fmt.Sprintf("~ takes 2 arguments, not %d", len(l.Args)), "write x ~ y or ~(x, y)")
	}
	return l, err
}

// argument reads a variable or a constant.
func (p *parser) argument() (Arg, error) {
	a := Arg{Pos: p.Pos()}
	var err error
	switch {
	case p.AtTerm():
		word := p.PeekName()
		if a.Term, err = p.Term(); err != nil && aggregate(word) { // count:{ starts as a prefixed name does
			err = refuseAggregate(a.Pos, word)
		}
	case p.atName() && !p.At("_:"):
		var id identifier
		if id, err = p.name(); err == nil {
			a.Var, err = p.variable(id)
		}
	default:
		err = p.refuseArgument()
	}
	if err != nil {
		return a, err
	}
	return a, p.refuseArithmetic()
}

// variable returns the variable meant by the name that was read last, or "" for UNDEF.
func (p *parser) variable(id identifier) (string, error) {
	if !id.quoted {
		if err := p.refuseWord(id); err != nil || id.text == undef {
			return "", err
		}
	}
	if id.text != Any {
		p.clause.uses = append(p.clause.uses, id)
	}
	return id.text, nil
}

// asConstant spells the constant that someone who wrote a variable may have meant.
func asConstant(name string) string { return rdf.String(name).String() }

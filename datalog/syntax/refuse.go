package syntax

import (
	"slices"

	"example.com/trialdb/rdf/scan"
)

// What Soufflé and Prolog allow in an argument, and rules here do not, is refused
// by its name. Much of it would otherwise read as a variable or a comment.

func aggregate(word string) bool {
	return slices.Contains([]string{"count", "sum", "min", "max", "mean"}, word)
}

func builtin(word string) bool {
	return aggregate(word) || slices.Contains([]string{
		"as", "autoinc", "cat", "ord", "range", "strlen", "substr", "to_float", "to_number", "to_string", "to_unsigned",
	}, word)
}

func refuseAggregate(pos scan.Pos, word string) error {
	return unsupported(pos, "the aggregate "+word, "--count gives the number of rows in an answer")
}

func refuseCall(id identifier) error {
	if aggregate(id.text) {
		return refuseAggregate(id.pos, id.text)
	}
	if builtin(id.text) {
		return unsupported(id.pos, "the function "+id.text, "an argument is a variable or a constant")
	}
	return unsupported(id.pos, "the function or compound term "+id.text+"(...)", "an argument is a variable or a constant")
}

// refuseWord returns an error if the bare name that was read last, where an
// argument belongs, is neither a variable nor UNDEF.
func (p *parser) refuseWord(id identifier) error {
	defer p.SetComments(p.SetComments(scan.CStyle)) // a % is left for refuseArithmetic
	switch word := id.text; {
	case p.At("("):
		return refuseCall(id)
	case aggregate(word) && (p.At("{", ":") && !p.At(":-") || p.atName()):
		return refuseAggregate(id.pos, word)
	case word == "nil":
		return unsupported(id.pos, "the empty record nil", `for the constant, write "nil"`)
	case (word == "bnot" || word == "lnot") && (p.atName() || p.AtNumber()):
		return unsupported(id.pos, "arithmetic ("+word+")", "an argument is a variable or a constant")
	case word != undef && reserved(word):
		return id.pos.Error(word+" is a reserved word", "for the string write "+asConstant(word)+", and for a variable `"+word+"`")
	case startsWithDigit(word):
		return id.pos.Error(word+" is neither a variable nor a plain decimal number", "for the string, write "+asConstant(word))
	}
	return nil
}

// refuseArgument explains why what comes next is no argument.
func (p *parser) refuseArgument() error {
	pos := p.Pos()
	switch {
	case p.At("["):
		return unsupported(pos, "a record or a list", "give each of its parts a column")
	case p.At("$"):
		return unsupported(pos, "an algebraic data type, or the counter $,", "an argument is a variable or a constant")
	case p.At("@"):
		return unsupported(pos, "a user-defined functor", "an argument is a variable or a constant")
	case p.At("-", "("):
		return unsupported(pos, "arithmetic", "an argument is a variable or a constant")
	case p.At("_:"):
		return pos.Error("a blank node cannot be written in a query", "use a variable, or _")
	}
	return p.Expected("a variable or a constant", "")
}

// refuseArithmetic returns an error if an operator follows the argument that was
// read last. Only there is % an operator: as a comment it would drop half of x % 2.
func (p *parser) refuseArithmetic() error {
	defer p.SetComments(p.SetComments(scan.CStyle))
	switch operator := p.PeekName(); {
	case p.At("%"):
		return unsupported(p.Pos(), "arithmetic (%)", "a comment that follows an argument starts with // or #")
	case p.At("+", "-", "*", "/", "^") && !p.At("/*"):
		return unsupported(p.Pos(), "arithmetic ("+p.Rest()[:1]+")", "an argument is a variable or a constant; put a constant in double quotes")
	case slices.Contains([]string{"is", "mod", "band", "bor", "bxor", "bshl", "bshr", "bshru", "land", "lor", "lxor"}, operator):
		return unsupported(p.Pos(), "arithmetic ("+operator+")", "an argument is a variable or a constant")
	}
	return nil
}

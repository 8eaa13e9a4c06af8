package notation

import (
	"cmp"
	"strings"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial/internal/sparql/pattern"
)

// The levels at which the operators of conditions bind.
const (
	anyOperator = iota
	conjunct
	compared
	summed
	multiplied
	signed
	called
)

func precedence(e *pattern.Expr) int {
	switch e.Func {
	case "||":
		return anyOperator
	case "&&":
		return conjunct
	case "=", "!=", "<", "<=", ">", ">=", "in":
		return compared
	case "*", "/":
		return multiplied
	case "+", "-", "!":
		if len(e.Args) == 1 {
			return signed
		}
		return summed
	}
	return called
}

// expr writes e where operators below a level need parentheses.
func (w *printer) expr(e *pattern.Expr, least int) {
	level := precedence(e)
	w.enclosedIf(level < least, func() {
		switch {
		case e.Exists != nil:
			w.write("EXISTS ")
			w.operand(e.Exists)
		case e.Func == "":
			w.place(e.Term)
		case level == called:
			w.call(e)
		case level == signed:
			w.write(e.Func)
			// -(1) is a call, and -1 a constant.
			operand := e.Args[0]
			w.enclosedIf(operand.Func == "" && operand.Term.Var == "" && operand.Exists == nil, func() { w.expr(operand, called) })
		case e.Func == "in":
			w.expr(e.Args[0], summed)
			w.write(" IN ")
			w.arguments(e.Args[1:])
		case level >= summed:
			w.expr(e.Args[0], level)
			w.write(" ", e.Func, " ")
			w.expr(e.Args[1], level+1)
		default:
			list(w, e.Args, " "+e.Func+" ", func(operand *pattern.Expr) { w.expr(operand, level+1) })
		}
	})
}

// camelCase has the functions that are not customarily written in lower case.
var camelCase = [...]string{"isIRI", "isBlank", "isLiteral", "isNumeric", "sameTerm", "langMatches"}

func (w *printer) call(e *pattern.Expr) {
	name, args, base := Function(e)
	if w.base = cmp.Or(base, w.base); strings.Contains(name, ":") {
		w.term(rdf.IRI(name))
		name = ""
	}
	for _, usual := range camelCase {
		if strings.EqualFold(usual, name) {
			name = usual
		}
	}
	w.write(name)
	w.arguments(args)
}

func (w *printer) arguments(args []*pattern.Expr) {
	w.write("(")
	list(w, args, ", ", func(e *pattern.Expr) { w.expr(e, anyOperator) })
	w.write(")")
}

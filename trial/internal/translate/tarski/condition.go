package tarski

// A condition is an expression of SPARQL, or the negation of one. The zero condition is true.
type condition struct {
	text    *text
	negated bool
	kind    conditionKind
}

type conditionKind uint8

const (
	call      conditionKind = iota // needs no parentheses
	existence                      // the text is what follows EXISTS
	infix
)

var never = condition{negated: true}

func (c condition) not() condition {
	c.negated = !c.negated
	return c
}

// expression returns c as an operand of && or ||.
func (c condition) expression() *text {
	switch {
	case c == never:
		return word("false")
	case c.text == nil:
		return word("true")
	case c.kind == existence && c.negated:
		return row(word("NOT EXISTS "), c.text)
	case c.kind == existence:
		return row(word("EXISTS "), c.text)
	}
	t := c.text
	if c.kind == infix {
		t = row(word("("), t, word(")"))
	}
	if c.negated {
		t = row(word("!"), t)
	}
	return t
}

func (c condition) filter() *text {
	if c.kind == existence || c.kind == infix && !c.negated {
		return row(word("FILTER "), c.expression())
	}
	return row(word("FILTER ("), c.expression(), word(")"))
}

// junction joins conditions with an operator, for which neutral changes nothing.
func junction(operator string, neutral condition, conditions []condition) condition {
	var operands []*text
	last := neutral
	for _, c := range conditions {
		if c == neutral.not() {
			return c
		} else if c != neutral {
			operands, last = append(operands, c.expression()), c
		}
	}
	if len(operands) < 2 {
		return last
	}
	return condition{text: separated(operands, operator), kind: infix}
}

func allOf(conditions []condition) condition { return junction(" && ", condition{}, conditions) }
func anyOf(conditions []condition) condition { return junction(" || ", never, conditions) }

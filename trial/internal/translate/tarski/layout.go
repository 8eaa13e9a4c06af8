package tarski

import "strings"

// A text is a piece of SPARQL: a word, some parts in a row, or some lines in braces.
type text struct {
	word   string
	parts  []*text
	braced bool
	width  int // on one line
}

const (
	// shortBraces is the width up to which braces stay on one line.
	shortBraces = 90
	// maxIndent keeps the size of a deep query linear.
	maxIndent = 16
)

func word(s string) *text { return &text{word: s, width: len(s)} }

func row(parts ...*text) *text {
	t := &text{parts: parts}
	for _, part := range parts {
		t.width += part.width
	}
	return t
}

func braces(lines ...*text) *text {
	t := row(lines...)
	t.braced, t.width = true, t.width+len(lines)+len("{ }")
	return t
}

func separated(parts []*text, separator string) *text {
	var all []*text
	for i, part := range parts {
		if i > 0 {
			all = append(all, word(separator))
		}
		all = append(all, part)
	}
	return row(all...)
}

func (t *text) write(out *strings.Builder, depth int) {
	switch {
	case !t.braced:
		out.WriteString(t.word)
		for _, part := range t.parts {
			part.write(out, depth)
		}
	case t.width <= shortBraces && depth > 0:
		out.WriteByte('{')
		for i, line := range t.parts {
			if out.WriteByte(' '); i == len(t.parts)-1 && line.word != "" {
				line = word(strings.TrimSuffix(line.word, " ."))
			}
			line.write(out, depth)
		}
		out.WriteString(" }")
	default:
		out.WriteByte('{')
		for _, line := range t.parts {
			newLine(out, depth+1)
			line.write(out, depth+1)
		}
		newLine(out, depth)
		out.WriteByte('}')
	}
}

func newLine(out *strings.Builder, depth int) {
	out.WriteByte('\n')
	out.WriteString(strings.Repeat("  ", min(depth, maxIndent)))
}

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

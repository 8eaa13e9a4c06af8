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

package show

import (
	"bufio"
	"io"
	"strconv"

	"example.com/trialdb/trial/internal/proof"
	"example.com/trialdb/trial/internal/results"
)

// looks tells the kinds of step apart by outline as well as by colour.
var looks = map[proof.Kind]string{
	proof.Stored:    `, style=filled, fillcolor="#e3f1df"`,
	proof.Absent:    `, style="rounded,dashed,filled", fillcolor="#fbe9e7"`,
	proof.Condition: `, style="rounded,dotted,filled", fillcolor="#fff8e1"`,
	proof.Move:      `, style="rounded,filled", fillcolor="#e3eefa"`,
}

// Dot writes a proof for Graphviz: a box for each step, with the answer on the left and
// an arrow from each premise. The arrows of a walk's moves are numbered.
func Dot(w io.Writer, steps []proof.Step, prefixes map[string]string) error {
	steps = forReading(steps)
	out, s := bufio.NewWriterSize(w, bufferBytes), newSpeller(prefixes)
	buf := []byte("digraph proof {\n  rankdir=LR; ordering=out;\n" +
		"  node [shape=box, style=rounded, fontname=Helvetica, fontsize=11];\n  edge [dir=back, fontname=Helvetica, fontsize=10];\n")
	number := func(before string, n int) { buf = strconv.AppendInt(append(buf, before...), int64(n), 10) }
	var claim []byte
	for i := range steps {
		step := &steps[i]
		number("  s", i)
		claim = s.appendClaim(claim[:0], step)
		if buf = appendLines(append(buf, ` [label="`...), string(claim)); citesRule(step) {
			buf = appendLines(buf, "by "+s.rule(step))
		}
		if place := s.place(step); place != "" {
			buf = appendLines(buf, place)
		}
		buf = appendAll(buf, `"`, looks[step.Kind], "];\n")
		moves := 0
		for _, premise := range step.Premises {
			number("  s", i)
			if number(" -> s", premise); steps[premise].Kind == proof.Move {
				moves++
				number(" [label=", moves)
				buf = append(buf, ']')
			}
			buf = append(buf, ";\n"...)
		}
		if _, err := out.Write(buf); err != nil {
			return err
		}
		buf = buf[:0]
	}
	if _, err := out.Write(append(buf, "}\n"...)); err != nil {
		return err
	}
	return out.Flush()
}

// width is the most characters on a line of a box.
const width = 60

// appendLines appends a text to a label.
func appendLines(buf []byte, text string) []byte {
	lines := []string{text}
	if len(text) > width {
		lines = wrap(text)
	}
	for _, line := range lines {
		buf = appendAll(buf, results.EscapeLabel(line), `\l`)
	}
	return buf
}

// wrap breaks a text into the lines of a box, at spaces where it can. It cuts a very
// long text short, since Graphviz refuses a string of 16 KB.
func wrap(text string) (lines []string) {
	const maxLines = 12
	runes := []rune(text[:min(len(text), 4*width*(maxLines+1))])
	for len(runes) > width {
		if len(lines) == maxLines {
			return append(lines, "…")
		}
		end := width
		for i := width; i > width/3; i-- {
			if runes[i-1] == ' ' {
				end = i
				break
			}
		}
		lines, runes = append(lines, string(runes[:end])), runes[end:]
	}
	return append(lines, string(runes))
}

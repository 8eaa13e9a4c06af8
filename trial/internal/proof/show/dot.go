package show

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"example.com/trialdb/trial/internal/proof"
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
	out, s := bufio.NewWriter(w), newSpeller(prefixes)
	write := func(format string, args ...any) { _, _ = fmt.Fprintf(out, format, args...) } // Flush reports a failure
	write("digraph proof {\n  rankdir=LR; ordering=out;\n")
	write("  node [shape=box, style=rounded, fontname=Helvetica, fontsize=11];\n  edge [dir=back, fontname=Helvetica, fontsize=10];\n")
	for i := range steps {
		step := &steps[i]
		lines := wrap(s.claim(step))
		if citesRule(step) {
			lines = append(lines, wrap("by "+s.rule(step))...)
		}
		if place := s.place(step); place != "" {
			lines = append(lines, wrap(place)...)
		}
		write("  s%d [label=\"", i)
		for _, line := range lines {
			write(`%s\l`, dotEscapes.Replace(line))
		}
		write("\"%s];\n", looks[step.Kind])
		moves := 0
		for _, premise := range step.Premises {
			if write("  s%d -> s%d", i, premise); steps[premise].Kind == proof.Move {
				moves++
				write(" [label=%d]", moves)
			}
			write(";\n")
		}
	}
	write("}\n")
	return out.Flush()
}

// dotEscapes keeps Graphviz from reading \N or &amp; in a label as anything but text,
// and from passing on to SVG what XML forbids.
var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;", "\uFFFE", `\\uFFFE`, "\uFFFF", `\\uFFFF`)

// wrap breaks a text into the lines of a box, at spaces where it can. It cuts a very
// long text short, since Graphviz refuses a string of 16 KB.
func wrap(text string) (lines []string) {
	const width, maxLines = 60, 12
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

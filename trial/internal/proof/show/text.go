package show

import (
	"bufio"
	"io"
	"strconv"

	"example.com/trialdb/trial/internal/proof"
)

// Abridgement cuts the middle out of a long text. The zero Abridgement cuts nothing.
type Abridgement struct {
	Most int    // the steps to show
	Hint string // how to see the rest
}

// Text writes a proof as trees, each claim above its premises.
func Text(w io.Writer, steps []proof.Step, prefixes map[string]string, cut Abridgement) error {
	steps = forReading(steps)
	t := &textWriter{speller: newSpeller(prefixes), out: bufio.NewWriterSize(w, bufferBytes), steps: steps}
	entries := outline(steps)
	if cut.Most > 0 && len(entries) > cut.Most {
		if start, end, omitted := abridge(entries, cut.Most); omitted > 1 {
			t.entries(start)
			if t.write("\n… ", strconv.Itoa(omitted), " steps are left out"); cut.Hint != "" {
				t.write(": ", visible(cut.Hint))
			}
			if t.write("\n"); len(end) > 0 && !end[0].heads() {
				t.write("\n")
			}
			entries = end
		}
	}
	t.entries(entries)
	return t.out.Flush()
}

type textWriter struct {
	*speller
	out   *bufio.Writer
	steps []proof.Step
}

// write leaves a failure for Flush to report.
func (t *textWriter) write(texts ...string) {
	for _, text := range texts {
		_, _ = t.out.WriteString(text)
	}
}

func (t *textWriter) claim(step *proof.Step) {
	_, _ = t.out.Write(t.appendClaim(t.out.AvailableBuffer(), step))
}

func (t *textWriter) entries(entries []entry) {
	for _, e := range entries {
		step := &t.steps[e.step]
		if e.heads() && e.part > 0 {
			t.write("\n[", strconv.Itoa(e.part), "] ")
		}
		if t.write(e.indent, e.branch); e.number > 0 {
			t.write(strconv.Itoa(e.number), ". ")
		}
		if t.claim(step); e.refers() {
			t.write("  see [", strconv.Itoa(e.part), "]")
		} else {
			t.ground(e, step)
		}
		t.write("\n")
	}
}

// ground writes why a step's claim holds, but for the premises beneath it.
func (t *textWriter) ground(e entry, step *proof.Step) {
	switch {
	case step.Kind == proof.Stored:
		t.write("  stored")
	case !citesRule(step):
		t.where(step)
	case step.Kind == proof.Move:
		t.write("  by ", t.rule(step))
		if triple := inlineTriple(t.steps, e.step); triple >= 0 {
			t.write("  ")
			t.claim(&t.steps[triple])
			t.write("  stored")
		}
	default:
		rail := "│  "
		if len(step.Premises) == 0 {
			rail = "   "
		}
		t.write("\n", e.rails(), rail, "by ", t.rule(step))
		t.where(step)
	}
}

func (t *textWriter) where(step *proof.Step) {
	if place := t.place(step); place != "" {
		t.write("  (", place, ")")
	}
}

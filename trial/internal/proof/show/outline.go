package show

import (
	"example.com/trialdb/trial/internal/proof"
)

// maxLevels is the depth of indentation that the eye can still follow.
const maxLevels = 8

// entry is one appearance of a step in the text.
type entry struct {
	step   int
	indent string // the rails of the steps above it; with no branch, it heads a part
	branch string
	number int // of a move, in its walk
	part   int // if not 0, the step is proved in this part, which it heads or refers to
}

func (e entry) heads() bool  { return e.branch == "" }
func (e entry) refers() bool { return e.part != 0 && !e.heads() }

// outliner lays a proof out as trees. A step that is cited twice, or whose tree would
// be too deep, heads a numbered part of its own, so nothing is proved twice.
type outliner struct {
	steps          []proof.Step
	cited, heights []int
	parts          []int // by step
	heads          []int // by part
	entries        []entry
}

func outline(steps []proof.Step) []entry {
	n := len(steps)
	o := &outliner{steps: steps, cited: make([]int, n), heights: make([]int, n), parts: make([]int, n), heads: []int{0}}
	room := 1 // an entry for the root, for each branch, and for most heads of parts
	for i := n - 1; i >= 0; i-- {
		inline := inlineTriple(steps, i)
		for _, premise := range steps[i].Premises {
			if o.cited[premise]++; premise != inline {
				o.heights[i], room = max(o.heights[i], o.heights[premise]+1), room+1
			}
		}
		if o.heights[i] >= maxLevels {
			room++
		}
	}
	o.entries = make([]entry, 0, room)
	for part := 0; part < len(o.heads); part++ {
		o.tree(entry{step: o.heads[part], part: part}, 0)
	}
	return o.entries
}

// inlineTriple returns the stored triple that shares a line with a move, or -1.
func inlineTriple(steps []proof.Step, i int) int {
	if step := &steps[i]; step.Kind == proof.Move && len(step.Premises) > 0 && steps[step.Premises[0]].Kind == proof.Stored {
		return step.Premises[0]
	}
	return -1
}

// branches returns the premises that stand beneath a step.
func branches(steps []proof.Step, i int) []int {
	if inlineTriple(steps, i) >= 0 {
		return steps[i].Premises[1:]
	}
	return steps[i].Premises
}

// rails returns the indentation of what stands beneath an entry.
func (e entry) rails() string {
	switch e.branch {
	case "":
		return ""
	case lastBranch:
		return e.indent + "   "
	}
	return e.indent + "│  "
}

const branch, lastBranch = "├─ ", "└─ "

func (o *outliner) tree(e entry, level int) {
	o.entries = append(o.entries, e)
	premises := branches(o.steps, e.step)
	if len(premises) == 0 {
		return
	}
	indent, moves := e.rails(), 0
	for k, i := range premises {
		below := entry{step: i, indent: indent, branch: branch}
		if k == len(premises)-1 {
			below.branch = lastBranch
		}
		if o.steps[i].Kind == proof.Move {
			moves++
			below.number = moves
		}
		if o.heights[i] == 0 || o.cited[i] == 1 && level+o.heights[i] < maxLevels {
			o.tree(below, level+1)
			continue
		}
		if o.parts[i] == 0 {
			o.parts[i], o.heads = len(o.heads), append(o.heads, i)
		}
		below.part = o.parts[i]
		o.entries = append(o.entries, below)
	}
}

// abridge returns the two ends of more than most entries, and the number of steps between them.
func abridge(entries []entry, most int) (start, end []entry, omitted int) {
	from, to := (most+1)/2, len(entries)-most/2
	// A cut moves to a nearby boundary between parts.
	for i := from; i > from/2; i-- {
		if entries[i].heads() {
			from = i
			break
		}
	}
	for i := to; i < to+most/4; i++ {
		if entries[i].heads() {
			to = i
			break
		}
	}
	for _, e := range entries[from:to] {
		if !e.refers() {
			omitted++
		}
	}
	return entries[:from], entries[to:], omitted
}

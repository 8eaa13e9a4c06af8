package shortest

import (
	"fmt"
	"slices"

	"example.com/trialdb/index"
	"example.com/trialdb/rdf"
	"example.com/trialdb/trial/internal/proof"
)

// draft is a proof in the making, with each step after its premises. It holds numbers
// where a proof has terms and texts, so it is small and the collector need not read it.
type draft struct {
	forms    []proof.Step // what many steps share: all but the row and the premises
	steps    []drafted
	rows     []index.ID
	premises []int
}

// drafted is a step. Its row and its premises start where those of the one before end.
type drafted struct{ form, rowEnd, premisesEnd int }

// form returns the number by which [prover.add] makes steps like this one.
func (d *draft) form(step proof.Step) int {
	d.forms = append(d.forms, step)
	return len(d.forms) - 1
}

// add appends a step, and returns its index.
func (p *prover) add(form int, premises []int, row ...index.ID) int {
	if !p.spend(stepBytes) {
		return None
	}
	if slices.Contains(premises, None) {
		p.note(fmt.Errorf("internal error, which is a bug in trial: %s holds, but has no witness", p.forms[form].Rule))
	}
	p.rows, p.premises = appendDoubling(p.rows, row...), appendDoubling(p.premises, premises...)
	p.steps = appendDoubling(p.steps, drafted{form, len(p.rows), len(p.premises)})
	return len(p.steps) - 1
}

// appendDoubling copies a long list less often than append does.
func appendDoubling[T any](list []T, more ...T) []T {
	if cap(list)-len(list) < len(more) {
		list = slices.Grow(list, len(list)+len(more))
	}
	return append(list, more...)
}

// finish returns the steps, last first, and makes the roots point into them.
func (p *prover) finish(roots []int) []proof.Step {
	last := len(p.steps) - 1
	for _, indexes := range [][]int{roots, p.premises} {
		for i, at := range indexes {
			if at != None {
				indexes[i] = last - at
			}
		}
	}
	var most index.ID
	for _, id := range p.rows {
		most = max(most, id)
	}
	terms, numbers := make([]rdf.Term, len(p.rows)), newNumbering[index.ID](len(p.steps), most)
	var firstUses []int
	for i, id := range p.rows {
		if n, fresh := numbers.add(id, id); fresh {
			terms[i], firstUses = p.term(id), appendDoubling(firstUses, i)
		} else {
			terms[i] = terms[firstUses[n]]
		}
	}
	steps, before := make([]proof.Step, len(p.steps)), drafted{}
	for i, d := range p.steps {
		step := &steps[last-i]
		*step = p.forms[d.form]
		step.Row = slices.Clip(terms[before.rowEnd:d.rowEnd])
		if d.premisesEnd > before.premisesEnd {
			step.Premises = slices.Clip(p.premises[before.premisesEnd:d.premisesEnd])
		}
		before = d
	}
	return steps
}

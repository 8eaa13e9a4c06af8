package shortest

import (
	"slices"

	"example.com/trialdb/index"
	"example.com/trialdb/trial/internal/path"
)

// deep reports whether a test is decided a level at a time. Its ordinary rules would
// evaluate the innermost test again for the witness of each test around that.
func (p *prover) deep(t *path.Test) bool {
	const levels = 4
	return p.Graph.Domain != path.Nodes && (p.Piecemeal || p.depth(t) >= levels)
}

// depth returns how many tests nest in t, itself among them.
func (p *prover) depth(t *path.Test) int {
	if t == nil || p.depths[t] > 0 {
		return p.depths[t]
	}
	most := 1
	for _, operand := range t.Args {
		most = max(most, p.depth(operand))
	}
	for open := slices.Clone(t.Paths); len(open) > 0; open = open[1:] {
		most, open = max(most, 1+p.depth(open[0].Test)), append(open, open[0].Args...)
	}
	p.depths[t] = most
	return most
}

// lenient returns a path that has every walk of e, and no deep test outside its jumps.
func (p *program) lenient(e *path.Expr) *path.Expr {
	if !p.holding || isJump(e) {
		return e
	}
	own := *e
	if own.Args = slices.Clone(e.Args); e.Test != nil && p.deep(e.Test) {
		own.Test = nil
	}
	for i, operand := range own.Args {
		own.Args[i] = p.lenient(operand)
	}
	return &own
}

// judge says which of some terms of the domain pass a test. No term is judged twice.
func (p *prover) judge(t *path.Test, ids []index.ID) map[index.ID]bool {
	if p.verdicts[t] == nil {
		p.verdicts[t] = map[index.ID]bool{}
	}
	passes := p.verdicts[t]
	ids = slices.DeleteFunc(slices.Clone(ids), func(id index.ID) bool { _, known := passes[id]; return known })
	if len(ids) == 0 || !p.spend(int64(len(ids))*verdictBytes) {
		return passes
	}
	for _, id := range ids {
		passes[id] = false
	}
	program := p.newProgram()
	defer program.release()
	switch deep := p.deep(t); {
	case deep && len(t.Args) > 0:
		p.combine(t, ids, passes)
	case deep && t.Op == path.TestPath && even(normal(t.Paths[0], false)):
		found := program.rankBackward(normal(t.Paths[0], false), ids)
		for _, id := range ids {
			passes[id] = found.find(found.goalOf(index.Unbound, id)) != nil
		}
	default:
		program.read(program.lowerTest(t, program.given(ids)).has(x)[0], func(row []index.ID) { passes[row[0]] = true })
	}
	return passes
}

// combine judges terms by not, and or or. An operand sees only those that the ones before leave open.
func (p *prover) combine(t *path.Test, open []index.ID, passes map[index.ID]bool) {
	decisive := t.Op != path.TestAnd
	for _, operand := range t.Args {
		verdicts := p.judge(operand, open)
		open = slices.DeleteFunc(open, func(id index.ID) bool {
			if verdicts[id] == decisive {
				passes[id] = t.Op == path.TestOr
			}
			return verdicts[id] == decisive
		})
	}
	for _, id := range open {
		passes[id] = t.Op != path.TestOr
	}
}

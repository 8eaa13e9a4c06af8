package rewrite

import (
	"slices"
	"strconv"

	"example.com/trialdb/datalog/syntax"
)

// program is the rules while the passes work on them. Inside it no argument is
// [syntax.Any], and no two negations of a rule share a local variable. Rules
// share memory, so a pass replaces a slice and never writes into one.
type program struct {
	rules   map[string][]syntax.Rule // by head
	outputs []string
	stored  map[string]int
	heads   map[string]syntax.Literal // a head of each output, for when its rules all go
	taken   map[string]int            // each name in use, with the last number put after it

	// These describe the rules as of the last survey.
	groups [][]string     // relations that depend on each other, readers last
	group  map[string]int // index in groups
}

func newProgram(in Program) *program {
	p := &program{
		rules:   map[string][]syntax.Rule{},
		outputs: slices.Clone(in.Outputs),
		stored:  in.Stored,
		heads:   map[string]syntax.Literal{},
		taken:   map[string]int{},
	}
	for _, name := range in.Outputs {
		p.taken[name] = 1
	}
	for _, r := range in.Rules {
		p.taken[r.Head.Pred] = 1
		eachAtom(r.Body, func(atom syntax.Literal, _ int) { p.taken[atom.Pred] = 1 })
		p.add(r)
	}
	return p
}

func (p *program) add(r syntax.Rule) {
	p.rules[r.Head.Pred] = append(p.rules[r.Head.Pred], r)
}

func (p *program) isStored(name string) bool {
	_, ok := p.stored[name]
	return ok
}

// invent returns a relation name, like the one wanted, that nothing else has.
func (p *program) invent(want string) string {
	name := want
	for p.taken[name] > 0 || p.isStored(name) {
		p.taken[want] = max(p.taken[want], 1) + 1
		name = want + "_" + strconv.Itoa(p.taken[want])
	}
	p.taken[name] = 1
	return name
}

// survey drops the rules that no output needs and groups the others, by
// Tarjan's algorithm for strongly connected components.
func (p *program) survey() {
	p.groups, p.group = nil, make(map[string]int, len(p.rules))
	var stack []string
	depth := make(map[string]int, len(p.rules))
	var visit func(name string) int
	visit = func(name string) int {
		if _, done := p.group[name]; done || len(p.rules[name]) == 0 {
			return len(stack)
		}
		if at, open := depth[name]; open {
			return at
		}
		at := len(stack)
		depth[name], stack = at, append(stack, name)
		low := at
		for _, r := range p.rules[name] {
			eachAtom(r.Body, func(atom syntax.Literal, _ int) { low = min(low, visit(atom.Pred)) })
		}
		if low == at {
			for _, member := range stack[at:] {
				p.group[member] = len(p.groups)
			}
			p.groups, stack = append(p.groups, slices.Clone(stack[at:])), stack[:at]
		}
		return low
	}
	for _, name := range p.outputs {
		visit(name)
	}
	for name := range p.rules {
		if _, needed := p.group[name]; !needed {
			delete(p.rules, name)
		}
	}
}

// relations lists the derived relations, each after those it reads unless they
// read it too.
func (p *program) relations() []string { return slices.Concat(p.groups...) }

// replaceAtoms puts f(atom) in the place of every atom in every body.
func (p *program) replaceAtoms(f func(syntax.Literal) syntax.Literal) {
	for _, name := range p.relations() {
		for i, r := range p.rules[name] {
			p.rules[name][i].Body = mapAtoms(r.Body, f)
		}
	}
}

// export returns the rules in the form that users and the executor read.
func (p *program) export() Program {
	out := Program{Outputs: slices.Clone(p.outputs), Stored: p.stored}
	for _, name := range p.relations() {
		for _, r := range p.rules[name] {
			out.Rules = append(out.Rules, hideSingletons(r))
		}
	}
	for i, name := range p.outputs {
		head, derived := p.heads[name]
		if derived && len(p.rules[name]) == 0 && slices.Index(p.outputs, name) == i {
			// A rule that derives nothing still says how many columns there are.
			atom := generalAtom(name, head)
			out.Rules = append(out.Rules, syntax.Rule{Head: atom, Body: []syntax.Literal{atom}})
		}
	}
	return out
}

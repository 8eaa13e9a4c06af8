package tarski

import (
	"slices"
	"strings"

	"example.com/trialdb/trial/internal/path"
)

// solve returns a network that has only the variables kept, and holds of terms of the graph
// where f does for some values of its other variables. Each atom of f is used once.
func (r *reader) solve(f *formula, kept []string) (*network, error) {
	conjuncts, uses, nodes := f.operands(nil, opAnd), map[string]int{}, map[term]bool{}
	for _, name := range kept {
		uses[name]++
	}
	for _, c := range conjuncts {
		for _, name := range c.free {
			uses[name]++
		}
		if c.op == opTriple {
			nodes[c.terms[0]], nodes[c.terms[2]] = true, true
		}
	}
	n := newNetwork()
	for _, c := range conjuncts {
		if c.op == opNode {
			known := nodes[c.terms[0]] || nodes[c.terms[1]]
			if nodes[c.terms[0]], nodes[c.terms[1]] = true, true; known {
				continue
			}
		}
		shared := slices.DeleteFunc(slices.Clone(c.free), func(name string) bool { return uses[name] == 1 })
		if err := r.add(n, c, shared); err != nil {
			return nil, err
		}
	}
	isKept := setOf(kept)
	n.eliminate(isKept)
	for _, v := range n.order {
		if !v.gone && !isKept[v.name] {
			return nil, r.refuse(v.name, "ties three or more other parts of the pattern together, and a path holds only two terms at a time",
				"a pattern translates if it is built of chains, parallel branches and dangling trees")
		}
	}
	return n, nil
}

// add puts a conjunct into a network. Of its variables, only those shared stand elsewhere.
func (r *reader) add(n *network, f *formula, shared []string) error {
	switch f.op {
	case opTriple:
		n.addTriple(f)
	case opNode:
		n.mark(f.terms[0].name, mark{test: starts(path.Union(step(path.Next, nil), inverse(step(path.Next, nil))))})
	case opPath:
		from, to := f.terms[0], f.terms[1]
		if from == to && slices.Contains(f.strays, from.value) { // it also holds if the term is absent
			present, holds := starts(sequence(all, selfAt(from))), starts(sequence(all, selfAt(from), f.path, selfAt(to)))
			n.facts = append(n.facts, either([]*path.Test{fails(present), holds}))
		} else {
			n.relate(from, f.path, to)
		}
	case opEqual:
		if a, b := f.terms[0], f.terms[1]; a.isVariable() || b.isVariable() {
			n.relate(a, self, b)
		} else if a != b {
			n.facts = append(n.facts, fails(nil))
		}
	case opExists:
		inner, err := r.solve(f.args[0], shared)
		if err != nil {
			return err
		}
		n.absorb(inner)
	case opNot:
		return r.combine(n, f, f.args, f.free)
	default:
		branches := f.operands(nil, opOr)
		if t, ok := listsAllTerms(branches, shared); !ok {
			return r.combine(n, f, branches, shared)
		} else if !t.isVariable() {
			n.somewhere(selfAt(t))
		}
	}
	return nil
}

// listsAllTerms recognises the paper's adom: one term in each position of a triple.
func listsAllTerms(branches []*formula, shared []string) (subject term, ok bool) {
	var positions [3]bool
	for i, f := range branches {
		f, variable := f.inlined()
		if f.op != opTriple || slices.Contains(shared, variable) || len(distinct(slices.Clone(f.terms))) < 3 {
			return subject, false
		}
		isFixed := func(t term) bool { return !t.isVariable() || slices.Contains(shared, t.name) }
		at := slices.IndexFunc(f.terms, isFixed)
		if at < 0 || slices.ContainsFunc(f.terms[at+1:], isFixed) || i > 0 && f.terms[at] != subject {
			return subject, false
		}
		subject, positions[at] = f.terms[at], true
	}
	return subject, positions == [3]bool{true, true, true}
}

// combine adds a negation or a disjunction, as one test or one path over some variables.
func (r *reader) combine(n *network, f *formula, operands []*formula, names []string) error {
	if len(names) > 2 {
		what := map[formulaOp]string{opNot: "negation", opOr: "choice"}[f.op]
		return f.pos.Error("this "+what+" relates "+strings.Join(each(names[:3], spelled), ", ")+" at once, and a path holds only two terms at a time", "")
	}
	parts := make([]*network, len(operands))
	for i, operand := range operands {
		var err error
		if parts[i], err = r.solveAll(operand, names); err != nil {
			return err
		}
	}
	if len(names) == 2 {
		e := union(each(parts, func(part *network) *path.Expr { return part.asPath(names[0], names[1]) }))
		if f.op == opNot {
			e = complement(e)
		}
		n.relate(term{name: names[0]}, e, term{name: names[1]})
		return nil
	}
	name := strings.Join(names, "")
	m := anyMark(each(parts, func(part *network) mark { return part.asMark(name) }))
	if f.op == opNot {
		m = mark{test: fails(m.test)}
	}
	if name == "" {
		n.facts = append(n.facts, m.test)
	} else {
		n.mark(name, m)
	}
	return nil
}

func anyMark(marks []mark) mark {
	if len(marks) > 0 && !slices.ContainsFunc(marks, func(m mark) bool { return m.anchor == term{} || m.anchor != marks[0].anchor }) {
		return mark{starts(union(each(marks, func(m mark) *path.Expr { return m.test.Paths[0] }))), marks[0].anchor}
	}
	return mark{test: either(each(marks, func(m mark) *path.Test { return m.test }))}
}

// solveAll is solve for two variables at most, and leaves no triple.
func (r *reader) solveAll(f *formula, kept []string) (*network, error) {
	n, err := r.solve(f, kept)
	if err != nil {
		return nil, err
	}
	for _, t := range n.triples {
		if !t.done {
			return nil, t.pos.Error("this triple repeats a variable, and a step cannot compare its label with one of its ends", "")
		}
	}
	return n, nil
}

// eliminate takes away all the variables that it can, but for those kept. The order
// changes only how the path reads, and predicates come first so that steps go along next.
func (n *network) eliminate(kept map[string]bool) {
	var queue []*vertex
	for _, t := range n.triples {
		if v := n.vertices[t.terms[1].name]; v != nil {
			queue = append(queue, v)
		}
	}
	queue = append(queue, n.order...)
	for waiting := n.triples; ; waiting = waiting[1:] {
		for ; len(queue) > 0; queue = queue[1:] {
			if v := queue[0]; !v.gone && !kept[v.name] {
				queue = append(queue, n.remove(v)...)
			}
		}
		if len(waiting) == 0 {
			return
		}
		t := waiting[0]
		if at := slices.IndexFunc(t.terms, func(t term) bool { return !t.isVariable() }); !t.done && at >= 0 {
			n.label(t, at, starts(selfAt(t.terms[at])))
			queue = each(t.free, n.vertex)
		}
	}
}

// remove takes v away if it is the label of a step, the end of a dangling path or the
// middle of a sequence. It returns the vertices that may have become such.
func (n *network) remove(v *vertex) []*vertex {
	if v.open == 1 && len(v.links) == 0 {
		t := v.triples[slices.IndexFunc(v.triples, func(t *triple) bool { return !t.done })]
		at := slices.Index(t.terms, term{name: v.name})
		if slices.Contains(t.terms[at+1:], t.terms[at]) {
			return nil
		}
		v.gone = true
		n.label(t, at, testOf(v.marks))
		return each(t.free, n.vertex)
	}
	if v.open > 0 || len(v.links) > 2 {
		return nil
	}
	around := v.neighbours()
	if len(around) == 2 {
		a, b := around[0], around[1]
		n.relate(term{name: a.name}, sequence(a.to(v), v.stop(), v.to(b)), term{name: b.name})
	} else if onward, anchor := v.onward(); len(around) == 1 {
		n.mark(around[0].name, mark{starts(sequence(around[0].to(v), onward)), anchor})
	} else {
		n.somewhere(onward)
	}
	for _, w := range around {
		delete(w.links, v)
	}
	v.gone = true
	return around
}

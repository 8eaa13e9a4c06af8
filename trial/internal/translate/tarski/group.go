package tarski

import (
	"slices"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial/internal/path"
)

// A group is a conjunction that will stand in braces. Whatever it is told of a term also
// says that the term is in the graph. It lists the graph's terms only for a variable
// that, in the end, nothing else binds.
//
// Engines differ on a BIND, a VALUES or a MINUS that has a variable from outside an
// EXISTS, so none of those is written for a variable that is given.
type group struct {
	*writer
	given []term // by the solution that an EXISTS tests, and known to be in the graph

	patterns, binds []*text
	filters         []condition

	bound     map[term]bool // the patterns put it in the graph
	nodes     map[term]bool // the patterns make it a subject or an object
	needed    []term        // must be in the graph
	pinned    map[term]term // variables that VALUES gives a constant
	tests     []pendingTest
	optionals []optional
}

// A pendingTest says that a path starts at a term.
type pendingTest struct {
	at term
	e  *path.Expr
}

// An optional is e? from x to y, which will be the pattern at an index.
type optional struct {
	x, y  term
	e     *path.Expr
	index int
}

func (w *writer) newGroup(given []term) *group {
	return &group{writer: w, given: given, bound: map[term]bool{}, nodes: map[term]bool{}, pinned: map[term]term{}}
}

func (g *group) has(t term) bool { return g.bound[t] || slices.Contains(g.given, t) }

// isOwn reports whether t is a variable that the group must bind.
func (g *group) isOwn(t term) bool { return t.isVariable() && !slices.Contains(g.given, t) }

func (g *group) mayAssign(t term) bool { return g.isOwn(t) && !g.outer[t.name] }

func (g *group) need(terms ...term) { g.needed = append(g.needed, terms...) }

// join adds a pattern that puts some terms in the graph.
func (g *group) join(pattern *text, terms ...term) {
	g.patterns = append(g.patterns, pattern)
	for _, t := range terms {
		g.bound[t] = true
	}
}

func (g *group) where(c condition) {
	if c != (condition{}) {
		g.filters = append(g.filters, c)
	}
}

func (g *group) isEmpty() bool { return slices.Contains(g.filters, never) }

func (g *group) bind(variable, to term) {
	g.binds = append(g.binds, word("BIND ("+g.term(to)+" AS "+g.term(variable)+")"))
}

// triple adds a triple pattern. The grammar has no literal as a predicate, so a filter asks for one.
func (g *group) triple(s, p, o term) {
	if g.bound[p] = true; p.value.Kind() == rdf.KindLiteral {
		label := p
		p = g.fresh("p")
		g.where(g.same(p, label))
	}
	g.join(word(g.term(s)+" "+g.term(p)+" "+g.term(o)+" ."), s, o)
	g.nodes[s], g.nodes[o] = true, true
}

// same compares terms, as a join does. SPARQL's = would compare their values.
func (w *writer) same(a, b term) condition {
	switch {
	case a == b:
		return condition{}
	case !a.isVariable() && !b.isVariable():
		return never
	}
	return condition{text: word("sameTerm(" + w.term(a) + ", " + w.term(b) + ")")}
}

// equate makes two terms one, and returns that of which the rest should speak.
func (g *group) equate(a, b term) term {
	if g.mayAssign(a) && !g.mayAssign(b) {
		a, b = b, a
	}
	switch {
	case a == b:
	case !g.mayAssign(b):
		if g.outer[b.name] {
			g.need(b)
		}
		g.where(g.same(a, b))
	case a.isVariable():
		g.bind(b, a)
	default:
		g.pin(b, a)
		return b
	}
	return a
}

// pin says that t is a constant.
func (g *group) pin(t, constant term) {
	g.need(t)
	if _, pinned := g.pinned[t]; pinned || !g.mayAssign(t) {
		g.where(g.same(t, constant))
		return
	}
	g.pinned[t] = constant
	g.join(word("VALUES " + g.term(t) + " { " + g.term(constant) + " }"))
}

// anywhere returns the paper's adom: the triples that have t in some position.
func (w *writer) anywhere(t term) *text {
	var branches []*text
	a, b := w.fresh("v"), w.fresh("v")
	for _, triple := range [][3]term{{t, a, b}, {a, t, b}, {a, b, t}} {
		g := w.newGroup(nil)
		g.triple(triple[0], triple[1], triple[2])
		branches = append(branches, braces(g.close()...))
	}
	return separated(branches, " UNION ")
}

func (w *writer) occurs(t term) condition {
	return condition{text: braces(w.anywhere(t)), kind: existence}
}

// subquery returns the different values that some lines give to the variables among terms.
func (w *writer) subquery(lines []*text, terms ...term) *text {
	head := "{ SELECT DISTINCT "
	for _, t := range slices.Compact(terms) {
		if t.isVariable() {
			head += w.term(t) + " "
		}
	}
	return row(word(head), braces(lines...), word(" }"))
}

// project adds what another group says of some terms, once for each of their values.
func (g *group) project(inner *group, terms ...term) {
	if slices.ContainsFunc(terms, term.isVariable) {
		g.join(g.subquery(inner.close(), terms...))
	} else {
		g.where(inner.asCondition())
	}
	if inner.isEmpty() && !g.isEmpty() {
		g.where(never)
	}
	for _, t := range terms {
		g.bound[t], g.nodes[t] = true, g.nodes[t] || inner.nodes[t]
	}
}

// settle writes what had to wait until the group's triples were known.
func (g *group) settle() {
	// A test is a filter, unless it can list the terms that nothing else does.
	for _, t := range g.tests {
		if _, pinned := g.pinned[t.at]; g.has(t.at) || pinned {
			g.where(g.starts(t.e, t.at))
		} else {
			starts := g.newGroup(nil)
			starts.walk(t.e, t.at, g.farEnd(t.e, t.at))
			g.project(starts, t.at)
		}
	}
	g.settleOptionals()
	for _, t := range g.needed {
		if g.has(t) {
			continue
		}
		if constant, pinned := g.pinned[t]; pinned {
			g.where(g.occurs(constant))
		} else if t.isVariable() {
			g.join(g.subquery([]*text{g.anywhere(t)}, t))
		} else {
			g.where(g.occurs(t))
		}
		g.bound[t] = true
	}
	g.tests, g.optionals, g.needed = nil, nil, nil
}

// settleOptionals writes each e? as the W3C's e? if an end is sure to be a subject or an
// object, since a property path of no steps stands only at those. Otherwise it is e | self.
func (g *group) settleOptionals() {
	spread := func(o optional) {
		if g.nodes[o.x] || g.nodes[o.y] {
			g.nodes[o.x], g.nodes[o.y] = true, true
		}
	}
	for i := range g.optionals {
		spread(g.optionals[i])
		spread(g.optionals[len(g.optionals)-1-i])
	}
	for _, o := range g.optionals {
		if g.nodes[o.x] && g.nodes[o.y] {
			g.patterns[o.index] = word(g.term(o.x) + " " + g.propertyPath(o.e) + "? " + g.term(o.y) + " .")
		} else {
			g.patterns[o.index] = g.union([]*path.Expr{self, o.e}, o.x, o.y)
		}
	}
}

// propertyPath spells a plain path as one operand.
func (w *writer) propertyPath(e *path.Expr) string {
	if e.Op == path.OpStep {
		return w.Spell(e.Label.Term)
	}
	separator, out := "/", []byte("(")
	switch e.Op {
	case path.OpUnion:
		separator = "|"
	case path.OpInverse:
		out = append(out, '^')
	default:
	}
	for i, operand := range e.Args {
		if i > 0 {
			out = append(out, separator...)
		}
		out = append(out, w.propertyPath(operand)...)
	}
	return string(append(out, ')'))
}

// close returns the group's lines.
func (g *group) close() []*text {
	g.settle()
	lines := slices.Concat(g.patterns, g.binds)
	for _, c := range g.filters {
		lines = append(lines, c.filter())
	}
	return lines
}

// asCondition returns the condition that the group has a solution.
func (g *group) asCondition() condition {
	if g.settle(); len(g.patterns)+len(g.binds) == 0 || g.isEmpty() {
		return allOf(g.filters)
	}
	return condition{text: braces(g.close()...), kind: existence}
}

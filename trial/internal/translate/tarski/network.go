package tarski

import (
	"slices"

	"example.com/trialdb/trial/internal/path"
)

// A network is a conjunction, drawn as a graph whose vertices are its variables.
type network struct {
	vertices map[string]*vertex
	order    []*vertex
	triples  []*triple
	// facts mention no variable, so each holds at every term of the graph or at none.
	facts []*path.Test
}

type vertex struct {
	name    string
	index   int
	marks   []mark
	links   map[*vertex]*link
	triples []*triple
	open    int // how many of its triples are not done
	gone    bool
}

// A mark is a test on a variable. If it has an anchor, it is a path that ends at that constant.
type mark struct {
	test   *path.Test
	anchor term
}

// A link is the paths that all lead from one variable to another.
type link struct {
	from  *vertex
	paths []*path.Expr
}

// A triple is done once one of its positions has become the label of a step.
type triple struct {
	*formula
	done bool
}

func newNetwork() *network { return &network{vertices: map[string]*vertex{}} }

func (n *network) vertex(name string) *vertex {
	v := n.vertices[name]
	if v == nil {
		v = &vertex{name: name, index: len(n.order), links: map[*vertex]*link{}}
		n.vertices[name], n.order = v, append(n.order, v)
	}
	return v
}

func (n *network) mark(name string, m mark) {
	if v := n.vertex(name); m.test != nil {
		v.marks = append(v.marks, m)
	}
}

// somewhere adds the fact that a path starts at some term.
func (n *network) somewhere(e *path.Expr) { n.facts = append(n.facts, starts(sequence(all, e))) }

// relate says that e leads from one term to another.
func (n *network) relate(from term, e *path.Expr, to term) {
	switch {
	case !from.isVariable() && !to.isVariable():
		n.somewhere(sequence(selfAt(from), e, selfAt(to)))
	case !from.isVariable():
		n.relate(to, inverse(e), from)
	case !to.isVariable():
		n.mark(from.name, mark{starts(sequence(e, selfAt(to))), to})
	case from == to && e != self:
		n.mark(from.name, mark{test: starts(intersection([]*path.Expr{e, self}))})
	case from != to:
		a, b := n.vertex(from.name), n.vertex(to.name)
		l := a.links[b]
		if l == nil {
			l = &link{from: a}
			a.links[b], b.links[a] = l, l
		} else if l.from != a {
			e = inverse(e)
		}
		l.paths = append(l.paths, e)
	}
}

func (n *network) addTriple(f *formula) {
	t := &triple{formula: f}
	n.triples = append(n.triples, t)
	for _, name := range f.free {
		v := n.vertex(name)
		v.triples, v.open = append(v.triples, t), v.open+1
	}
	if predicate := f.terms[1]; !predicate.isVariable() {
		n.label(t, 1, starts(selfAt(predicate)))
	}
}

// label turns a triple into the step whose label is in a position, and passes a test.
func (n *network) label(t *triple, position int, test *path.Test) {
	t.done = true
	for _, name := range t.free {
		n.vertices[name].open--
	}
	ends := slices.Delete(slices.Clone(t.terms), position, position+1)
	n.relate(ends[0], step([]path.Axis{path.Node, path.Next, path.Edge}[position], test), ends[1])
}

// absorb adds what is left of another network.
func (n *network) absorb(other *network) {
	n.facts = append(n.facts, other.facts...)
	for _, v := range other.order {
		if v.gone {
			continue
		}
		for _, m := range v.marks {
			n.mark(v.name, m)
		}
		for _, w := range v.neighbours() {
			if l := v.links[w]; l.from == v {
				n.relate(term{name: v.name}, intersection(l.paths), term{name: w.name})
			}
		}
	}
	for _, t := range other.triples {
		if !t.done {
			n.addTriple(t.formula)
		}
	}
}

func (v *vertex) neighbours() (list []*vertex) {
	for w := range v.links {
		list = append(list, w)
	}
	slices.SortFunc(list, func(a, b *vertex) int { return a.index - b.index })
	return list
}

// to returns the path that must lead from v to w.
func (v *vertex) to(w *vertex) *path.Expr {
	l := v.links[w]
	if l == nil {
		return all
	} else if l.from != v {
		return intersection(each(l.paths, inverse))
	}
	return intersection(l.paths)
}

func testOf(marks []mark) *path.Test {
	return both(each(marks, func(m mark) *path.Test { return m.test }))
}

// stop returns the path that stays at v, if it passes its tests.
func (v *vertex) stop() *path.Expr { return step(path.Self, testOf(v.marks)) }

// onward returns a path that starts wherever v passes its tests, and the constant at which
// it ends, if any. To go on along one test writes [a/b] and not [a/[b]].
func (v *vertex) onward() (*path.Expr, term) {
	i := slices.IndexFunc(v.marks, func(m mark) bool { return m.anchor != term{} })
	if i < 0 {
		i = slices.IndexFunc(v.marks, func(m mark) bool { return m.test.Op == path.TestPath })
	}
	if i < 0 {
		return v.stop(), term{}
	}
	return v.along(i), v.marks[i].anchor
}

// along returns the path of one of v's marks, from where v passes the others.
func (v *vertex) along(i int) *path.Expr {
	others := slices.Delete(slices.Clone(v.marks), i, i+1)
	return sequence(step(path.Self, testOf(others)), v.marks[i].test.Paths[0])
}

// dropImplied drops each fact all/self::c, that c is in the graph, if a mark of v leads to c.
func (n *network) dropImplied(v *vertex) {
	anchors := setOf(each(v.marks, func(m mark) term { return m.anchor }))
	n.facts = slices.DeleteFunc(n.facts, func(t *path.Test) bool {
		if t == nil || t.Op != path.TestPath {
			return t == nil
		}
		e := t.Paths[0]
		return e.Op == path.OpSequence && len(e.Args) == 2 && e.Args[0] == all && isPin(e.Args[1]) && anchors[term{value: e.Args[1].Label.Term}]
	})
}

// asMark returns the network as a test on the one variable that is left, or on any term if name is "".
func (n *network) asMark(name string) mark {
	v := n.vertex(name)
	if n.dropImplied(v); len(n.facts) > 0 {
		return mark{test: both(append([]*path.Test{testOf(v.marks)}, n.facts...))}
	}
	if e, anchor := v.onward(); anchor != (term{}) {
		return mark{starts(e), anchor}
	}
	return mark{test: testOf(v.marks)}
}

// asPath returns the network as a path between the two variables that are left.
func (n *network) asPath(from, to string) *path.Expr {
	x, y := n.vertex(from), n.vertex(to)
	n.dropImplied(x)
	n.dropImplied(y)
	facts := step(path.Self, both(n.facts))
	if x.links[y] == nil {
		if e := y.toward(x); e != nil {
			return sequence(inverse(e), facts)
		} else if e := x.toward(y); e != nil {
			return sequence(e, facts)
		}
	}
	return sequence(x.stop(), facts, x.to(y), y.stop())
}

// toward returns a path from v to end, if end is a constant at which a mark of v is anchored.
// The two are then joined by that mark, and need no leap from one to the other.
func (v *vertex) toward(end *vertex) *path.Expr {
	pin := slices.IndexFunc(end.marks, func(m mark) bool { return m.anchor != term{} && isPin(m.test.Paths[0]) })
	if pin < 0 {
		return nil
	}
	i := slices.IndexFunc(v.marks, func(m mark) bool { return m.anchor == end.marks[pin].anchor })
	if i < 0 {
		return nil
	}
	return sequence(v.along(i), step(path.Self, testOf(slices.Delete(slices.Clone(end.marks), pin, pin+1))))
}

package shortest

import (
	"errors"
	"slices"

	"example.com/trialdb/datalog"
	"example.com/trialdb/datalog/syntax"
	"example.com/trialdb/index"
	"example.com/trialdb/trial/internal/path"
)

// search is the rules that give each place its least distance from an origin:
//
//	distance(k, 0, k, 0)         :- start(k).
//	distance(k, r, y, min(d+c))  :- distance(k, q, x, d), an arc from (q, x) to (r, y) costs c.
type search struct {
	*program
	arcs     []*arc
	accept   syntax.Arg
	first    syntax.Arg   // the state in which the search starts
	list     []transition // by arc, each in the direction of the search
	relation string
	keyed    bool // there are several origins to tell apart, so the column k is there
}

var origin, near, far = syntax.Var("k"), syntax.Var("near"), syntax.Var("far")

func (p *program) newSearch(e *path.Expr, starts, ends terms) *search {
	s := &search{program: p, relation: p.name("distance"), accept: number(0)}
	a, err := newAutomaton(e)
	if p.note(err); err == nil {
		s.arcs, s.accept, s.list = a.arcs, number(a.accept), p.transitions(e, a, starts, ends)
	}
	p.whole = append(p.whole, datalog.Output{Pred: s.relation})
	return s
}

func (s *search) atom(relation string, k syntax.Arg, args ...syntax.Arg) syntax.Literal {
	if s.keyed {
		args = slices.Concat([]syntax.Arg{k}, args)
	}
	return syntax.Atom(relation, args...)
}

func (s *search) distance(k syntax.Arg, at place, d syntax.Arg) syntax.Literal {
	return s.atom(s.relation, k, at.state, at.term, d)
}

// spread derives the distances from the places at which body holds of x.
func (s *search) spread(state syntax.Arg, body conjunction) {
	first := len(s.rules)
	s.first = state
	s.derive(s.distance(x, place{state, x}, number(0)), body...)
	for _, t := range s.list {
		body := slices.Concat(conjunction{s.distance(origin, t.from, near)}, t.body, conjunction{sum(far, near, t.cost)})
		if s.horizon > 0 && t.cost != number(0) {
			body = append(body, less(far, number((s.horizon+1)*s.costs.move)))
		}
		s.derive(s.distance(origin, t.to, far), body...)
	}
	value := len(s.rules[first].Head.Args) - 1
	least := &syntax.Keep{By: []syntax.SortKey{{Column: value}}, Grouped: true, Group: []int{0, 1, 2}[:value]}
	for i := first; i < len(s.rules); i++ {
		s.rules[i].Keep = least
	}
}

// forward searches from each of starts.
func (p *program) forward(e *path.Expr, starts, ends terms) *search {
	s := p.newSearch(e, starts, ends)
	s.keyed = starts.only == nil
	s.spread(number(0), starts.has(x))
	return s
}

// backward searches from wherever e can end, among the places that starts lead to. One
// such search serves all the starts, where one forward from each would be quadratic.
func (p *program) backward(e *path.Expr, starts terms) *search {
	s, relation := p.newSearch(e, starts, terms{}), p.name("seen")
	seen := func(at place) syntax.Literal { return syntax.Atom(relation, at.state, at.term) }
	p.whole = append(p.whole, datalog.Output{Pred: relation})
	p.derive(seen(place{number(0), x}), starts.has(x)...)
	for i := range s.list {
		t := &s.list[i]
		t.body = slices.Concat(conjunction{seen(t.from)}, t.body)
		p.derive(seen(t.to), t.body...)
		t.from, t.to = t.to, t.from
	}
	s.spread(s.accept, conjunction{seen(place{s.accept, x})})
	return s
}

// spot is a place that the search from one origin comes to.
type spot struct{ origin, state, term index.ID }

// link says how a shortest walk comes to a spot.
type link struct {
	arc                int
	state, term, label index.ID // the first two are the predecessor's
}

func (l link) before(other link) bool {
	return slices.Compare([]int{l.arc, int(l.state), int(l.term), int(l.label)},
		[]int{other.arc, int(other.state), int(other.term), int(other.label)}) < 0
}

// trail holds a link for each spot on a shortest walk to a goal.
type trail struct {
	*search
	goal    index.ID // the state in which the search ends
	reached map[spot]bool
	links   map[spot]link
}

// trace runs the search, and follows the distances down from the goals, all at once. A
// goal is the given state at y, from the origin k, wherever goals holds.
//
//	link(k, r, y, arc, label, q, x, d) :- link(k, _, _, _, _, r, y, d+c), distance(k, q, x, d), the arc costs c.
func (s *search) trace(state syntax.Arg, goals ...syntax.Literal) *trail {
	relation := s.name("link")
	linked := func(to place, arc, label syntax.Arg, from place, d syntax.Arg) syntax.Literal {
		return s.atom(relation, origin, from.state, from.term, d, to.state, to.term, arc, label)
	}
	goal := place{state, y}
	head := linked(place{unbound, unbound}, unbound, unbound, goal, near)
	s.derive(head, append(goals, s.distance(origin, goal, near))...)
	arcs := map[index.ID]int{}
	for i, t := range s.list {
		arcs[s.id(integer(i))] = i
		s.derive(linked(t.to, number(i), t.label, t.from, near), slices.Concat(
			conjunction{linked(place{anything, anything}, anything, anything, t.to, far)},
			t.body, conjunction{s.distance(origin, t.from, near), sum(far, near, t.cost)})...)
	}
	found := &trail{search: s, goal: s.id(state.Term), reached: map[spot]bool{}, links: map[spot]link{}}
	s.read(head, func(row []index.ID) {
		k := index.Unbound
		if s.keyed {
			k, row = row[0], row[1:]
		}
		at, l := spot{k, row[3], row[4]}, link{arcs[row[5]], row[0], row[1], row[6]}
		if at.state == index.Unbound {
			found.reached[spot{k, l.state, l.term}] = true
		} else if old, known := found.links[at]; !known || l.before(old) {
			found.links[at] = l
		}
	})
	return found
}

// hop is one transition of a walk that shows in its proof.
type hop struct {
	expr *path.Expr
	use
}

// use is the terms with which a walk takes a step or a jump.
type use struct{ from, to, label index.ID }

// follow returns the hops from the search's origin to a goal, last first, and the term that
// they start at. If the goal was not reached, that is unbound.
func (t *trail) follow(k, goal index.ID) (hops []hop, start index.ID) {
	if !t.keyed {
		k = index.Unbound
	}
	at := spot{k, t.goal, goal}
	if !t.reached[at] {
		return nil, index.Unbound
	}
	for l, more := t.links[at]; more && t.spend(hopBytes); l, more = t.links[at] {
		switch arc := t.arcs[l.arc]; {
		case arc.expr == nil:
		case at.term == index.Unbound: // the two halves of all are one hop
			hops[len(hops)-1].from = l.term
		default:
			hops = append(hops, hop{arc.expr, use{l.term, at.term, l.label}})
		}
		at = spot{k, l.state, l.term}
	}
	if at.state != t.id(t.first.Term) && t.err == nil {
		t.note(errors.New("internal error, which is a bug in trial: a walk breaks off"))
	}
	return hops, at.term
}

// walk is the hops that join two terms. Both are unbound if there is no walk.
type walk struct {
	ends pair
	hops []hop
}

// between finds a walk for each pair. Most walks are short, so a path that loops is
// first searched only near its start.
func (p *prover) between(e *path.Expr, pairs []pair) []walk {
	horizons := []int{0}
	if e.Loops() {
		horizons = []int{4, 64, 0}
	}
	walks := make([]walk, len(pairs))
	for _, horizon := range horizons {
		var missing []pair
		var places []int
		for i, w := range walks {
			if w.ends == (pair{}) {
				missing, places = append(missing, pairs[i]), append(places, i)
			}
		}
		if len(missing) > 0 {
			for i, w := range p.within(horizon, e, missing) {
				walks[places[i]] = w
			}
		}
	}
	return walks
}

// within finds the walks up to a horizon. It searches from the end that has fewer terms.
func (p *prover) within(horizon int, e *path.Expr, pairs []pair) []walk {
	distinct := func(end int) int { return len(slices.Compact(slices.Sorted(slices.Values(column(pairs, end))))) }
	from, to := 0, 1
	reversed := distinct(to) < distinct(from)
	if reversed {
		e, from, to = normal(e, true), to, from
	}
	program, ends := p.newProgram(), make([]syntax.Arg, 2)
	program.costs, program.horizon, ends[from], ends[to] = costsOf(e), horizon, origin, y
	s := program.forward(e, program.given(column(pairs, from)), program.given(column(pairs, to)))
	found := s.trace(s.accept, syntax.Atom(program.pairTable(pairs), ends...))
	walks, turned := make([]walk, len(pairs)), map[*path.Expr]*path.Expr{}
	for i, wanted := range pairs {
		hops, start := found.follow(wanted[from], wanted[to])
		if start == index.Unbound {
			continue
		}
		if walks[i] = (walk{wanted, hops}); !reversed {
			slices.Reverse(hops)
			continue
		}
		for j, h := range hops {
			if turned[h.expr] == nil {
				turned[h.expr] = normal(h.expr, true)
			}
			hops[j] = hop{turned[h.expr], use{h.to, h.from, h.label}}
		}
	}
	return walks
}

// onward finds a walk from each start to anywhere.
func (p *prover) onward(e *path.Expr, starts []index.ID) []walk {
	program := p.newProgram()
	program.costs = costsOf(e)
	given := program.given(starts)
	found := program.backward(e, given).trace(number(0), given.has(y)...)
	walks := make([]walk, len(starts))
	for i, start := range starts {
		hops, end := found.follow(index.Unbound, start)
		for j := range hops {
			hops[j].from, hops[j].to = hops[j].to, hops[j].from
		}
		if end != index.Unbound {
			walks[i] = walk{pair{start, end}, hops}
		}
	}
	return walks
}

func column(pairs []pair, end int) []index.ID {
	ids := make([]index.ID, len(pairs))
	for i, ends := range pairs {
		ids[i] = ends[end]
	}
	return ids
}

// Package reach computes, for many sets of seeds at once, all that a graph reaches
// from each.
//
// It reads the part of the graph that the seeds reach, and condenses its strongly
// connected components. Some components then keep the set that they reach, computed
// from the sinks upwards, and a search stops at each of those and takes its set whole.
// In a dense graph that is a union of bitmaps, and all sources in one component share
// one bitmap. Each source makes at most one component keep its set, which lies within
// that source's answer, so the sets never take more room than the answer does.
package reach

import (
	"slices"

	"example.com/trialdb/datalog/internal/exec"
	"example.com/trialdb/datalog/internal/graph"
	"example.com/trialdb/datalog/internal/plan"
	"example.com/trialdb/index"
)

// Closure is the rows of a closure.
type Closure struct {
	Rows   *index.Trie
	Shared int64 // the bytes in the sets that Rows shares
	Steps  int64 // the nodes and components visited
}

// Close returns the rows (carried..., source..., z) for which seeds, a relation in
// memory, has (carried..., source..., y), and any number of steps, which are rows
// (carried..., from, to), lead from y to z.
func Close(seeds index.Relation, carried int, steps plan.View, budget *exec.Budget) (Closure, error) {
	s := &search{
		budget: budget, cursor: steps.Relation.Cursor(steps.Order), depth: len(steps.Path) + carried,
		width: seeds.Arity() - 1, out: index.NewBuilder(seeds.Arity(), nil, budget),
	}
	defer budget.Release(&s.account)
	path := slices.Clone(steps.Path)
	finishGroup := func() error {
		if s.seeds.Len() == 0 {
			return nil
		}
		return s.run(append(path[:len(steps.Path)], s.sources[:carried]...))
	}
	err := index.Scan(seeds, 0, func(source []index.ID, ids index.Set) error {
		if s.seeds.Len() > 0 && !slices.Equal(source[:carried], s.sources[:carried]) {
			if err := finishGroup(); err != nil {
				return err
			}
		}
		s.sources = append(s.sources, source...)
		for _, id := range s.room.IDs(ids) {
			s.seeds.Link(s.nodes.number(id))
		}
		if s.seeds.End(); s.spend(ids.Len()) {
			return s.poll()
		}
		return nil
	})
	if err == nil {
		err = finishGroup()
	}
	if err != nil {
		return Closure{}, err
	}
	rows := index.NewTrie(seeds.Arity())
	err = rows.Fill([]*index.Builder{s.out})
	return Closure{rows, s.shelf.Bytes(), s.steps}, err
}

// search holds the state for one value of the carried columns at a time.
type search struct {
	budget  *exec.Budget
	account exec.Account
	cursor  index.Cursor
	depth   int // of the steps' from column
	width   int // of a source, with the carried columns
	out     *index.Builder
	shelf   index.Shelf
	steps   int64
	credit  int

	sources []index.ID
	seeds   graph.Graph // from each source to its seeds
	nodes   numbering
	edges   graph.Graph

	component []uint32
	members   *graph.Graph
	kept      []index.Set // by component; empty if it keeps none
	visited   []uint32    // by component: the last search that came to it
	searches  uint32
	stack     []uint32
	union     index.Union
	room      index.Scratch
}

func (s *search) run(path []index.ID) error {
	if err := s.explore(path); err != nil {
		return err
	}
	s.component, s.members = s.edges.Components()
	if err := s.budget.Check(0); err != nil {
		return err
	}
	n := s.members.Len()
	s.kept, s.visited, s.searches = make([]index.Set, n), make([]uint32, n), 0
	for c, keeps := range s.keepers() {
		if !keeps {
			continue
		}
		set, _ := s.from(s.members.Edges(uint32(c))[:1])
		if s.kept[c] = s.shelf.Keep(set); s.spend(set.Len()) {
			if err := s.poll(); err != nil {
				return err
			}
		}
	}
	s.out.Expect(s.seeds.Len(), func(i int) index.Set { return s.kept[s.component[s.seeds.Edges(uint32(i))[0]]] })
	for i := range s.seeds.Len() {
		set, lasts := s.from(s.seeds.Edges(uint32(i)))
		if source := s.sources[i*s.width:][:s.width]; lasts {
			s.out.AddShared(source, set)
		} else {
			s.out.Add(source, set)
		}
		if s.spend(set.Len()) {
			if err := s.poll(); err != nil {
				return err
			}
		}
	}
	s.sources = s.sources[:0]
	s.seeds.Reset()
	s.edges.Reset()
	s.nodes.reset()
	return nil
}

// explore numbers the nodes that the seeds reach, and reads their edges.
func (s *search) explore(path []index.ID) error {
	hasSteps := true
	for depth, id := range path {
		hasSteps = hasSteps && s.cursor.Seek(depth, id)
	}
	for node := 0; node < len(s.nodes.ids); node++ {
		work := 1
		for from, more := index.ID(0), hasSteps && s.cursor.Seek(s.depth, s.nodes.ids[node]); more; more = from != 0 {
			var piece index.Set
			piece, from = s.cursor.Values(s.depth+1, from)
			for _, id := range s.room.IDs(piece) {
				s.edges.Link(s.nodes.number(id))
			}
			work += piece.Len()
		}
		s.edges.End()
		if s.steps++; s.spend(work) {
			if err := s.poll(); err != nil {
				return err
			}
		}
	}
	return s.cursor.Err()
}

// keepers picks for each source one of its seeds' components: the furthest upstream
// that is not picked yet.
func (s *search) keepers() []bool {
	keeps := make([]bool, s.members.Len())
	for i := range s.seeds.Len() {
		pick := -1
		for _, node := range s.seeds.Edges(uint32(i)) {
			if c := int(s.component[node]); c > pick && !keeps[c] {
				pick = c
			}
		}
		if pick >= 0 {
			keeps[pick] = true
		}
	}
	return keeps
}

// from returns all that the nodes reach, and whether that is a kept set, which lasts.
func (s *search) from(nodes []uint32) (set index.Set, lasts bool) {
	if kept := s.kept[s.component[nodes[0]]]; len(nodes) == 1 && kept.Len() > 0 {
		return kept, true
	}
	s.searches++
	s.push(nodes)
	if top := s.kept[s.stack[len(s.stack)-1]]; top.Len() > 0 && s.covers(top) {
		s.stack = s.stack[:0]
		return top, true
	}
	for len(s.stack) > 0 {
		c := s.stack[len(s.stack)-1]
		s.stack = s.stack[:len(s.stack)-1]
		s.steps++
		members := s.members.Edges(c)
		switch {
		case s.union.Holds(s.nodes.ids[members[0]]):
			// It came in with a kept set, and so did all that it reaches.
		case s.kept[c].Len() > 0:
			s.union.Add(s.kept[c])
		default:
			for _, node := range members {
				s.union.AddID(s.nodes.ids[node])
				s.push(s.edges.Edges(node))
			}
		}
	}
	return s.union.Take(), false
}

// push stacks the components of nodes that this search has not come to. The one
// furthest upstream goes on top, as it is the likeliest to cover the others.
func (s *search) push(nodes []uint32) {
	bottom := len(s.stack)
	for _, node := range nodes {
		c := s.component[node]
		if s.visited[c] == s.searches {
			continue
		}
		s.visited[c], s.stack = s.searches, append(s.stack, c)
		if top := len(s.stack) - 1; top > bottom && s.stack[top-1] > c {
			s.stack[top-1], s.stack[top] = c, s.stack[top-1]
		}
	}
	s.credit -= len(nodes)
}

// covers reports whether a kept set holds every component on the stack.
func (s *search) covers(kept index.Set) bool {
	return !slices.ContainsFunc(s.stack[:len(s.stack)-1], func(c uint32) bool {
		return !kept.Has(s.nodes.ids[s.members.Edges(c)[0]])
	})
}

// spend counts work, and reports whether it is time to poll.
func (s *search) spend(ids int) bool {
	s.credit -= ids
	return s.credit < 0
}

func (s *search) poll() error {
	const pollEvery, bytesPerNode = 1 << 16, 64
	s.credit = pollEvery
	bytes := s.shelf.Bytes() + s.edges.Bytes() + s.seeds.Bytes() + bytesPerNode*int64(len(s.nodes.ids))
	return s.budget.HoldBuilder(&s.account, s.out, bytes)
}

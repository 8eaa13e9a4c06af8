package derive

import (
	"slices"
)

// relation is a derived relation whose rows have proofs.
type relation struct {
	name  string
	rules []*rule
	// group is the same for relations that depend on each other, and only for those.
	group     int
	recursive bool
	// kept says that a relation of the group keeps only some of its rows.
	kept bool
	// wanted lists the sets of columns by which rows are asked for.
	wanted []binding
}

func (rel *relation) arity() int { return len(rel.rules[0].head.Args) }

// relations is the part of a program that one relation depends on.
type relations struct {
	byName map[string]*relation
	// order has each relation after those that it reads, unless they are of its group.
	order []*relation
}

// of returns the relation that gives a premise its proof, or nil if there is none.
func (rs *relations) of(p premise) *relation {
	if !p.proved() {
		return nil
	}
	return rs.byName[p.Pred]
}

// linear reports whether no rule reads its own group twice.
func (rs *relations) linear() bool {
	for _, rel := range rs.order {
		for _, r := range rel.rules {
			recurses := func(p premise) bool { return rs.of(p) != nil && rs.of(p).group == rel.group }
			if at := slices.IndexFunc(r.body, recurses); at >= 0 && slices.ContainsFunc(r.body[at+1:], recurses) {
				return false
			}
		}
	}
	return true
}

// survey finds the groups by Kosaraju's two searches.
func survey(rules []*rule, goal string) *relations {
	rs := &relations{byName: map[string]*relation{}}
	for _, r := range rules {
		if rs.byName[r.head.Pred] == nil {
			rs.byName[r.head.Pred] = &relation{name: r.head.Pred}
		}
		rs.byName[r.head.Pred].rules = append(rs.byName[r.head.Pred].rules, r)
	}
	finished, readers := rs.search(rs.byName[goal])
	for n, root := range slices.Backward(finished) {
		if root.group != 0 {
			continue
		}
		root.group = n + 1
		group := []*relation{root}
		for i := 0; i < len(group); i++ {
			for _, reader := range readers[group[i]] {
				if reader.group == 0 {
					reader.group, group = root.group, append(group, reader)
				}
			}
		}
		kept := slices.ContainsFunc(group, func(rel *relation) bool { return rel.rules[0].keep != nil })
		for _, rel := range group {
			rel.kept, rel.recursive = kept, len(group) > 1 || slices.Contains(readers[rel], rel)
		}
		rs.order = append(rs.order, group...)
	}
	slices.Reverse(rs.order)
	return rs
}

// search lists the relations under root in the order in which a depth-first search leaves them.
func (rs *relations) search(root *relation) (finished []*relation, readers map[*relation][]*relation) {
	readers = map[*relation][]*relation{}
	unread := map[*relation][]*relation{}
	open := func(rel *relation) {
		unread[rel] = nil
		for _, r := range rel.rules {
			for _, p := range r.body {
				if read := rs.of(p); read != nil {
					unread[rel], readers[read] = append(unread[rel], read), append(readers[read], rel)
				}
			}
		}
	}
	open(root)
	for stack := []*relation{root}; len(stack) > 0; {
		rel := stack[len(stack)-1]
		if len(unread[rel]) == 0 {
			finished, stack = append(finished, rel), stack[:len(stack)-1]
			continue
		}
		next := unread[rel][0]
		unread[rel] = unread[rel][1:]
		if _, seen := unread[next]; !seen {
			open(next)
			stack = append(stack, next)
		}
	}
	return finished, readers
}

package index

import "slices"

// Projection says how to make a trie from one order of a relation.
type Projection struct {
	Order int
	// Depths gives, for each column of the trie, the level that it comes from.
	Depths []int
	// Fixed selects the rows that have these values at these levels.
	Fixed map[int]ID
	Limit Limit
}

// Project replaces the trie's rows with a projection of rel.
func (t *Trie) Project(rel Relation, p Projection) error {
	if from, ok := rel.(*Trie); ok && len(p.Fixed) == 0 && slices.Equal(p.Depths, []int{1, 0}) && from.arity == 2 {
		if done, err := t.transpose(from, &pacer{limit: p.Limit}); done || err != nil {
			return err
		}
	}
	last := slices.Max(p.Depths)
	for depth := range p.Fixed {
		last = max(last, depth)
	}
	if p.Depths[t.arity-1] == last {
		return t.projectSets(rel.Cursor(p.Order), last, p)
	}
	return t.projectRows(rel, last, p)
}

// projectSets keeps the sets of the last level whole, and shared.
func (t *Trie) projectSets(c Cursor, last int, p Projection) error {
	b, row := NewBuilder(t.arity, nil, p.Limit), make([]ID, t.arity-1)
	err := scanLevels(c, last+1, p.Fixed, func(prefix []ID, values Set) error {
		for i := range row {
			row[i] = prefix[p.Depths[i]]
		}
		b.Add(row, values)
		b.pace.stops(values.Len(), 2*b.Bytes())
		return b.pace.err
	})
	if err != nil {
		return err
	}
	return t.Fill([]*Builder{b})
}

func (t *Trie) projectRows(rel Relation, last int, p Projection) error {
	// The rows, the sort's copy of them, and the trie.
	need := func(ids int) int64 { return 4 * int64(2*ids+ids/t.arity) }
	var rows []ID
	pace := &pacer{limit: p.Limit}
	if len(p.Fixed) == 0 && last == rel.Arity()-1 {
		n := int(rel.Len()) * t.arity
		if pace.stops(n, need(n)) {
			return pace.err
		}
		rows = make([]ID, 0, n)
	}
	var room Scratch
	row := make([]ID, last+1)
	err := scanLevels(rel.Cursor(p.Order), last+1, p.Fixed, func(prefix []ID, values Set) error {
		copy(row, prefix)
		rows = roomFor(rows, values.Len()*t.arity)
		for _, row[last] = range room.IDs(values) {
			for _, depth := range p.Depths {
				rows = append(rows, row[depth])
			}
		}
		pace.stops(values.Len(), need(cap(rows)))
		return pace.err
	})
	if err != nil {
		return err
	}
	t.fill(rows, pace)
	return pace.err
}

package index

import "slices"

// Projection says how to make a trie from one order of a relation.
type Projection struct {
	Order int
	// Depths gives, for each column of the trie, the level that it comes from.
	Depths []int
	// Fixed selects the rows that have these values at these levels.
	Fixed map[int]ID
	// Poll is called now and then with the memory that the work needs so far. Its
	// error ends the work.
	Poll func(bytes int64) error
}

// pollEvery is the number of ids between two calls of Poll.
const pollEvery = 1 << 16

// Project replaces the trie's rows with a projection of rel.
func (t *Trie) Project(rel Relation, p Projection) error {
	if from, ok := rel.(*Trie); ok && len(p.Fixed) == 0 && slices.Equal(p.Depths, []int{1, 0}) && from.arity == 2 {
		if done, err := t.transpose(from, p.Poll); done || err != nil {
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
	b, row, work := NewBuilder(t.arity, nil), make([]ID, t.arity-1), 0
	err := scanLevels(c, last+1, p.Fixed, func(prefix []ID, values Set) error {
		for i := range row {
			row[i] = prefix[p.Depths[i]]
		}
		b.Add(row, values)
		if work += values.Len(); work < pollEvery {
			return nil
		}
		work = 0
		return p.Poll(2 * b.Bytes())
	})
	if err == nil {
		t.Fill([]*Builder{b})
	}
	return err
}

func (t *Trie) projectRows(rel Relation, last int, p Projection) error {
	// The rows, the sort's copy of them, and the trie.
	need := func(ids int) int64 { return 4 * int64(2*ids+ids/t.arity) }
	var rows []ID
	if len(p.Fixed) == 0 && last == rel.Arity()-1 {
		n := int(rel.Len()) * t.arity
		if err := p.Poll(need(n)); err != nil {
			return err
		}
		rows = make([]ID, 0, n)
	}
	var room Scratch
	row, work := make([]ID, last+1), 0
	err := scanLevels(rel.Cursor(p.Order), last+1, p.Fixed, func(prefix []ID, values Set) error {
		copy(row, prefix)
		rows = roomFor(rows, values.Len()*t.arity)
		for _, row[last] = range room.IDs(values) {
			for _, depth := range p.Depths {
				rows = append(rows, row[depth])
			}
		}
		if work += values.Len(); work < pollEvery {
			return nil
		}
		work = 0
		return p.Poll(need(cap(rows)))
	})
	if err == nil {
		t.fill(rows)
	}
	return err
}

package index

import "slices"

// Expand adds the values under each of ids, which stand at depth in c, and returns
// how many it read. It is the inner loop of a join that follows edges.
func (u *Union) Expand(c Cursor, depth int, ids []ID) (read int) {
	if tc, ok := c.(*trieCursor); ok && depth+2 == tc.trie.arity && len(ids) >= tinySet {
		return u.expandLeaves(tc, depth, ids)
	}
	for _, id := range ids {
		for from, more := ID(0), c.Seek(depth, id); more; more = from != 0 {
			var s Set
			s, from = c.Values(depth+1, from)
			read += s.Len()
			u.Add(s)
		}
	}
	return read
}

// expandLeaves is Expand for the last level of a trie. Most sets there have a few ids,
// and a loop over each would end in a mispredicted branch. So it copies a fixed number
// of ids from each, keeps as many as the set has, and marks them all in one loop.
func (u *Union) expandLeaves(c *trieCursor, depth int, ids []ID) (read int) {
	const fixed = 8
	l := &c.trie.leaves
	u.short = slices.Grow(u.short[:0], fixed*len(ids))
	short, n := u.short[:fixed*len(ids)], 0
	for _, id := range ids {
		if !c.Seek(depth, id) {
			continue
		}
		leaf := c.node[depth+1]
		start, end := int(l.ends[leaf]), int(l.ends[leaf+1])
		if end-start <= fixed && start+fixed <= len(l.ids) && l.ids[start] != bigMark {
			copied := [fixed]ID(l.ids[start:])
			*(*[fixed]ID)(short[n:]) = copied
			n += end - start
			continue
		}
		s := l.at(leaf)
		read += s.Len()
		u.Add(s)
	}
	if n > 0 {
		if !u.spread {
			u.spreadOut()
		}
		u.markUpTo(short[:n], slices.Max(short[:n]))
	}
	return read + n
}

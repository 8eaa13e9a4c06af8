package index

// Scan visits the rows of one order of a relation, in that order, as a prefix of
// all levels but the last and a set of values for the last. A prefix may come
// several times running, with ascending sets. Visit must not keep the prefix.
func Scan(rel Relation, order int, visit func(prefix []ID, last Set) error) error {
	return scanLevels(rel.Cursor(order), rel.Arity(), nil, visit)
}

// scanLevels is Scan over the first n levels, and only the rows that have the
// values which fixed gives for some depths.
func scanLevels(c Cursor, n int, fixed map[int]ID, visit func(prefix []ID, last Set) error) error {
	s := scanner{cursor: c, row: make([]ID, n), room: make([]Scratch, n), fixed: make([]bool, n), visit: visit}
	for depth, id := range fixed {
		s.row[depth], s.fixed[depth] = id, true
	}
	if err := s.descend(0); err != nil {
		return err
	}
	return c.Err()
}

type scanner struct {
	cursor Cursor
	row    []ID
	fixed  []bool
	room   []Scratch
	visit  func(prefix []ID, last Set) error
}

func (s *scanner) descend(depth int) error {
	if s.fixed[depth] {
		if !s.cursor.Seek(depth, s.row[depth]) {
			return nil
		}
		return s.piece(depth, SetOf(s.row[depth:depth+1]))
	}
	for from, more := ID(0), true; more; more = from != 0 {
		var values Set
		values, from = s.cursor.Values(depth, from)
		if err := s.piece(depth, values); err != nil {
			return err
		}
	}
	return nil
}

func (s *scanner) piece(depth int, values Set) error {
	if values.Len() == 0 {
		return nil
	}
	if depth == len(s.row)-1 {
		return s.visit(s.row[:depth], values)
	}
	for _, id := range s.room[depth].IDs(values) {
		s.row[depth] = id
		if !s.cursor.Seek(depth, id) {
			return s.cursor.Err()
		}
		if err := s.descend(depth + 1); err != nil {
			return err
		}
	}
	return nil
}

// countDistinct counts the values at a depth of a relation in memory.
func countDistinct(rel Relation, depth int) int64 {
	var all Union
	_ = scanLevels(rel.Cursor(0), depth+1, nil, func(_ []ID, values Set) error {
		all.Add(values)
		return nil
	})
	return int64(all.Take().Len())
}

package index

// Shelf keeps lasting copies of borrowed sets, the slices among them in a few
// large arrays.
type Shelf struct {
	free  []ID
	bytes int64
}

// Keep returns a set that is equal to s and never changes.
func (h *Shelf) Keep(s Set) Set {
	if s.big != nil && s.big.frozen {
		return s
	}
	if s.fitsWords() {
		s = s.frozenWords()
		h.bytes += s.bytes()
		return s
	}
	n := s.Len()
	if n > len(h.free) {
		h.free = make([]ID, max(n, int(min(h.bytes/4, 1<<18))))
		h.bytes += 4 * int64(len(h.free))
	}
	ids := s.AppendTo(h.free[:0:n])
	h.free = h.free[n:]
	return Set{ids: ids}
}

// Bytes estimates the memory that the kept sets take.
func (h *Shelf) Bytes() int64 { return h.bytes }

package index

import (
	"cmp"
	"slices"
	"sync"
)

const (
	// compactFrom is the size from which a builder that may hold duplicates drops them
	// each time that it doubles.
	compactFrom = 16 << 20
	// worthSharing is the size from which a copy of a set is larger than a reference to it.
	worthSharing = 10
)

// Builder collects rows for a [Trie], a set at a time, in any order and with any
// duplicates. Rows that come in order are never sorted or copied again.
type Builder struct {
	width     int  // of a prefix
	prefixes  []ID // one for each leaf
	leaves    leaves
	unsorted  bool
	repeats   bool
	compactAt int
	pace      pacer

	known *growingCursor
	fresh Scratch

	// The state of a merge.
	sorted []ID // if unsorted, each prefix with its leaf's number
	next   int
	union  Union
}

// NewBuilder returns a builder of rows with at least one column. It leaves out
// the rows that known, which may be nil, has when they are added.
func NewBuilder(arity int, known *Growing, limit Limit) *Builder {
	b := &Builder{width: arity - 1, compactAt: compactFrom, pace: pacer{limit: limit}}
	if known != nil {
		b.known = known.cursor()
	}
	return b
}

// Add adds a row for each id in last. It keeps neither argument.
func (b *Builder) Add(prefix []ID, last Set) {
	if b.known != nil {
		last = b.fresh.AndNot(last, b.known.under(prefix))
	}
	if last.Len() > 0 {
		b.begin(prefix)
		b.leaves.add(last)
	}
}

// AddShared is Add for a set from a [Shelf], which many rows can then share. The
// builder must have no known rows.
func (b *Builder) AddShared(prefix []ID, last Set) {
	if last.Len() < worthSharing {
		b.Add(prefix, last)
		return
	}
	b.begin(prefix)
	b.leaves.share(last)
}

// Expect makes room for n calls of AddShared with sets like those given, so that the
// arrays need not grow by copying.
func (b *Builder) Expect(n int, like func(i int) Set) {
	ids, shared := 0, 0
	for i := range n {
		if size := like(i).Len(); size < worthSharing {
			ids += size
		} else {
			ids, shared = ids+2, shared+1
		}
	}
	l := &b.leaves
	b.prefixes, l.ends, l.ids, l.bigs = roomFor(b.prefixes, n*b.width), roomFor(l.ends, n+1), roomFor(l.ids, ids), roomFor(l.bigs, shared)
}

func (b *Builder) begin(prefix []ID) {
	if (b.unsorted || b.repeats) && b.held() > b.compactAt && b.pace.err == nil {
		b.compact()
	}
	if b.leaves.len() > 0 && !b.unsorted {
		if before := b.prefixes[len(b.prefixes)-b.width:]; !less(before, prefix) {
			b.repeats, b.unsorted = true, less(prefix, before)
		}
	}
	b.prefixes = append(roomFor(b.prefixes, b.width), prefix...)
}

// held is the bytes in use, without the arrays' spare room.
func (b *Builder) held() int {
	return 4*(len(b.prefixes)+len(b.leaves.ends)+len(b.leaves.ids)) + 32*len(b.leaves.bigs) + int(b.leaves.bigBytes)
}

func (b *Builder) compact() {
	var prefixes []ID
	var merged leaves
	mergeInto(&merged, []*Builder{b}, func(prefix []ID) { prefixes = append(roomFor(prefixes, b.width), prefix...) })
	b.reset()
	b.prefixes, b.leaves = prefixes, merged
	b.compactAt = max(compactFrom, 2*b.held())
}

// Rows returns the number of rows held, duplicates among them.
func (b *Builder) Rows() int64 { return b.leaves.rows }

// Bytes estimates the memory that the builder takes.
func (b *Builder) Bytes() int64 { return 4*int64(cap(b.prefixes)+cap(b.sorted)) + b.leaves.bytes() }

func (b *Builder) reset() {
	b.leaves.reset()
	b.prefixes, b.sorted = b.prefixes[:0], b.sorted[:0]
	b.unsorted, b.repeats, b.compactAt = false, false, compactFrom
}

// Fill replaces the trie's rows with those of the builders, and empties them. No
// cursor may be reading the trie. Arrays pass between trie and builders, so that a
// small round of a recursion allocates nothing.
func (t *Trie) Fill(builders []*Builder) (err error) {
	t.reset()
	var only *Builder
	used := 0
	for _, b := range builders {
		if b.leaves.len() > 0 {
			only, used = b, used+1
		}
	}
	if used == 1 && !only.repeats {
		for i := 0; i < only.leaves.len() && !only.pace.stops(only.width, 0); i++ {
			t.branch(only.prefixes[i*only.width:][:only.width])
		}
		t.leaves, only.leaves = only.leaves, t.leaves
	} else if used > 0 {
		mergeInto(&t.leaves, builders, t.branch)
	}
	for _, b := range builders {
		b.reset()
		err = cmp.Or(err, b.pace.err)
	}
	t.seal()
	return err
}

// mergeInto appends to out the union of the builders' sets for each prefix, in
// order, and calls branch before each.
func mergeInto(out *leaves, builders []*Builder, branch func(prefix []ID)) {
	sortAll(builders)
	ids := 0
	for _, b := range builders {
		if ids += len(b.leaves.ids); b.pace.err != nil {
			return
		}
	}
	union, pace := &builders[0].union, &builders[0].pace
	if pace.stops(ids, 4*int64(ids)) {
		return
	}
	out.ids = slices.Grow(out.ids, ids)
	for rows := out.rows; !pace.stops(int(out.rows-rows), 0); {
		rows = out.rows
		first := least(builders)
		if first == nil {
			break
		}
		prefix, leaf := first.peek()
		first.next++
		branch(prefix)
		alone := true
		for _, b := range builders {
			for ; b.next < b.leaves.len(); b.next++ {
				other, i := b.peek()
				if !slices.Equal(other, prefix) {
					break
				}
				if alone {
					alone = false
					union.Add(first.leaves.at(leaf))
				}
				s := b.leaves.at(i)
				if union.Add(s); pace.stops(s.Len(), 0) {
					return
				}
				if s.big != nil {
					b.leaves.bigBytes -= s.bytes()
				}
			}
		}
		if alone {
			out.move(&first.leaves, leaf)
		} else {
			out.add(union.Take())
		}
	}
	for _, b := range builders {
		out.bigBytes += max(b.leaves.bigBytes, 0)
	}
}

func sortAll(builders []*Builder) {
	var large []*Builder
	for _, b := range builders {
		b.next = 0
		if b.unsorted && len(builders) > 1 && b.leaves.len() > 1<<12 {
			large = append(large, b)
		} else if b.unsorted {
			b.sort()
		}
	}
	if len(large) > 0 {
		var wg sync.WaitGroup
		for _, b := range large {
			wg.Go(b.sort)
		}
		wg.Wait()
	}
}

func (b *Builder) sort() {
	n := b.leaves.len() * (b.width + 1)
	if b.pace.stops(n, 2*4*int64(n)) {
		return
	}
	rows := slices.Grow(b.sorted[:0], n)
	for i := range b.leaves.len() {
		rows = append(append(rows, b.prefixes[i*b.width:][:b.width]...), ID(i))
	}
	b.sorted = sortRows(rows, b.width+1, &b.pace)
}

// peek returns the next prefix of a merge, and the number of its leaf.
func (b *Builder) peek() ([]ID, uint32) {
	if b.unsorted {
		row := b.sorted[b.next*(b.width+1):]
		return row[:b.width], row[b.width]
	}
	return b.prefixes[b.next*b.width:][:b.width], uint32(b.next)
}

// least returns the builder whose next prefix is the least, or nil at the end.
func least(builders []*Builder) (first *Builder) {
	var best []ID
	for _, b := range builders {
		if b.next < b.leaves.len() {
			if prefix, _ := b.peek(); first == nil || less(prefix, best) {
				first, best = b, prefix
			}
		}
	}
	return first
}

package index

import (
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"
)

// randomIDs returns ascending ids of any size and density.
func randomIDs(r *rand.Rand) []ID {
	n := r.IntN([]int{3, 20, 200, 3000}[r.IntN(4)])
	span := 1 + r.IntN([]int{100, 5000, 1 << 20}[r.IntN(3)])
	base := []int{0, 70, 4090, 1 << 19}[r.IntN(4)]
	ids := make([]ID, n)
	for i := range ids {
		ids[i] = ID(base + r.IntN(span))
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

func inAnyForm(r *rand.Rand, ids []ID) Set {
	switch form := r.IntN(4); {
	case len(ids) == 0 || form == 0:
		return SetOf(ids)
	case form == 1:
		return SetOf(ids).frozenWords()
	case form == 2:
		return SetOfBitmap(roaring.BitmapOf(ids...))
	}
	return Set{big: &bitmap{n: len(ids), sparse: roaring.BitmapOf(ids...)}}
}

func wantSet(t *testing.T, what string, got Set, want []ID) {
	t.Helper()
	if ids := got.AppendTo(nil); got.Len() != len(want) || !slices.Equal(ids, want) {
		t.Fatalf("%s: got %d ids (Len %d), want %d", what, len(ids), got.Len(), len(want))
	}
}

func keepIf(ids, other []ID, in bool) []ID {
	return slices.DeleteFunc(slices.Clone(ids), func(id ID) bool {
		_, found := slices.BinarySearch(other, id)
		return found != in
	})
}

func unionOf(a, b []ID) []ID {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
}

func TestChainedSetOperationsMatchSlices(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var room Scratch
	for range 3000 {
		want := randomIDs(r)
		got := inAnyForm(r, want)
		for range 3 {
			other := randomIDs(r)
			if r.IntN(2) == 0 {
				other = unionOf(other, want[r.IntN(len(want)+1):])
			}
			in := r.IntN(2) == 0
			if in {
				got = room.And(got, inAnyForm(r, other))
			} else {
				got = room.AndNot(got, inAnyForm(r, other))
			}
			want = keepIf(want, other, in)
			wantSet(t, "result", got, want)
			for _, id := range other[:min(len(other), 5)] {
				if got.Has(id) != slices.Contains(want, id) {
					t.Fatalf("Has(%d) is wrong", id)
				}
			}
		}
	}
}

func TestUnionInsertAndShelfMatchSlices(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	var union Union
	var shelf Shelf
	for range 1000 {
		var want []ID
		var grown Set
		for range r.IntN(6) {
			ids := randomIDs(r)
			union.Add(inAnyForm(r, ids))
			if fresh := keepIf(ids, want, false); len(fresh) > 0 {
				add := inAnyForm(r, fresh)
				grown.insert(add)
				defer wantSet(t, "a set after it was inserted", add, fresh)
			}
			want = unionOf(want, ids)
		}
		defer wantSet(t, "kept union", shelf.Keep(union.Take()), want)
		wantSet(t, "grown set", grown, want)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// countdown is a limit that fails at its nth check.
type countdown struct{ left int }

var errLimit = errors.New("limit")

func (c *countdown) Check(int64) error {
	if c.left--; c.left == 0 {
		return errLimit
	}
	return nil
}

func TestLongWorkEndsAtAnyCheckOfItsLimit(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	pairs := make([]ID, 2*checkEvery)
	for i := range pairs {
		pairs[i] = r.Uint32N(1 << 20)
	}
	rows := FromRows(2, slices.Clone(pairs))
	for name, work := range map[string]func(Limit) error{
		"project": func(l Limit) error { return NewTrie(2).Project(rows, Projection{Depths: []int{1, 0}, Limit: l}) },
		"insert":  func(l Limit) error { return NewGrowing(2, l).Insert(rows) },
		"build": func(l Limit) error {
			b := NewBuilder(2, nil, l)
			b.compactAt = checkEvery
			for pair := range slices.Chunk(pairs, 2) {
				b.Add(pair[:1], SetOf(pair[1:]))
			}
			return NewTrie(2).Fill([]*Builder{b})
		},
	} {
		all := &countdown{}
		if must(t, work(all)); all.left > -2 {
			t.Errorf("%s checks its limit %d times", name, -all.left)
		}
		for n := 1; n <= -all.left; n++ {
			if limit := (&countdown{n}); !errors.Is(work(limit), errLimit) || limit.left != 0 {
				t.Errorf("%s goes on after check %d fails", name, n)
			}
		}
	}
}

type row [4]ID

func randomRows(r *rand.Rand, arity int) []row {
	var spans [4]int
	for c := range spans {
		spans[c] = []int{2, 9, 150, 1 << 22}[r.IntN(4)]
	}
	rows := make([]row, r.IntN([]int{4, 60, 9000}[r.IntN(3)]))
	for i := range rows {
		for c := range arity {
			rows[i][c] = ID(c*100 + r.IntN(spans[c]))
		}
	}
	return rows
}

func flatten(rows []row, arity int) (flat []ID) {
	for _, r := range rows {
		flat = append(flat, r[:arity]...)
	}
	return flat
}

func wantRows(t *testing.T, what string, rel Relation, want []row) {
	t.Helper()
	want = slices.Clone(want)
	slices.SortFunc(want, func(a, b row) int { return slices.Compare(a[:], b[:]) })
	want = slices.Compact(want)
	var got []row
	err := Scan(rel, 0, func(prefix []ID, last Set) error {
		for _, id := range last.AppendTo(nil) {
			var r row
			r[copy(r[:], prefix)] = id
			got = append(got, r)
		}
		return nil
	})
	if err != nil || !slices.Equal(got, want) || rel.Len() != int64(len(want)) {
		t.Fatalf("%s: got %d rows (Len %d, error %v), want %d", what, len(got), rel.Len(), err, len(want))
	}
}

func TestCursorsFindExactlyTheRows(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for range 200 {
		arity := 1 + r.IntN(4)
		rows := randomRows(r, arity)
		trie, growing := FromRows(arity, flatten(rows, arity)), NewGrowing(arity, nil)
		must(t, growing.Insert(trie))
		has, values := map[row]bool{}, map[ID]bool{}
		for _, row := range rows {
			has[row], values[row[arity-1]] = true, true
		}
		for _, rel := range []Relation{trie, growing} {
			wantRows(t, "scan", rel, rows)
			c := rel.Cursor(0)
			if c.Rows(0) != rel.Len() || rel.Distinct(arity-1) != int64(len(values)) {
				t.Fatalf("Rows %d of %d, Distinct %d of %d", c.Rows(0), rel.Len(), rel.Distinct(arity-1), len(values))
			}
			for _, probe := range rows {
				probe[r.IntN(arity)] += ID(r.IntN(3) - 1)
				found := true
				for d := 0; found && d < arity; d++ {
					found = c.Seek(d, probe[d])
				}
				if found != has[probe] {
					t.Fatalf("seek of %v gives %v", probe, found)
				}
			}
		}
	}
}

func TestExpandUnitesTheSetsUnderItsKeys(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	var union Union
	for range 300 {
		rows, keys := randomRows(r, 2), randomIDs(r)
		var want []ID
		for _, row := range rows[:r.IntN(len(rows)+1)/20] {
			keys = append(keys, row[0])
		}
		keys = unionOf(keys, nil)
		for _, row := range rows {
			if _, found := slices.BinarySearch(keys, row[0]); found {
				want = append(want, row[1])
			}
		}
		union.Expand(FromRows(2, flatten(rows, 2)).Cursor(0), 0, keys)
		wantSet(t, "expansion", union.Take(), unionOf(want, nil))
	}
}

func TestRoundsOfBuildersAddOnlyNewRows(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for range 100 {
		arity := 1 + r.IntN(3)
		total, delta, seen := NewGrowing(arity, nil), NewTrie(arity), map[row]bool{}
		builders := []*Builder{NewBuilder(arity, total, nil), NewBuilder(arity, total, nil)}
		pool := randomRows(r, arity)
		for range 4 {
			var fresh []row
			builders[0].compactAt = 500
			some := slices.DeleteFunc(slices.Clone(pool), func(row) bool { return r.IntN(2) == 0 })
			for _, row := range some {
				if !seen[row] {
					seen[row], fresh = true, append(fresh, row)
				}
			}
			for range 1 + r.IntN(2) {
				spread := 1 + r.IntN(2)
				_ = Scan(FromRows(arity, flatten(some, arity)), 0, func(prefix []ID, last Set) error {
					builders[r.IntN(spread)].Add(prefix, last)
					return nil
				})
			}
			must(t, delta.Fill(builders))
			wantRows(t, "new rows", delta, fresh)
			must(t, total.Insert(delta))
		}
		frozen, err := total.Freeze()
		must(t, err)
		wantRows(t, "all rows", frozen, slices.Collect(maps.Keys(seen)))
	}
}

func TestProjectionsMatchRows(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	for range 600 {
		arity := []int{2, 2, 3, 4}[r.IntN(4)]
		rows := randomRows(r, arity)
		p := Projection{Depths: r.Perm(arity), Fixed: map[int]ID{}}
		for len(p.Depths) > 1 && r.IntN(3) == 0 {
			if len(rows) > 0 && r.IntN(2) == 0 {
				p.Fixed[p.Depths[0]] = rows[0][p.Depths[0]]
			}
			p.Depths = p.Depths[1:]
		}
		var want []row
		for _, from := range rows {
			var to row
			for c, depth := range p.Depths {
				to[c] = from[depth]
			}
			selected := true
			for depth, id := range p.Fixed {
				selected = selected && from[depth] == id
			}
			if selected {
				want = append(want, to)
			}
		}
		got := NewTrie(len(p.Depths))
		if err := got.Project(FromRows(arity, flatten(rows, arity)), p); err != nil {
			t.Fatal(err)
		}
		wantRows(t, "projection", got, want)
	}
}

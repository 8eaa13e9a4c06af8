package spill

import (
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"example.com/trialdb/index"
	"example.com/trialdb/storage/internal/rows"
)

func naiveSort(ids []index.ID, order []int) []index.ID {
	var all [][]index.ID
	for row := range slices.Chunk(ids, len(order)) {
		permuted := make([]index.ID, len(order))
		for d, c := range order {
			permuted[d] = row[c] + 1
		}
		all = append(all, permuted)
	}
	slices.SortFunc(all, slices.Compare)
	return slices.Concat(slices.CompactFunc(all, slices.Equal)...)
}

func addOne(ids []index.ID) {
	for i := range ids {
		ids[i]++
	}
}

func checkSort(t *testing.T, b *Buffer, ids []index.ID) {
	t.Helper()
	orders := rows.Orders(b.arity)
	got := make([][]index.ID, len(orders))
	err := b.Sort(t.Context(), orders, addOne, func(order int, next func() ([]index.ID, error)) error {
		for {
			batch, err := next()
			if got[order] = append(got[order], batch...); len(batch) == 0 {
				return err
			}
		}
	})
	for o, order := range orders {
		if want := naiveSort(ids, order); err != nil || !slices.Equal(got[o], want) {
			t.Fatalf("order %v has %d ids, want %d: %v", order, len(got[o]), len(want), err)
		}
	}
}

func TestSortAgreesWithNaive(t *testing.T) {
	dir := t.TempDir()
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 0))
		batch, limit := 50, 1<<r.IntN(12)
		spread := []uint32{3, 100, 1<<32 - 1}[seed%3]
		if seed == 2 { // runs of several pieces
			batch, limit = pieceRows/2, 6*pieceRows
		}
		pool := NewPool(dir, "*", limit)
		buffers := []*Buffer{pool.NewBuffer(1 + r.IntN(5)), pool.NewBuffer(2)}
		added := make([][]index.ID, len(buffers))
		for range 30 {
			b := min(r.IntN(8), 1)
			room, err := buffers[b].Extend(r.IntN(batch) * buffers[b].arity)
			if err != nil {
				t.Fatal(err)
			}
			for i := range room {
				room[i] = r.Uint32N(spread)
			}
			added[b] = append(added[b], room...)
		}
		for b := range buffers {
			checkSort(t, buffers[b], added[b])
		}
		pool.Close()
	}
	if left, err := os.ReadDir(dir); err != nil || len(left) > 0 {
		t.Fatalf("%v are left: %v", left, err)
	}
}

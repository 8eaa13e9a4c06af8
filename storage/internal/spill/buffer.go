// Package spill gathers the rows of a write and sorts them into every order, in
// bounded memory. What does not fit goes to a temporary file as sorted runs,
// which are then merged.
package spill

import (
	"context"
	"slices"

	"example.com/trialdb/index"
)

// longestStride is the most ids by which a buffer grows, unless that is less than half its size.
const longestStride = 16 << 20

// Pool is the memory and the file that a write's buffers share. It is for one goroutine.
type Pool struct {
	file    file
	limit   int
	held    int
	buffers []*Buffer
}

// NewPool returns a pool that holds about limit ids in memory, and the rest in a
// file in dir, named by pattern. With no dir it holds everything in memory.
func NewPool(dir, pattern string, limit int) *Pool {
	return &Pool{file: file{dir: dir, pattern: pattern}, limit: limit}
}

// Close removes the pool's file.
func (p *Pool) Close() { p.file.close() }

// Buffer holds rows in any order, with any duplicates.
type Buffer struct {
	pool    *Pool
	arity   int
	rows    []index.ID
	spilled []extent
}

// NewBuffer returns an empty buffer for rows of arity ids.
func (p *Pool) NewBuffer(arity int) *Buffer {
	b := &Buffer{pool: p, arity: arity}
	p.buffers = append(p.buffers, b)
	return b
}

// Extend returns room for n more ids, which the caller fills with whole rows.
func (b *Buffer) Extend(n int) ([]index.ID, error) {
	p := b.pool
	if p.file.dir != "" && p.held+n > p.limit {
		if err := p.spill(b); err != nil {
			return nil, err
		}
	}
	p.held += n
	size := len(b.rows) + n
	if size > cap(b.rows) {
		// Long strides copy little and leave little garbage, and memory that is never touched costs nothing.
		capacity := cap(b.rows) + max(min(3*cap(b.rows), longestStride), cap(b.rows)/2)
		if p.file.dir != "" {
			capacity = min(capacity, p.limit)
		}
		b.rows = append(make([]index.ID, 0, max(size, capacity)), b.rows...)
	}
	b.rows = b.rows[:size]
	return b.rows[size-n:], nil
}

// spill moves every buffer's rows to the file. Only the active buffer keeps its memory.
func (p *Pool) spill(active *Buffer) error {
	for _, b := range p.buffers {
		if len(b.rows) > 0 {
			e, err := p.file.write(asBytes(b.rows))
			if err != nil {
				return err
			}
			b.spilled = append(b.spilled, e)
		}
		if b.rows = b.rows[:0]; b != active {
			b.rows = nil
		}
	}
	p.held = 0
	return nil
}

// Take empties the buffer, and returns the rows that were in memory.
func (b *Buffer) Take() []index.ID {
	rows := b.rows
	b.pool.held -= len(rows)
	b.rows, b.spilled = nil, nil
	return rows
}

// Visitor takes the distinct rows in one order, as a function that yields a batch
// at a time, and an empty one at the end.
type Visitor func(order int, next func() ([]index.ID, error)) error

// Sort empties the buffer. It lets translate change the ids in place, and then
// visits the rows in each order, perhaps several at once. orders[0] is the identity.
func (b *Buffer) Sort(ctx context.Context, orders [][]int, translate func([]index.ID), visit Visitor) error {
	spilled := b.spilled
	rows := b.Take()
	runs := make([][]run, len(orders))
	sortChunk := func(visit func(order int, sorted []index.ID) error) error {
		translate(rows)
		return eachOrder(ctx, rows, orders, visit)
	}
	writeRuns := func(order int, sorted []index.ID) error {
		r, err := b.pool.file.writeRun(sorted, b.arity)
		runs[order] = append(runs[order], r)
		return err
	}
	merging := false
	for _, e := range spilled {
		n := e.size / idBytes
		if len(rows) > 0 && len(rows)+n > b.pool.limit {
			if err := sortChunk(writeRuns); err != nil {
				return err
			}
			rows, merging = rows[:0], true
		}
		rows = slices.Grow(rows, n)[:len(rows)+n]
		if err := b.pool.file.read(e, asBytes(rows[len(rows)-n:])); err != nil {
			return err
		}
	}
	if !merging {
		return sortChunk(func(order int, sorted []index.ID) error {
			return visit(order, func() (batch []index.ID, _ error) {
				batch, sorted = sorted, nil
				return batch, nil
			})
		})
	}
	if err := sortChunk(writeRuns); err != nil {
		return err
	}
	return mergeAll(ctx, &b.pool.file, runs, b.arity, visit)
}

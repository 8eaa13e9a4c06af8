package spill

import (
	"context"
	"slices"

	"example.com/trialdb/index"
)

// merger merges runs through a heap, and drops the rows that several have.
type merger struct {
	ctx   context.Context
	file  *file
	arity int
	heap  []*reader
	data  []byte
	out   []index.ID
}

// reader is the unread part of a run.
type reader struct {
	rest   run
	memory []index.ID
	rows   []index.ID // never empty while in the heap
}

func (m *merger) start(runs []run) error {
	for _, pieces := range runs {
		r := &reader{rest: pieces}
		if err := m.fill(r); err != nil {
			return err
		}
		if len(r.rows) > 0 {
			m.heap = append(m.heap, r)
		}
	}
	for i := len(m.heap) / 2; i >= 0; i-- {
		m.sink(i)
	}
	return nil
}

// fill reads a run's next piece, if it has one.
func (m *merger) fill(r *reader) error {
	if len(r.rest) == 0 {
		return nil
	}
	e := r.rest[0]
	m.data = slices.Grow(m.data[:0], e.size)[:e.size]
	if err := m.file.read(e, m.data); err != nil {
		return err
	}
	r.memory = decodePiece(r.memory, m.data, m.arity)
	r.rest, r.rows = r.rest[1:], r.memory
	return nil
}

func (m *merger) less(a, b []index.ID) bool {
	for c, id := range a[:m.arity] {
		if id != b[c] {
			return id < b[c]
		}
	}
	return false
}

func (m *merger) sink(i int) {
	for h := m.heap; 2*i+1 < len(h); {
		child := 2*i + 1
		if child+1 < len(h) && m.less(h[child+1].rows, h[child].rows) {
			child++
		}
		if !m.less(h[child].rows, h[i].rows) {
			return
		}
		h[i], h[child], i = h[child], h[i], child
	}
}

// rival returns the least row outside the heap's top run, or nil.
func (m *merger) rival() []index.ID {
	switch h := m.heap; {
	case len(h) == 1:
		return nil
	case len(h) > 2 && m.less(h[2].rows, h[1].rows):
		return h[2].rows
	default:
		return h[1].rows
	}
}

func (m *merger) next() ([]index.ID, error) {
	if m.ctx.Err() != nil {
		return nil, context.Cause(m.ctx)
	}
	m.out = m.out[:0]
	for len(m.heap) > 0 && len(m.out) < pieceRows*m.arity {
		// Runs overlap little, so the top one usually gives many rows at a time.
		top, rival := m.heap[0], m.rival()
		n := 0
		for n < len(top.rows) && (rival == nil || m.less(top.rows[n:], rival)) {
			n += m.arity
		}
		m.out = append(m.out, top.rows[:n]...)
		// If it gives none, its first row is the rival's too, and is dropped here.
		if top.rows = top.rows[max(n, m.arity):]; len(top.rows) == 0 {
			if err := m.fill(top); err != nil {
				return nil, err
			}
		}
		if len(top.rows) == 0 {
			m.heap[0] = m.heap[len(m.heap)-1]
			m.heap = m.heap[:len(m.heap)-1]
		}
		m.sink(0)
	}
	return m.out, nil
}

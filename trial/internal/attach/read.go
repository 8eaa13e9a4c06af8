package attach

import (
	"context"
	"fmt"
	"slices"

	"example.com/trialdb/rdf"
)

const (
	batchRows  = 1024
	batchBytes = 1 << 20
)

// batch is rows that passed the checks, and a count of all that were read for them.
type batch struct {
	rdf.Batch
	fetched int64
}

// cell takes one value from the driver, and holds its key.
type cell struct {
	*column
	key     []byte
	present bool
	want    []string // keys that it must equal
	err     error
}

// Scan implements [database/sql.Scanner].
func (c *cell) Scan(value any) error {
	if c.key, c.err = c.appendKey(c.key[:0], value); c.err != nil {
		c.err = fmt.Errorf("column %s: %w", c.name, c.err)
	}
	return nil
}

func (c *cell) passes() bool {
	for _, key := range c.want {
		if string(c.key) != key {
			return false
		}
	}
	return len(c.key) > 0 || !c.present
}

// Read gives some columns of all rows to take, with the missing value for NULL.
func (c *Catalog) Read(t *Table, columns []int, take func(*rdf.Batch) error) error {
	return c.run((&selection{table: t, kept: columns}).statement(), take)
}

// run gives a statement's rows to take. A row of no columns is one missing value. The driver
// has a goroutine of its own, so that it works beside take and cannot hold up a cancellation.
func (c *Catalog) run(s *statement, take func(*rdf.Batch) error) error {
	d := s.table.db
	if d.fault != nil || s.empty {
		return d.fault
	}
	c.Statements++
	ctx, cancel := context.WithCancel(d.ctx)
	defer cancel()
	batches, done := make(chan *batch, 2), make(chan struct{})
	var failure error
	d.reading = done
	d.unfinished.Store(true)
	go func() {
		defer close(batches)
		defer close(done)
		failure = s.produce(ctx, batches)
		d.unfinished.Store(failure != nil && ctx.Err() != nil)
	}()
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case b, more := <-batches:
			if !more && failure != nil {
				return d.failed("cannot read "+s.table.String(), failure)
			} else if !more {
				return nil
			}
			c.Fetched += b.fetched
			if err := take(&b.Batch); err != nil {
				return err
			}
		}
	}
}

// cells returns a cell for each selected column, and the same as a driver takes them.
func (s *statement) cells() (cells []cell, into []any) {
	if len(s.read) == 0 {
		return nil, []any{new(int)}
	}
	cells = make([]cell, len(s.read))
	for i, column := range s.read {
		cells[i] = cell{column: s.table.columns[column], present: slices.Contains(s.present, column)}
		for _, k := range s.constants {
			if k.column == column {
				cells[i].want = append(cells[i].want, k.term.Key())
			}
		}
		into = append(into, &cells[i])
	}
	return cells, into
}

// produce runs the statement, and sends the rows whose terms are what the selection asks for.
func (s *statement) produce(ctx context.Context, batches chan<- *batch) error {
	rows, err := s.table.db.tx.QueryContext(ctx, s.String(), s.parameters...)
	if err != nil {
		return err
	}
	defer rows.Close() //nolint:errcheck // the last line closes it, unless there is a failure already
	cells, into := s.cells()
	b := &batch{Batch: rdf.Batch{Arity: max(len(s.kept), 1)}}
	send := func() error {
		next := &batch{Batch: rdf.Batch{Arity: b.Arity, Keys: make([]byte, 0, min(cap(b.Keys), batchBytes)), Ends: make([]uint32, 0, cap(b.Ends))}}
		select {
		case batches <- b:
			b = next
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	for rows.Next() {
		if err := rows.Scan(into...); err != nil {
			return err
		}
		b.fetched++
		passes := true
		for i := range cells {
			if cells[i].err != nil {
				return cells[i].err
			}
			passes = passes && cells[i].passes()
		}
		if !passes {
			continue
		} else if len(s.kept) == 0 {
			b.Ends = append(b.Ends, 0)
			break
		}
		for i := range s.kept {
			b.Keys = append(b.Keys, cells[i].key...)
			b.Ends = append(b.Ends, uint32(len(b.Keys)))
		}
		if b.Len() == batchRows || len(b.Keys) >= batchBytes {
			if err := send(); err != nil {
				return err
			}
		}
	}
	if err := rows.Err(); err != nil {
		return err
	}
	if err := rows.Close(); err != nil {
		return err
	}
	return send()
}

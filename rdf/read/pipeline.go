package read

import (
	"context"
	"io"
	"slices"
	"sync"

	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/scan"
)

// part is what one stretch of a file parses to.
type part struct {
	rdf.Batch
	started *Report       // set on the first part, which has no rows
	bad     []*scan.Error // lines are counted from the sum of the earlier parts' lines
	lines   int
	text    []byte         // the stretch itself, when a worker parses it
	parsing sync.WaitGroup // done once the fields above are final
}

// end closes the key that was last appended.
func (p *part) end() { p.Ends = append(p.Ends, uint32(len(p.Keys))) }

// truncate drops the keys after the first n.
func (p *part) truncate(n int) {
	p.Ends, p.Keys = p.Ends[:n], p.Keys[:0]
	if n > 0 {
		p.Keys = p.Keys[:p.Ends[n-1]]
	}
}

// pipeline carries parts from the goroutine that parses to the caller's, in file
// order, and back again for reuse. The fixed number of parts bounds the memory.
type pipeline struct {
	full, free chan *part
	stopped    <-chan struct{}
	arity      int
}

// take waits for an empty part.
func (p *pipeline) take() (*part, error) {
	select {
	case next := <-p.free:
		next.truncate(0)
		next.Arity, next.started, next.bad, next.lines = p.arity, nil, nil, 0
		return next, nil
	case <-p.stopped:
		return nil, context.Canceled
	}
}

// send never waits, since the channel has room for every part.
func (p *pipeline) send(next *part) { p.full <- next }

// start announces what was decided about the file.
func (p *pipeline) start(report Report) error {
	p.arity = report.Arity
	first, err := p.take()
	if err != nil {
		return err
	}
	report.Notes = slices.Clone(report.Notes)
	first.started = &report
	p.send(first)
	return nil
}

func (j *job) run(ctx context.Context, r io.Reader, emit func(*rdf.Batch) error) (Report, error) {
	inner, stop := context.WithCancel(ctx)
	defer stop()
	parts := min(2*j.Workers-1, 32)
	j.pipeline = pipeline{full: make(chan *part, parts), free: make(chan *part, parts), stopped: inner.Done()}
	for range parts {
		j.free <- new(part)
	}
	var produced, consumed error
	go func() {
		defer close(j.full)
		produced = j.produce(inner, r)
	}()
	var total tally
	for {
		select {
		case <-ctx.Done():
			return Report{}, context.Cause(ctx)
		case next, more := <-j.full:
			if !more {
				j.report.Rows, j.report.Skipped = total.rows, total.skipped
				switch {
				case consumed != nil || produced == nil:
					return j.report, consumed
				case ctx.Err() != nil:
					return j.report, context.Cause(ctx)
				}
				return j.report, named(produced, j.name)
			}
			next.parsing.Wait()
			if consumed != nil {
				continue
			}
			if consumed = j.deliver(next, &total, emit); consumed != nil {
				stop()
			} else {
				j.free <- next
			}
		}
	}
}

type tally struct {
	lines         int
	rows, skipped int64
}

func (j *job) deliver(p *part, total *tally, emit func(*rdf.Batch) error) error {
	if p.started != nil && j.Start != nil {
		return j.Start(*p.started)
	}
	for _, bad := range p.bad {
		bad.File = j.name
		bad.Line += total.lines
		if j.SkipBad == nil {
			return bad
		}
		total.skipped++
		j.SkipBad(bad)
	}
	total.lines += p.lines
	if len(p.Ends) == 0 {
		return nil
	}
	total.rows += int64(len(p.Ends) / p.Arity)
	return emit(&p.Batch)
}

package read

import (
	"context"
	"fmt"
	"io"
	"slices"
	"sync"

	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/scan"
)

// part is what one stretch of a file parses to.
type part struct {
	rdf.Batch
	quads   rdf.Batch     // the triples of named graphs, each after its graph's name
	bug     error         // a panic that parsing met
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

// intoGraph moves the last triple to a named graph. The name may lie in p.Keys.
func (p *part) intoGraph(name []byte) {
	q, first, start := &p.quads, len(p.Ends)-3, uint32(0)
	if first > 0 {
		start = p.Ends[first-1]
	}
	q.Keys = append(q.Keys, name...)
	shift := uint32(len(q.Keys)) - start
	q.Ends = append(q.Ends, start+shift, p.Ends[first]+shift, p.Ends[first+1]+shift, p.Ends[first+2]+shift)
	q.Keys = append(q.Keys, p.Keys[start:p.Ends[first+2]]...)
	p.truncate(first)
}

// contain is deferred on each goroutine that parses. A panic there would end the
// process, since no caller could recover from it.
func contain(err *error) {
	if bug := recover(); bug != nil {
		*err = fmt.Errorf("internal error, which is a bug in trial: %v", bug)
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
		next.quads = rdf.Batch{Arity: 4, Keys: next.quads.Keys[:0], Ends: next.quads.Ends[:0]}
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
		defer contain(&produced)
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
				if total.quads {
					j.report.Format = j.report.Format.withGraphs()
				}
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
	quads         bool
}

func (j *job) deliver(p *part, total *tally, emit func(*rdf.Batch) error) error {
	if p.bug != nil {
		return p.bug
	}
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
	total.quads = total.quads || len(p.quads.Ends) > 0
	for _, batch := range []*rdf.Batch{&p.Batch, &p.quads} {
		if len(batch.Ends) == 0 {
			continue
		}
		total.rows += int64(batch.Len())
		if err := emit(batch); err != nil {
			return err
		}
	}
	return nil
}

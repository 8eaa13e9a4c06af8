package main

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

const (
	periods       = 6
	samples       = 20 // of memory, in each period
	requestLimit  = 30 * time.Second
	tabSeparated  = "text/tab-separated-values"
	formMediaType = "application/x-www-form-urlencoded"
)

// A tally is what a run measured.
type tally struct {
	elapsed time.Duration
	reads   [][]time.Duration // for each kind
	writes  []time.Duration
	periods []period
}

// A period is one slice of a run. Together they show any growth or slowing.
type period struct {
	end, length   time.Duration
	reads, writes int64
	peak          memory
}

type driver struct {
	config
	server *server
	client *http.Client
	over   atomic.Bool

	// An answer's version is at least the last acknowledged before it was asked
	// for, and at most the last begun before it came.
	begun, acknowledged atomic.Int64
	answered            atomic.Int64

	mu    sync.Mutex // guards tally.reads
	tally tally
}

// drive runs the clients and the writer until the time is up, or until the first failure.
func drive(ctx context.Context, c config, s *server) (*tally, error) {
	transport := &http.Transport{MaxIdleConnsPerHost: c.clients + 1} // it uses no proxy
	defer transport.CloseIdleConnections()
	d := &driver{config: c, server: s, client: &http.Client{Transport: transport, Timeout: requestLimit}}
	d.tally.reads = make([][]time.Duration, len(kinds))
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var all sync.WaitGroup
	repeat := func(step func() error) {
		all.Go(func() {
			for !d.over.Load() {
				if err := step(); err != nil {
					fail(err)
					return
				}
			}
		})
	}
	start := time.Now()
	for i := range c.clients {
		random := rand.New(rand.NewPCG(1, uint64(i)))
		repeat(func() error { return d.read(ctx, random) })
	}
	repeat(func() error { return d.write(ctx) })
	d.watch(ctx, start)
	d.over.Store(true)
	all.Wait()
	d.tally.elapsed = time.Since(start)
	return &d.tally, context.Cause(ctx)
}

func (d *driver) read(ctx context.Context, random *rand.Rand) error {
	k := pickKind(random)
	q := kinds[k].ask(random, d.items)
	oldest := d.acknowledged.Load()
	answer, took, err := d.post(ctx, kinds[k].route, "query", q.text)
	if err != nil {
		return err
	}
	newest := d.begun.Load()
	d.answered.Add(1)
	d.mu.Lock()
	d.tally.reads[k] = append(d.tally.reads[k], took)
	d.mu.Unlock()
	return q.check(answer, oldest, newest)
}

func (d *driver) write(ctx context.Context) error {
	v := d.begun.Add(1)
	_, took, err := d.post(ctx, "sparql", "update", updateTo(v))
	if err == nil {
		d.acknowledged.Store(v)
		d.tally.writes = append(d.tally.writes, took)
	}
	return err
}

func (d *driver) post(ctx context.Context, route, name, text string) (answer string, took time.Duration, err error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, d.server.url+route, strings.NewReader(name+"="+url.QueryEscape(text)))
	if err != nil {
		return "", 0, err
	}
	request.Header.Set("Content-Type", formMediaType)
	request.Header.Set("Accept", tabSeparated)
	start := time.Now()
	response, err := d.client.Do(request)
	if err != nil {
		return "", 0, err
	}
	defer response.Body.Close() //nolint:errcheck // it is only read
	body, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode != http.StatusOK {
		err = fmt.Errorf("%s for %s: %s", response.Status, text, body)
	}
	return string(body), time.Since(start), err
}

// watch samples the server until the time is up.
func (d *driver) watch(ctx context.Context, start time.Time) {
	var before period // in totals
	for i := range periods {
		var peak memory
		for j := range samples {
			select {
			case <-ctx.Done():
				return
			case <-time.After(time.Until(start.Add(d.duration * time.Duration(i*samples+j+1) / (periods * samples)))):
			}
			now := d.server.memory()
			peak = memory{max(peak.resident, now.resident), max(peak.anonymous, now.anonymous)}
		}
		now := period{end: time.Since(start), reads: d.answered.Load(), writes: d.acknowledged.Load()}
		d.tally.periods = append(d.tally.periods, period{now.end, now.end - before.end, now.reads - before.reads, now.writes - before.writes, peak})
		before = now
	}
}

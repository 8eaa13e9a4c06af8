// Taxi times four queries that join paths over a map with a large SQL table of taxi orders.
//
// They follow those of the paper on federated path queries. Each is set against its two
// halves: the time that the database needs to return the matching rows, through the same
// driver, and the time of the graph part alone. docs/attach.md has the figures.
package main

import (
	"context"
	"database/sql"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	_ "modernc.org/sqlite" // registers the driver "sqlite"

	"example.com/trialdb/trial"
)

type config struct {
	orders, runs int
	seed         uint64
	work         string
	memory       int64
	index        bool
}

func main() {
	var c config
	flag.IntVar(&c.orders, "orders", 6_400_000, "rows in the table Orders")
	flag.IntVar(&c.runs, "runs", 3, "runs of each measurement, of which the quickest counts")
	flag.Uint64Var(&c.seed, "seed", 1, "seed of the generator")
	flag.Int64Var(&c.memory, "memory", 32<<20, "bytes that each query may take")
	flag.StringVar(&c.work, "work", "", "keep the generated database in this folder, for later runs")
	flag.BoolVar(&c.index, "index", false, "give the tables an index on the day")
	flag.Parse()
	if err := run(context.Background(), c, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "taxi:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, c config, out io.Writer) (err error) {
	if c.orders < 1 || c.runs < 1 {
		return errors.New("-orders and -runs must be positive")
	}
	if c.work == "" {
		if c.work, err = os.MkdirTemp("", "trial-taxi-"); err != nil {
			return err
		}
		defer func() { _ = os.RemoveAll(c.work) }()
	}
	city := newCity(c.seed)
	path := filepath.Join(c.work, fmt.Sprintf("taxi-%d-%d.db", c.orders, c.seed))
	if _, missing := os.Stat(path); missing != nil {
		if err := errors.Join(os.MkdirAll(c.work, 0o750), city.writeOrders(ctx, path, c.orders)); err != nil {
			return err
		}
	}
	tables, err := sql.Open("sqlite", path)
	if err != nil {
		return err
	}
	graph := trial.OpenMemory()
	defer func() { err = errors.Join(err, tables.Close(), graph.Close()) }()
	if _, err := graph.Load(ctx, trial.Values("E", city.triples()...)); err != nil {
		return err
	}
	if err := setIndexes(ctx, tables, c.index); err != nil {
		return err
	}
	b := bench{config: c, city: city, tables: tables, graph: graph}
	fmt.Fprintln(out, "| Query | Answers | Rows fetched | Joined | Database alone | Graph alone | Joined over the sum |\n|---|--:|--:|--:|--:|--:|--:|")
	for _, q := range queries {
		if err := b.measure(ctx, q, out); err != nil {
			return fmt.Errorf("%s: %w", q.name, err)
		}
	}
	return nil
}

type bench struct {
	config
	city   *city
	tables *sql.DB
	graph  *trial.DB
}

// measure takes turns among the three measurements, so that other work on the machine slows all alike.
func (b *bench) measure(ctx context.Context, q query, out io.Writer) error {
	// A driver does more for each row under a context that can end, as a query's can.
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var stats trial.Stats
	parts := []func() error{
		func() (err error) {
			stats, err = b.ask(ctx, q.joined, trial.Attach(trial.Attachment{DB: b.tables}), trial.Memory(b.memory))
			return err
		},
		func() error { return b.drain(ctx, q.statements(b.city)) },
		func() error { _, err := b.ask(ctx, q.graph); return err },
	}
	times := make([][]time.Duration, len(parts))
	for range b.runs {
		for i, part := range parts {
			runtime.GC()
			start := time.Now()
			if err := part(); err != nil {
				return err
			}
			times[i] = append(times[i], time.Since(start))
		}
	}
	var want int64
	if err := b.tables.QueryRowContext(ctx, "SELECT count(*) FROM ("+q.check+")").Scan(&want); err != nil {
		return err
	} else if stats.Rows != want {
		return fmt.Errorf("trial finds %d answers, and SQL over a copy of the map %d", stats.Rows, want)
	}
	ms := func(i int) float64 { return slices.Min(times[i]).Seconds() * 1000 }
	_, err := fmt.Fprintf(out, "| %s | %d | %d | %.0f ms | %.0f ms | %.1f ms | %.2f |\n", q.name, stats.Rows, stats.Fetched, ms(0), ms(1), ms(2), ms(0)/(ms(1)+ms(2)))
	return err
}

func (b *bench) ask(ctx context.Context, text string, options ...trial.QueryOption) (trial.Stats, error) {
	q, err := trial.Parse(trial.Datalog, text)
	if err != nil {
		return trial.Stats{}, err
	}
	rows, err := b.graph.Query(ctx, q, options...)
	if err != nil {
		return trial.Stats{}, err
	}
	err = rows.Write(io.Discard, trial.TSV)
	return rows.Stats(), err
}

// drain reads the rows of some statements, which are all numbers, and does nothing with them.
func (b *bench) drain(ctx context.Context, statements []string) error {
	for _, statement := range statements {
		rows, err := b.tables.QueryContext(ctx, statement)
		if err != nil {
			return err
		}
		columns, err := rows.Columns()
		into := make([]any, len(columns))
		for i := range into {
			into[i] = new(float64)
		}
		for err == nil && rows.Next() {
			err = rows.Scan(into...)
		}
		if err := errors.Join(err, rows.Err(), rows.Close()); err != nil {
			return err
		}
	}
	return nil
}

package main

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"strconv"
	"time"

	"example.com/trialdb/rdf"
)

// The map has about as many points as the paper's, and a day about as many orders.
const (
	mapPoints    = 2400
	sights       = 15 // the last points
	ways         = 100
	pointsPerWay = 12 // the first points lie on ways
	days         = 61
	drivers      = 2000
)

type point struct{ lon, lat float64 }

// city is a map in the manner of OpenStreetMap's, and the source of the rides on it.
type city struct {
	random *rand.Rand
	points []point
}

func newCity(seed uint64) *city {
	c := &city{random: rand.New(rand.NewPCG(seed, 0))}
	lons := c.random.Perm(100_000)
	for i := range mapPoints {
		c.points = append(c.points, c.pointAt(lons[i]))
	}
	return c
}

// pointAt returns a point with five decimal places, neither of whose coordinates is whole.
func (c *city) pointAt(lon int) point {
	return point{float64(11_600_001+lon%99_999) / 1e5, float64(3_900_001+c.random.IntN(99_999)) / 1e5}
}

// place is where a taxi stops: one time in five a point of the map.
func (c *city) place() point {
	if c.random.IntN(5) == 0 {
		return c.points[c.random.IntN(len(c.points))]
	}
	return c.pointAt(c.random.IntN(100_000))
}

func spell(f float64) string { return strconv.FormatFloat(f, 'f', -1, 64) }

func (c *city) triples() (triples [][]rdf.Term) {
	name := func(kind string, i int) rdf.Term { return rdf.IRI(fmt.Sprint("http://example.org/", kind, i)) }
	add := func(s rdf.Term, p string, o rdf.Term) { triples = append(triples, []rdf.Term{s, rdf.String(p), o}) }
	for i, p := range c.points {
		node := name("node", i)
		add(node, "lon", rdf.Literal(spell(p.lon), rdf.XSD+"decimal"))
		add(node, "lat", rdf.Literal(spell(p.lat), rdf.XSD+"decimal"))
		add(node, "tag", name("tag", i))
		if i >= len(c.points)-sights {
			add(name("tag", i), "key", rdf.String("tourism"))
		} else {
			add(name("tag", i), "key", rdf.String("amenity"))
		}
		if i < ways*pointsPerWay {
			add(name("way", i/pointsPerWay), "nd", name("nd", i))
			add(name("nd", i), "ref", node)
		}
	}
	return triples
}

// writeOrders makes the SQLite file. Its table Points is there to check the answers.
func (c *city) writeOrders(ctx context.Context, path string, orders int) error {
	partial := path + ".partial"
	if err := os.RemoveAll(partial); err != nil {
		return err
	}
	db, err := sql.Open("sqlite", partial+"?_pragma=journal_mode(off)&_pragma=synchronous(off)")
	if err != nil {
		return err
	}
	if err := errors.Join(c.fill(ctx, db, orders), db.Close()); err != nil {
		return err
	}
	return os.Rename(partial, path)
}

func (c *city) fill(ctx context.Context, db *sql.DB, orders int) error {
	tx, err := db.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer tx.Rollback() //nolint:errcheck // it does nothing after the commit
	_, err = tx.ExecContext(ctx, `
		CREATE TABLE Orders (id INTEGER PRIMARY KEY, day TEXT, driver INTEGER, start_lon REAL, start_lat REAL, end_lon REAL, end_lat REAL);
		CREATE TABLE GPS (day TEXT, driver INTEGER, lon REAL, lat REAL);
		CREATE TABLE Points (lon REAL, lat REAL, sight INTEGER, way INTEGER, PRIMARY KEY (lon, lat))`)
	insert := func(statement string, n int, row func(i int) []any) {
		var prepared *sql.Stmt
		if err == nil {
			prepared, err = tx.PrepareContext(ctx, statement)
		}
		for i := 0; i < n && err == nil; i++ {
			_, err = prepared.Exec(row(i)...)
		}
	}
	date := func(i, n int) string {
		return time.Date(2016, time.October, 1+i*days/n, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
	}
	insert("INSERT INTO Orders VALUES (?, ?, ?, ?, ?, ?, ?)", orders, func(i int) []any {
		from, to := c.place(), c.place()
		return []any{i, date(i, orders), c.random.IntN(drivers), from.lon, from.lat, to.lon, to.lat}
	})
	insert("INSERT INTO GPS VALUES (?, ?, ?, ?)", orders/10, func(i int) []any {
		at := c.place()
		return []any{date(i, orders/10), c.random.IntN(drivers), at.lon, at.lat}
	})
	insert("INSERT INTO Points VALUES (?, ?, ?, ?)", len(c.points), func(i int) []any {
		way := sql.Null[int64]{V: int64(i / pointsPerWay), Valid: i < ways*pointsPerWay}
		return []any{c.points[i].lon, c.points[i].lat, i >= len(c.points)-sights, way}
	})
	if err != nil {
		return err
	}
	return tx.Commit()
}

// setIndexes makes or drops the indexes on the day. They leave the database little to do, so that any cost of ours shows.
func setIndexes(ctx context.Context, db *sql.DB, wanted bool) error {
	statements := "DROP INDEX IF EXISTS orders_by_day; DROP INDEX IF EXISTS gps_by_day"
	if wanted {
		statements = "CREATE INDEX IF NOT EXISTS orders_by_day ON Orders (day); CREATE INDEX IF NOT EXISTS gps_by_day ON GPS (day)"
	}
	_, err := db.ExecContext(ctx, statements)
	return err
}

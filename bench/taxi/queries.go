package main

import "strings"

// query is a question, its two halves, and the same in SQL over the table Points.
type query struct {
	name, joined, graph, check string
	// statements return the rows of the tables that match, in the columns that the question uses.
	statements func(*city) []string
}

const (
	day = "2016-11-15"

	anyPoint = `(x, ^lon/lat, y)`
	sight    = `(x, ^lon/[tag/key/self::tourism]/lat, y)`
	onRoad   = `(x, ^lon/[^ref]/lat, y)`
	// The point (x2, y2) is on a way with the point (x, y).
	sameWay = `(n, lon, x), (n, lat, y), (n, ^ref/^nd/nd/ref, m), (m, lon, x2), (m, lat, y2)`
)

func fixed(statements ...string) func(*city) []string {
	return func(*city) []string { return statements }
}

func atPoints(end, condition string) string {
	return "SELECT DISTINCT lon, lat FROM Orders JOIN Points ON lon = " + end + "_lon AND lat = " + end + "_lat WHERE " + condition
}

var queries = []query{
	{
		name:       "1: where on the map rides start, on one day",
		joined:     `?- Orders(_, "` + day + `", _, x, y, _, _), ` + anyPoint + `.`,
		graph:      `?- ` + anyPoint + `.`,
		statements: fixed("SELECT start_lon, start_lat FROM Orders WHERE day = '" + day + "'"),
		check:      atPoints("start", "day = '"+day+"'"),
	},
	{
		name:       "2: sights at which rides end",
		joined:     `?- Orders(_, "` + day + `", _, _, _, x, y), ` + sight + `.`,
		graph:      `?- ` + sight + `.`,
		statements: fixed("SELECT end_lon, end_lat FROM Orders WHERE day = '" + day + "'"),
		check:      atPoints("end", "sight AND day = '"+day+"'"),
	},
	{
		name:       "3: points of roads at which rides end",
		joined:     `?- Orders(_, "` + day + `", _, _, _, x, y), ` + anyPoint + `, ` + onRoad + `.`,
		graph:      `?- ` + anyPoint + `, ` + onRoad + `.`,
		statements: fixed("SELECT end_lon, end_lat FROM Orders WHERE day = '" + day + "'"),
		check:      atPoints("end", "way IS NOT NULL AND day = '"+day+"'"),
	},
	{
		name:   "4: drivers seen on a road where a ride of theirs starts",
		joined: `Ans(d, x, y) :- GPS("` + day + `", d, x2, y2), Orders(_, "` + day + `", d, x, y, _, _), ` + sameWay + `.`,
		graph:  `Ans(x, y, x2, y2) :- ` + sameWay + `.`,
		statements: fixed("SELECT driver, lon, lat FROM GPS WHERE day = '"+day+"'",
			"SELECT driver, start_lon, start_lat FROM Orders WHERE day = '"+day+"'"),
		check: `WITH seen AS MATERIALIZED (SELECT driver, way FROM GPS CROSS JOIN Points USING (lon, lat) WHERE day = '` + day + `' AND way IS NOT NULL)
			SELECT DISTINCT driver, lon, lat FROM Orders CROSS JOIN Points ON lon = start_lon AND lat = start_lat
			WHERE day = '` + day + `' AND (driver, way) IN seen`,
	},
	{
		name:   "2 over all days",
		joined: `?- Orders(_, _, _, _, _, x, y), ` + sight + `.`,
		graph:  `?- ` + sight + `.`,
		statements: func(c *city) []string {
			var lons, lats []string
			for _, p := range c.points[len(c.points)-sights:] {
				lons, lats = append(lons, spell(p.lon)), append(lats, spell(p.lat))
			}
			return []string{"SELECT end_lon, end_lat FROM Orders WHERE end_lon IN (" + strings.Join(lons, ", ") + ") AND end_lat IN (" + strings.Join(lats, ", ") + ")"}
		},
		check: atPoints("end", "sight"),
	},
}

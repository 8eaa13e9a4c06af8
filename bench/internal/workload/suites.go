package workload

import (
	"fmt"
	"math"
	"math/rand/v2"

	"example.com/trialdb/bench/internal/generate"
)

// Settings decide the inputs of the built-in suites.
type Settings struct {
	Seed uint64
	// Scale multiplies the nodes and edges of each input. Goals are set for a scale of 1.
	Scale float64
	// Universities, unless zero, sizes the university data in place of Scale.
	Universities int
	// Large adds university data of ten times the size.
	Large bool
	// DataDir holds the public data sets.
	DataDir string
}

// MaxScale keeps the nodes of every graph within 32 bits.
const MaxScale = 1000

var everyEngine = []string{Trial, Plain, Souffle, DuckDB, SQLite}

// Suites returns the built-in suites.
func Suites(s Settings) []Suite {
	return []Suite{
		{"quick", "A sample of the reach suite on smaller graphs. Files in, count out.", s.quick()},
		{"reach", "Four reachability joins over triples on six families of graphs. Files in, count out.", s.reach()},
		{"core", "Closures, other recursion, negation and a cyclic join. Files in, count out.", s.core()},
		{"output", "A closure's rows written to the null device.", s.output()},
		{"bound", "The closure of a stored chain with one end bound, at two lengths.", s.bound()},
		{"source", "Everything reachable from one node of a stored random graph.", s.source()},
		{"routes", "The cheapest route from one node to every other in a stored random graph with weights.", s.routes()},
		{"path", "Nested closures from one end of a stored chain, and paths over all pairs against rules written by hand.", s.paths()},
		{"load", "University data in N-Triples loaded into a new database; serdi only reads and writes it.", s.load()},
		{"point", "A few rows from a tiny and from a large database of university data.", s.point()},
		{"change", "One triple added to a tiny and to a large database of university data, and made durable.", s.change()},
		{"rdfs", "RDFS on stored university data: one resource in a tiny and in a large database, and all persons.", s.rdfs()},
		{"sparql", "SPARQL on stored university data: joins, a path against rules written by hand, and early stops.", s.sparql()},
	}
}

// family is a graph family, with the nodes at which its closure has a few million rows.
type family struct {
	name  string
	make  generate.Family
	nodes int
}

var (
	chains     = family{"chain", generate.LabelledChain, 2500}
	trees      = family{"tree", generate.LabelledTree, 200_000}
	grids      = family{"grid", generate.LabelledGrid, 3600}
	randoms    = family{"random", generate.LabelledRandom, 1200}
	skeweds    = family{"skewed", generate.LabelledSkewed, 1200}
	transports = family{"transport", generate.Transport, 1200}
)

// join is a query over triples. One whose answer grows only as fast as its input sets the nodes itself.
type join struct {
	name  string
	query Query
	nodes int
}

var (
	forwardJoin   = join{"reach-forward", reachForward, 0}
	labelJoin     = join{"reach-label", reachLabel, 100_000}
	sameLabelJoin = join{"same-label", sameLabel, 0}
	companyJoin   = join{"same-company", sameCompany, 0}
	joins         = []join{forwardJoin, labelJoin, sameLabelJoin, companyJoin}
)

func (s Settings) reach() []Workload {
	var list []Workload
	for _, j := range joins {
		for _, f := range []family{chains, trees, grids, randoms, skeweds, transports} {
			list = append(list, s.joinOn(j, f, 1))
		}
	}
	return list
}

func (s Settings) quick() []Workload {
	return []Workload{
		s.joinOn(forwardJoin, chains, 0.4),
		s.joinOn(forwardJoin, trees, 0.2),
		s.joinOn(forwardJoin, randoms, 0.4),
		s.joinOn(labelJoin, transports, 0.2),
		s.joinOn(sameLabelJoin, grids, 0.7),
		s.joinOn(sameLabelJoin, skeweds, 0.7),
		s.joinOn(companyJoin, transports, 1),
	}
}

func (s Settings) joinOn(j join, f family, share float64) Workload {
	if j.nodes != 0 {
		f.nodes = j.nodes
	}
	data := s.labelled(f, s.size(int(float64(f.nodes)*share)))
	return Workload{Name: j.name + "-" + f.name, Data: data, Query: j.query, Engines: everyEngine}
}

func (s Settings) core() []Workload {
	// A recursive workload is to beat the peers even with --plain, in no more memory than Soufflé.
	recursive := func(speedup float64) []Goal {
		return s.goals(Goal{Speedup, "", speedup}, Goal{PlainSpeedup, "", 1}, Goal{MemoryShare, Souffle, 1})
	}
	small := func(speedup float64) []Goal { return s.goals(Goal{Speedup, "", speedup}, Goal{Megabytes, "", 100}) }
	list := []Workload{
		{Name: "closure-gnutella", Data: s.gnutella(), Query: closure, Goals: recursive(100)},
		{Name: "closure-grid", Data: s.grid(10_000), Query: closure, Goals: recursive(25), Rows: gridClosure(s.size(10_000))},
		{Name: "closure-tree", Data: s.tree(500_000), Query: closure, Goals: recursive(3)},
		{Name: "same-airline", Data: s.airlines(), Query: sameLabel, Goals: recursive(8)},
		{Name: "same-generation", Data: s.random(4000, 10_000), Query: sameGeneration, Goals: recursive(6)},
		{Name: "one-way", Data: s.random(6000, 12_000), Query: oneWay, Goals: recursive(50)},
		{Name: "triangles", Data: s.skewed(100_000, 1_000_000), Query: triangles, Goals: small(3)},
		{Name: "points-to", Data: s.hmmer(), Query: pointsTo, Goals: small(1)},
	}
	for i := range list {
		list[i].Engines = everyEngine
	}
	return list
}

// gridClosure counts the pairs of a cell and another that is neither above it nor to its left.
func gridClosure(nodes int) int64 {
	side := int64(generate.Side(nodes))
	ordered := side * (side + 1) / 2
	return ordered*ordered - side*side
}

func (s Settings) output() []Workload {
	goals := s.goals(Goal{MillionRowsPerSecond, "", 20})
	return []Workload{
		{Name: "write-grid", Data: s.grid(10_000), Query: writtenClosure, Engines: []string{Trial}, Goals: goals, Rows: gridClosure(s.size(10_000))},
		{Name: "write-random", Data: s.random(6000, 24_000), Query: writtenClosure, Engines: []string{Trial}, Goals: goals},
	}
}

func (s Settings) bound() []Workload {
	short := s.size(50_000)
	var list []Workload
	for _, end := range []struct {
		name  string
		query func(nodes int) Query
	}{
		{"from-first", func(int) Query { return chainFrom(0) }},
		{"to-last", func(nodes int) Query { return chainTo(nodes - 1) }},
	} {
		on := func(nodes int, goals []Goal) Workload {
			return Workload{
				Name: fmt.Sprintf("%s-%d", end.name, nodes), Mode: FromDatabase, Data: s.chain(nodes), Query: end.query(nodes),
				Engines: []string{Trial, SQLite}, Rows: int64(nodes - 1), Goals: goals,
			}
		}
		base := on(short, nil)
		list = append(list, base, on(10*short, s.goals(Goal{Growth, base.Name, 12})))
	}
	return list
}

func (s Settings) source() []Workload {
	nodes := s.size(1_000_000)
	data := s.generated(fmt.Sprintf("rooted-%d", nodes), func(dir string, r *rand.Rand) error {
		edges := generate.Random(r, nodes, 5*nodes)
		// Under some seeds node 0 would have no way out, and the search nothing to do.
		for to := range int32(5) {
			edges = append(edges, generate.Edge{0, to + 1})
		}
		return writeEdges(dir, generate.SortEdges(edges))
	})
	return []Workload{{
		Name: "single-source", Mode: FromDatabase, Data: data, Query: reachableFrom(0),
		Engines: []string{Trial, DuckDB, SQLite}, Goals: s.goals(Goal{Speedup, SQLite, 20}),
	}}
}

func (s Settings) load() []Workload {
	of := func(name string, departments int, goals ...Goal) Workload {
		return Workload{
			Name: name, Mode: Load, Data: s.universities(departments), Query: everyTriple,
			Engines: []string{Trial, Serdi}, Goals: s.universityGoals(goals...),
		}
	}
	list := []Workload{of("load", s.departments(), Goal{Slowdown, Serdi, 1.25}, Goal{BytesPerRow, "", 25})}
	if s.Large {
		list = append(list, of("load-tenfold", 10*s.departments(), Goal{Growth, "load", 12}, Goal{BytesPerRow, "", 25}, Goal{Megabytes, "", 2000}))
	}
	return list
}

func (s Settings) point() []Workload {
	size, departments := "large", s.departments()
	if s.Large {
		size, departments = "tenfold", 10*departments
	}
	var list []Workload
	for _, q := range []struct {
		name  string
		query Query
	}{{"lookup", aboutProfessor}, {"advisees", coursesOfAdvisees}} {
		tiny := Workload{Name: q.name + "-tiny", Mode: FromDatabase, Data: s.universities(1), Query: q.query, Engines: []string{Trial}}
		large := tiny
		large.Name, large.Data = q.name+"-"+size, s.universities(departments)
		large.Goals = s.universityGoals(Goal{Growth, tiny.Name, 2}, Goal{Megabytes, "", 100})
		list = append(list, tiny, large)
	}
	return list
}

// standardUniversities make five million triples.
const standardUniversities = 38

func (s Settings) departments() int {
	if s.Universities > 0 {
		return s.Universities * generate.DepartmentsPerUniversity
	}
	return max(1, int(math.Round(s.Scale*standardUniversities*generate.DepartmentsPerUniversity)))
}

// size scales a number of nodes or edges, but never below what every generator needs.
func (s Settings) size(standard int) int { return max(10, int(math.Round(s.Scale*float64(standard)))) }

func (s Settings) goals(goals ...Goal) []Goal { return boundIf(s.Scale == 1, goals) }

func (s Settings) universityGoals(goals ...Goal) []Goal {
	return boundIf(s.departments() == standardUniversities*generate.DepartmentsPerUniversity, goals)
}

func boundIf(standardSize bool, goals []Goal) []Goal {
	if !standardSize {
		for i := range goals {
			goals[i].Bound = 0
		}
	}
	return goals
}

// Package workload says what the benchmark runs.
//
// A Query is one question in each of its spellings. A Dataset is a recipe for input files. A
// Workload puts the two together, and a Suite is a list of workloads that are reported together.
// All are entries in tables: suites.go lists the suites, and queries.go holds the queries that
// peers run too. A suite with queries of its own has a file of its own.
package workload

// The names of the engines.
const (
	Trial   = "trial"
	Plain   = "plain" // trial with --plain
	Souffle = "souffle"
	DuckDB  = "duckdb"
	SQLite  = "sqlite"
	Serdi   = "serdi"
)

// Mode says what a timed process does.
type Mode int

const (
	// FromFiles reads the input files and answers the query.
	FromFiles Mode = iota
	// FromDatabase answers the query from a database that was loaded beforehand.
	FromDatabase
	// Load reads the input files into a new database.
	Load
	// Change writes to a database that was loaded beforehand, and that no other workload reads.
	Change
)

// Suite is a named list of workloads.
type Suite struct {
	Name      string
	About     string
	Workloads []Workload
}

// Workload is a query on a dataset. Every engine and every spelling must find the same count.
type Workload struct {
	Name    string
	Mode    Mode
	Data    Dataset
	Query   Query
	Engines []string // those that take part
	Rows    int64    // the right count where a formula gives it, else zero
	Goals   []Goal
}

// Query is one question, in trial's languages and in SQL.
type Query struct {
	Spellings []Spelling
	// SQL selects the count. It is empty when there is no such statement, and NoSQL says why.
	// A table's columns are (s, o), (s, p, o), or else c1, c2 and so on.
	SQL   string
	NoSQL string
	// Indexes are those that SQLite needs, each as "table(columns)".
	Indexes []string
}

// Spelling is one way to put a query to trial.
type Spelling struct {
	Name string
	// Lang is the value of `trial query --lang`. It is empty for a complete Soufflé program,
	// which goes to `trial run`; Soufflé runs the first of those.
	Lang  string
	Text  string
	Flags []string // further flags for trial
	// Format, when set, has the rows written in that format instead of counted.
	Format      string
	HeaderLines int64
	// SkipPlain marks a spelling that is hopeless without the rewrites.
	SkipPlain bool
}

// Measure is a figure that derives from the results of a workload.
type Measure int

const (
	// Speedup is the time of the peer Goal.Against, or else of the fastest peer, over trial's.
	Speedup Measure = iota
	// PlainSpeedup is Speedup for trial --plain.
	PlainSpeedup
	// Slowdown is trial's time over that of the peer Goal.Against.
	Slowdown
	// Growth is trial's time over its time on the workload Goal.Against.
	Growth
	// MemoryShare is trial's peak memory over that of the peer Goal.Against.
	MemoryShare
	// Megabytes is trial's peak memory.
	Megabytes
	// MillionRowsPerSecond is the rate at which a spelling with a Format writes.
	MillionRowsPerSecond
	// BytesPerRow is the size of a loaded database over its rows.
	BytesPerRow
)

// Goal asks for a Measure of each spelling, and gives the bound that the project sets for it.
type Goal struct {
	Measure Measure
	Against string
	Bound   float64 // zero away from the standard size, where no bound applies
}

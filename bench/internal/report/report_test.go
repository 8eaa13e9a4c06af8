package report

import (
	"encoding/json"
	"encoding/xml"
	"io"
	"reflect"
	"strings"
	"testing"
)

func sample() Report {
	finished := func(engine, spelling string, seconds float64) Result {
		r := Result{Engine: engine, Peer: spelling == "", Spelling: spelling, Status: OK}
		r.Add(Run{Seconds: seconds, PeakBytes: 20e6, Count: 1234567})
		return r
	}
	workloads := []Workload{
		{Name: "a<b", Results: []Result{finished("trial", "Datalog", 0.05), finished("trial", "TriAL*", 4), finished("duckdb", "", 2)},
			Figures: []Figure{{Name: "speed", Spelling: "Datalog", Value: 40, Goal: &Goal{Bound: 50, AtLeast: true}}}},
		{Name: "slow", Results: []Result{finished("trial", "Datalog", 0.5), {Engine: "duckdb", Peer: true, Status: TimedOut, Seconds: 120}}},
		{Name: "hard", Results: []Result{finished("trial", "Datalog", 1), {Engine: "duckdb", Peer: true, Status: Cannot, Note: "cannot: why"}}},
		{Name: "absent", Skipped: "no data"},
	}
	for i := range workloads {
		workloads[i].Settle(0)
	}
	return Report{
		Date: "2030-01-02", Machine: Machine{CPU: "Chip", Cores: 2, MemoryBytes: 8 << 30, System: "linux/amd64"}, Threads: 2, Seed: 1, Scale: 1,
		Engines: []Engine{{Name: "trial", Title: "trial", Version: "abc"}, {Name: "duckdb", Title: "DuckDB", Version: "1.5", Peer: true}},
		Suites:  []Suite{{Name: "demo", About: "About it.", Workloads: workloads}},
	}
}

func written(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var b strings.Builder
	if err := write(&b); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestMarkdown(t *testing.T) {
	const want = `Chip, 2 cores, 8 GiB, linux/amd64. 2 threads, seed 1, scale 1, 2030-01-02.
trial abc, DuckDB 1.5.
Times are medians of whole processes. A ratio is the fastest peer's time over trial's: above 1, trial is faster.

### demo

About it.

| Time | Spelling |      Rows |   trial |  DuckDB |  Ratio |
|------|----------|----------:|--------:|--------:|-------:|
| a<b  | Datalog  | 1,234,567 | 50.0 ms |  2.00 s |  40.0× |
|      | TriAL*   |           |  4.00 s |         |  0.50× |
| slow | Datalog  | 1,234,567 |  500 ms | > 120 s | > 240× |
| hard | Datalog  | 1,234,567 |  1.00 s |  cannot |        |

| Peak memory | Spelling |   trial |  DuckDB |
|-------------|----------|--------:|--------:|
| a<b         | Datalog  | 20.0 MB | 20.0 MB |
|             | TriAL*   | 20.0 MB |         |
| slow        | Datalog  | 20.0 MB |         |
| hard        | Datalog  | 20.0 MB |         |

| Figures | Spelling | Measure | Value | Goal |    Met |
|---------|----------|---------|------:|-----:|-------:|
| a<b     | Datalog  | speed   |  40.0 | ≥ 50 | **no** |

- hard: cannot: why
- absent: skipped: no data
`
	if got := written(t, sample().WriteMarkdown); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestJSONHoldsTheWholeReport(t *testing.T) {
	var back Report
	if err := json.Unmarshal([]byte(written(t, sample().WriteJSON)), &back); err != nil || !reflect.DeepEqual(back, sample()) {
		t.Errorf("got %+v, %v", back, err)
	}
}

func TestChartHasAPointForEachFigure(t *testing.T) {
	var svg struct {
		Texts  []string `xml:"text"`
		Points []string `xml:"path>title"`
	}
	text := written(t, sample().WriteSVG)
	if err := xml.Unmarshal([]byte(text), &svg); err != nil {
		t.Fatal(err)
	}
	const legend, times, memories = 2, 6, 5
	if len(svg.Points) != legend+times+memories || strings.Contains(text, "NaN") || strings.Contains(text, "Inf") {
		t.Errorf("%d points in\n%s", len(svg.Points), text)
	}
	labels := strings.Join(svg.Texts, "|")
	for _, want := range []string{"|a<b|", "|> 240×|", "|10 ms|100 ms|1 s|10 s|100 s|1000 s|10 MB|100 MB|"} {
		if !strings.Contains(labels, want) {
			t.Errorf("no %q in %s", want, labels)
		}
	}
}

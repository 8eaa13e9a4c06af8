// Package report holds the results of a benchmark run, and writes them as Markdown tables, as
// JSON and as an SVG chart.
package report

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
)

// Report is one run of the benchmark.
type Report struct {
	Date    string   `json:"date"`
	Machine Machine  `json:"machine"`
	Threads int      `json:"threads"`
	Seed    uint64   `json:"seed"`
	Scale   float64  `json:"scale"`
	Engines []Engine `json:"engines"`
	Suites  []Suite  `json:"suites"`
}

// Engine describes a program that took part.
type Engine struct {
	Name    string `json:"name"`
	Title   string `json:"title"`
	Version string `json:"version,omitempty"`
	Peer    bool   `json:"peer"`
	// Script is set when the program is a wrapper, whose own start-up is part of its times.
	Script bool `json:"script,omitempty"`
}

// Suite is the results of one suite.
type Suite struct {
	Name      string     `json:"name"`
	About     string     `json:"about"`
	Workloads []Workload `json:"workloads"`
}

// Workload is the results of every engine and spelling on one workload.
type Workload struct {
	Name    string `json:"name"`
	Skipped string `json:"skipped,omitempty"`
	// Count is the one that all finished runs found, unless Disagreement lists several.
	Count        int64    `json:"count"`
	Disagreement string   `json:"disagreement,omitempty"`
	Results      []Result `json:"results,omitempty"`
	Figures      []Figure `json:"figures,omitempty"`
}

// Status says how a job ended.
type Status string

// The ways in which a job ends.
const (
	OK       Status = "ok"
	TimedOut Status = "timeout"
	Cannot   Status = "cannot"
	Failed   Status = "failed"
)

// Result is what one engine did with one spelling.
type Result struct {
	Engine   string `json:"engine"`
	Peer     bool   `json:"peer"`
	Spelling string `json:"spelling,omitempty"`
	Writes   bool   `json:"writes_rows,omitempty"`
	Status   Status `json:"status"`
	Note     string `json:"note,omitempty"`
	// Seconds is the median of the runs, or the time limit after a time-out.
	Seconds   float64 `json:"seconds,omitempty"`
	PeakBytes int64   `json:"peak_bytes,omitempty"` // the highest of the runs
	DiskBytes int64   `json:"disk_bytes,omitempty"`
	// Ratio is the fastest peer's Seconds over these: a lower bound if that peer timed out.
	Ratio float64 `json:"ratio,omitempty"`
	Runs  []Run   `json:"runs,omitempty"`
}

// Run is one timed process.
type Run struct {
	Seconds    float64 `json:"seconds"`
	CPUSeconds float64 `json:"cpu_seconds"`
	PeakBytes  int64   `json:"peak_bytes"`
	Count      int64   `json:"count"`
}

// Figure is a number that derives from results, such as a growth ratio or a rate.
type Figure struct {
	Name       string  `json:"name"`
	Spelling   string  `json:"spelling"`
	Value      float64 `json:"value"`
	LowerBound bool    `json:"lower_bound,omitempty"` // the true value is higher
	Goal       *Goal   `json:"goal,omitempty"`
}

// Goal is the bound that the project sets for a figure.
type Goal struct {
	Bound   float64 `json:"bound"`
	AtLeast bool    `json:"at_least"`
	Met     bool    `json:"met"`
}

// Add records a finished run.
func (r *Result) Add(run Run) {
	r.Runs = append(r.Runs, run)
	r.PeakBytes = max(r.PeakBytes, run.PeakBytes)
	times := make([]float64, len(r.Runs))
	for i, run := range r.Runs {
		times[i] = run.Seconds
	}
	slices.Sort(times)
	r.Seconds = (times[(len(times)-1)/2] + times[len(times)/2]) / 2
}

// Find returns the result of an engine on a spelling, or the zero Result.
func (w Workload) Find(engine, spelling string) Result {
	for _, r := range w.Results {
		if r.Engine == engine && (r.Peer || r.Spelling == spelling) {
			return r
		}
	}
	return Result{}
}

// FastestPeer returns the peer with the least time, or the zero Result. One that timed out
// counts with its time limit, which understates trial's lead.
func (w Workload) FastestPeer() Result {
	var best Result
	for _, r := range w.Results {
		if r.Peer && r.timed() && (!best.timed() || r.Seconds < best.Seconds) {
			best = r
		}
	}
	return best
}

func (r Result) timed() bool { return r.Status == OK || r.Status == TimedOut }

// Settle compares the counts of all runs with each other and, unless it is zero, with want.
// Only when they agree does it work out the ratios: the speed of a wrong answer means nothing.
func (w *Workload) Settle(want int64) {
	var counts []int64
	finders := map[int64][]string{}
	found := func(count int64, who string) {
		if finders[count] == nil {
			counts = append(counts, count)
		}
		if !slices.Contains(finders[count], who) {
			finders[count] = append(finders[count], who)
		}
	}
	if want != 0 {
		found(want, "the formula")
	}
	for _, r := range w.Results {
		for _, run := range r.Runs {
			found(run.Count, r.label())
		}
	}
	if len(counts) > 1 {
		var parts []string
		for _, count := range counts {
			parts = append(parts, fmt.Sprintf("%d from %s", count, strings.Join(finders[count], ", ")))
		}
		w.Disagreement = strings.Join(parts, "; ")
		return
	}
	if len(counts) == 1 {
		w.Count = counts[0]
	}
	peer := w.FastestPeer()
	for i, r := range w.Results {
		if !r.Peer && r.Status == OK {
			w.Results[i].Ratio = peer.Seconds / r.Seconds
		}
	}
}

func (r Result) label() string {
	if r.Spelling == "" {
		return r.Engine
	}
	return r.Engine + " (" + r.Spelling + ")"
}

// Faults lists what makes the run a failure: counts that disagree, and engines that failed.
func (r Report) Faults() []string {
	var faults []string
	for _, s := range r.Suites {
		for _, w := range s.Workloads {
			faults = append(faults, w.faults()...)
		}
	}
	return faults
}

func (w Workload) faults() []string {
	var faults []string
	if w.Disagreement != "" {
		faults = append(faults, w.Name+": the counts disagree: "+w.Disagreement)
	}
	for _, r := range w.Results {
		if r.Status == Failed {
			faults = append(faults, fmt.Sprintf("%s: %s failed: %s", w.Name, r.label(), r.Note))
		}
	}
	return faults
}

// WriteJSON writes the whole report, every run included.
func (r Report) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(r)
}

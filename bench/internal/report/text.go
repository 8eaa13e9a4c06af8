package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// row is one line of a table or of the chart: a spelling of a workload.
type row struct {
	Workload
	spelling string
	first    bool // of its workload; peers have no spellings and show on this row alone
}

func (s Suite) rows() []row {
	var rows []row
	for _, w := range s.Workloads {
		var spellings []string
		for _, r := range w.Results {
			if !r.Peer && !slices.Contains(spellings, r.Spelling) {
				spellings = append(spellings, r.Spelling)
			}
		}
		if len(spellings) == 0 && len(w.Results) > 0 {
			spellings = []string{""}
		}
		for i, spelling := range spellings {
			rows = append(rows, row{w, spelling, i == 0})
		}
	}
	return rows
}

func (r row) result(e Engine) Result {
	if e.Peer && !r.first {
		return Result{}
	}
	return r.Find(e.Name, r.spelling)
}

func (r row) ratio(e Engine) string {
	ratio := r.result(e).Ratio
	if ratio == 0 {
		return ""
	}
	return above(r.FastestPeer().Status == TimedOut) + number(ratio) + "×"
}

// enginesIn returns the engines that have a result in any of the suites.
func (r Report) enginesIn(suites ...Suite) []Engine {
	present := map[string]bool{}
	for _, s := range suites {
		for _, w := range s.Workloads {
			for _, result := range w.Results {
				present[result.Engine] = true
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(r.Engines), func(e Engine) bool { return !present[e.Name] })
}

func (r Report) conditions() string {
	return fmt.Sprintf("%s. %s, seed %d, scale %g, %s.", r.Machine, plural(r.Threads, "thread"), r.Seed, r.Scale, r.Date)
}

func (r Report) versions() string {
	var parts []string
	for _, e := range r.enginesIn(r.Suites...) {
		if e.Version != "" {
			parts = append(parts, e.Title+" "+e.Version)
		} else if e.Peer {
			parts = append(parts, e.Title+" of unknown version")
		}
	}
	return strings.Join(parts, ", ")
}

// Summary describes the result in a few words.
func (r Result) Summary() string {
	if r.Status != OK {
		return r.time()
	}
	return fmt.Sprintf("%9s %9s %14s rows", r.time(), r.memory(), grouped(r.Runs[0].Count))
}

func (r Result) time() string {
	if !r.timed() {
		return string(r.Status)
	}
	return above(r.Status == TimedOut) + duration(r.Seconds)
}

func (r Result) memory() string {
	if !r.timed() || r.PeakBytes == 0 {
		return ""
	}
	return above(r.Status == TimedOut) + number(float64(r.PeakBytes)/1e6) + " MB"
}

func duration(seconds float64) string {
	if seconds < 0.9995 {
		return number(seconds*1000) + " ms"
	}
	return number(seconds) + " s"
}

func onlyIf(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

func above(lowerBound bool) string { return onlyIf(lowerBound, "> ") }

// number keeps three digits, or two decimals, or all of the whole part.
func number(x float64) string {
	switch {
	case x >= 99.95:
		return grouped(int64(math.Round(x)))
	case x >= 9.995:
		return strconv.FormatFloat(x, 'f', 1, 64)
	}
	return strconv.FormatFloat(x, 'f', 2, 64)
}

func grouped(n int64) string {
	text := strconv.FormatInt(n, 10)
	for i := len(text) - 3; i > 0; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

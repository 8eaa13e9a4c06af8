package runner

import (
	"example.com/trialdb/bench/internal/engine"
	"example.com/trialdb/bench/internal/report"
	"example.com/trialdb/bench/internal/workload"
)

// figures works out each goal for each spelling. A figure is left out when a result that it
// needs is missing, or when the counts disagree.
func figures(goals []workload.Goal, w report.Workload, earlier []report.Workload) []report.Figure {
	if w.Disagreement != "" {
		return nil
	}
	var list []report.Figure
	for _, g := range goals {
		subject := workload.Trial
		if g.Measure == workload.PlainSpeedup {
			subject = workload.Plain
		}
		for _, r := range w.Results {
			if r.Engine != subject || r.Status != report.OK {
				continue
			}
			if f := figure(g, r, w, earlier); f.Value > 0 {
				f.Spelling = r.Spelling
				if g.Bound > 0 {
					f.Goal = &report.Goal{Bound: g.Bound, AtLeast: higherIsBetter(g.Measure), Met: met(g, f.Value)}
				}
				list = append(list, f)
			}
		}
	}
	return list
}

func figure(g workload.Goal, r report.Result, w report.Workload, earlier []report.Workload) report.Figure {
	peer := w.Find(g.Against, "")
	switch g.Measure {
	case workload.Speedup, workload.PlainSpeedup:
		if g.Against == "" {
			peer = w.FastestPeer()
		}
		name := "times as fast as " + title(g.Against)
		if g.Measure == workload.PlainSpeedup {
			name += ", with --plain"
		}
		return report.Figure{Name: name, Value: peer.Seconds / r.Seconds, LowerBound: peer.Status == report.TimedOut}
	case workload.Slowdown:
		return over("time over "+title(g.Against)+"'s", r.Seconds, peer.Seconds, peer)
	case workload.MemoryShare:
		return over("peak memory over "+title(g.Against)+"'s", float64(r.PeakBytes), float64(peer.PeakBytes), peer)
	case workload.Growth:
		for _, other := range earlier {
			if other.Name == g.Against {
				base := other.Find(r.Engine, r.Spelling)
				return over("time over that of "+g.Against, r.Seconds, base.Seconds, base)
			}
		}
	case workload.Megabytes:
		return report.Figure{Name: "MB of peak memory", Value: float64(r.PeakBytes) / 1e6}
	case workload.MillionRowsPerSecond:
		if r.Writes {
			return report.Figure{Name: "million rows a second", Value: float64(w.Count) / 1e6 / r.Seconds}
		}
	case workload.BytesPerRow:
		return over("bytes a triple on disk", float64(r.DiskBytes), float64(w.Count), r)
	}
	return report.Figure{}
}

func title(peer string) string {
	for _, p := range engine.Peers {
		if p.Name == peer {
			return p.Title
		}
	}
	return "the fastest peer"
}

// over is a quotient whose denominator comes from the result source.
func over(name string, numerator, denominator float64, source report.Result) report.Figure {
	if source.Status != report.OK || denominator == 0 {
		return report.Figure{}
	}
	return report.Figure{Name: name, Value: numerator / denominator}
}

func higherIsBetter(m workload.Measure) bool {
	return m == workload.Speedup || m == workload.PlainSpeedup || m == workload.MillionRowsPerSecond
}

func met(g workload.Goal, value float64) bool {
	if higherIsBetter(g.Measure) {
		return value >= g.Bound
	}
	return value <= g.Bound
}

package report

import (
	"fmt"
	"html"
	"io"
	"math"
	"strings"
)

// The chart's layout, in pixels.
const (
	chartWidth  = 1040
	margin      = 24
	lineHeight  = 22
	spellingEnd = 292 // spellings end here, and workloads' names start at the margin
	ratioEnd    = 770
	grey        = "#5f6b76"
)

// marker tells an engine's points apart by shape as well as by colour.
type marker struct{ path, fill, stroke string }

const disc = "m-5.5 0a5.5 5.5 0 1 0 11 0a5.5 5.5 0 1 0-11 0"

var markers = map[string]marker{
	"trial":   {disc, "#0b62c4", "#0b62c4"},
	"plain":   {disc, "none", "#0b62c4"},
	"souffle": {"m-4.5-4.5h9v9h-9z", "#d55e00", "#d55e00"},
	"duckdb":  {"m0-6l6 6l-6 6l-6-6z", "#e6a700", "#e6a700"},
	"sqlite":  {"m0-5.5l5.5 10h-11z", "#009e73", "#009e73"},
	"serdi":   {"m0 5.5l5.5-10h-11z", "#b5579a", "#b5579a"},
}

// axis is one panel's logarithmic scale, from 10^low to 10^high.
type axis struct {
	title       string
	left, right float64
	value       func(Result) float64
	tick        func(exponent int) string
	low, high   int
}

func (a *axis) fit(rows []row) {
	least, most := math.Inf(1), math.Inf(-1)
	for _, r := range rows {
		for _, result := range r.Results {
			if v := a.value(result); result.timed() && v > 0 {
				least, most = min(least, math.Log10(v)), max(most, math.Log10(v))
			}
		}
	}
	if least > most {
		least, most = 0, 0
	}
	a.low = int(math.Floor(least))
	a.high = max(a.low+1, int(math.Ceil(most)))
}

func (a *axis) x(exponent float64) float64 {
	return a.left + (a.right-a.left)*(exponent-float64(a.low))/float64(a.high-a.low)
}

// unitTick labels a power of ten in the larger unit from 10^split up, and below that in thousandths of it.
func unitTick(split int, small, large string) func(int) string {
	return func(exponent int) string {
		if exponent < split {
			return fmt.Sprintf("%g %s", math.Pow10(exponent-split+3), small)
		}
		return fmt.Sprintf("%g %s", math.Pow10(exponent-split), large)
	}
}

// chart draws from the top down; y is the baseline of the current line.
type chart struct {
	strings.Builder
	y float64
}

// WriteSVG draws each suite as two dot plots, of time and of peak memory. The scales are
// logarithmic, so the distance between two points is their ratio.
func (r Report) WriteSVG(w io.Writer) error {
	c := &chart{y: 36}
	c.text(margin, "start", `font-size="19" font-weight="bold"`, "Time and peak memory of whole processes: further left is better")
	for _, line := range []string{r.conditions(), r.versions()} {
		c.y += 19
		c.text(margin, "start", `fill="`+grey+`"`, line)
	}
	c.y += 28
	x := float64(margin)
	for _, e := range r.enginesIn(r.Suites...) {
		c.point(x+6, e, e.Title)
		c.text(x+18, "start", "", e.Title)
		x += 44 + 7*float64(len([]rune(e.Title)))
	}
	c.text(chartWidth-margin, "end", `fill="`+grey+`"`, "Ratio: the fastest peer's time over trial's. An arrow marks a time-out.")
	for _, s := range r.Suites {
		if rows := s.rows(); len(rows) > 0 {
			c.suite(s.Name, rows, r.enginesIn(s))
		}
	}
	_, err := fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%.0[2]f" viewBox="0 0 %[1]d %.0[2]f" `+
		`font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#1c2530">
<title>Benchmark results</title>
<rect width="100%%" height="100%%" fill="#fff"/>
%[3]s</svg>
`, chartWidth, c.y+margin, c.String())
	return err
}

func (c *chart) suite(name string, rows []row, engines []Engine) {
	axes := []*axis{
		{title: "Median time (log scale)", left: 320, right: 690, tick: unitTick(0, "ms", "s"), value: func(r Result) float64 { return r.Seconds }},
		{title: "Peak memory (log scale)", left: 812, right: 996, tick: unitTick(9, "MB", "GB"), value: func(r Result) float64 { return float64(r.PeakBytes) }},
	}
	c.y += 42
	c.text(margin, "start", `font-size="15" font-weight="bold"`, name)
	for _, a := range axes {
		a.fit(rows)
		c.text((a.left+a.right)/2, "middle", `font-weight="bold"`, a.title)
	}
	ratios := false
	for _, r := range rows {
		ratios = ratios || r.ratio(engines[0]) != ""
	}
	c.text(ratioEnd, "end", `font-weight="bold"`, onlyIf(ratios, "Ratio"))
	c.y += 18
	top := c.y + 7
	c.bands(rows, top)
	for _, a := range axes {
		for e := a.low; e <= a.high; e++ {
			x := a.x(float64(e))
			c.text(x, "middle", `font-size="11" fill="`+grey+`"`, a.tick(e))
			fmt.Fprintf(c, `<path d="M%.1f %.1fv%d" stroke="#d3d9df"/>`+"\n", x, top, len(rows)*lineHeight)
		}
	}
	for _, r := range rows {
		c.y += lineHeight
		c.row(r, engines, axes)
	}
}

// bands shades every other workload.
func (c *chart) bands(rows []row, top float64) {
	shaded := false
	for i, r := range rows {
		if shaded = shaded != r.first; shaded {
			fmt.Fprintf(c, `<rect x="%d" y="%.0f" width="%d" height="%d" fill="#f3f5f8"/>`+"\n",
				margin-8, top+float64(i*lineHeight), chartWidth-2*margin+16, lineHeight)
		}
	}
}

func (c *chart) row(r row, engines []Engine, axes []*axis) {
	c.text(margin, "start", "", onlyIf(r.first, r.Name))
	c.text(spellingEnd, "end", `fill="`+grey+`"`, r.spelling)
	const loss = `font-weight="bold" fill="#c0271d"`
	switch {
	case r.Disagreement != "":
		c.text(ratioEnd, "end", loss, "disagree")
	case r.result(engines[0]).Status == Failed:
		c.text(ratioEnd, "end", loss, "failed")
	case r.result(engines[0]).Ratio < 1:
		c.text(ratioEnd, "end", loss, r.ratio(engines[0]))
	default:
		c.text(ratioEnd, "end", `font-weight="bold"`, r.ratio(engines[0]))
	}
	for _, a := range axes {
		for i := range engines {
			e := engines[len(engines)-1-i] // backwards, so that trial is on top
			result := r.result(e)
			if !result.timed() || a.value(result) <= 0 {
				continue
			}
			x := a.x(math.Log10(a.value(result)))
			c.point(x, e, fmt.Sprintf("%s: %s, %s", e.Title, result.time(), result.memory()))
			if result.Status == TimedOut {
				fmt.Fprintf(c, `<path d="M%.1f %.1fh11m-4-3.5l4 3.5l-4 3.5" fill="none" stroke="%s"/>`+"\n", x+7, c.y-4, grey)
			}
		}
	}
}

func (c *chart) point(x float64, e Engine, tooltip string) {
	m, ok := markers[e.Name]
	if !ok {
		m = marker{disc, grey, grey}
	}
	fmt.Fprintf(c, `<path d="M%.1f %.1f%s" fill="%s" stroke="%s" stroke-width="1.5" fill-opacity=".85"><title>%s</title></path>`+"\n",
		x, c.y-4, m.path, m.fill, m.stroke, html.EscapeString(tooltip))
}

func (c *chart) text(x float64, anchor, style, text string) {
	if text != "" {
		fmt.Fprintf(c, `<text x="%.1f" y="%.1f" text-anchor="%s" %s>%s</text>`+"\n", x, c.y, anchor, style, html.EscapeString(text))
	}
}

package report

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"
)

// WriteMarkdown writes the report as tables that read well both on a terminal and in a document.
func (r Report) WriteMarkdown(w io.Writer) error {
	var b strings.Builder
	fmt.Fprintln(&b, r.conditions())
	if versions := r.versions(); versions != "" {
		fmt.Fprintln(&b, versions+".")
	}
	engines := r.enginesIn(r.Suites...)
	if slices.ContainsFunc(engines, func(e Engine) bool { return e.Peer }) {
		fmt.Fprintln(&b, "Times are medians of whole processes. A ratio is the fastest peer's time over trial's: above 1, trial is faster.")
	} else {
		fmt.Fprintln(&b, "Times are medians of whole processes. No peer took part, so there are no ratios.")
	}
	for _, e := range engines {
		if e.Script {
			fmt.Fprintf(&b, "%s ran through a wrapper script, whose start-up is part of its figures.\n", e.Title)
		}
	}
	for _, s := range r.Suites {
		fmt.Fprintf(&b, "\n### %s\n\n%s\n", s.Name, s.About)
		engines := r.enginesIn(s)
		for _, t := range []table{timeTable(s, engines), memoryTable(s, engines), figureTable(s)} {
			t.write(&b)
		}
		if notes := s.notes(); len(notes) > 0 {
			fmt.Fprintf(&b, "\n- %s\n", strings.Join(notes, "\n- "))
		}
	}
	_, err := io.WriteString(w, b.String())
	return err
}

func (s Suite) notes() []string {
	var notes []string
	for _, w := range s.Workloads {
		if w.Skipped != "" {
			notes = append(notes, w.Name+": skipped: "+w.Skipped)
		}
		for _, r := range w.Results {
			if note := w.Name + ": " + r.Note; r.Status == Cannot && !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
		for _, fault := range w.faults() {
			line, _, _ := strings.Cut(fault, "\n")
			notes = append(notes, line)
		}
	}
	return notes
}

func timeTable(s Suite, engines []Engine) table {
	t := rowTable(s, "Time")
	t.add("Rows", func(i int) string {
		switch r := t.rows[i]; {
		case !r.first || !slices.ContainsFunc(r.Results, func(r Result) bool { return len(r.Runs) > 0 }):
			return ""
		case r.Disagreement != "":
			return "DISAGREE"
		default:
			return grouped(r.Count)
		}
	})
	for _, e := range engines {
		t.add(e.Title, func(i int) string { return t.rows[i].result(e).time() })
	}
	for _, e := range engines {
		t.add("Ratio"+strings.TrimPrefix(e.Title, "trial"), func(i int) string { return t.rows[i].ratio(e) })
	}
	return t.table
}

func memoryTable(s Suite, engines []Engine) table {
	t := rowTable(s, "Peak memory")
	for _, e := range engines {
		t.add(e.Title, func(i int) string { return t.rows[i].result(e).memory() })
	}
	return t.table
}

func figureTable(s Suite) table {
	var names []string
	var figures []Figure
	for _, w := range s.Workloads {
		for i, f := range w.Figures {
			names, figures = append(names, onlyIf(i == 0, w.Name)), append(figures, f)
		}
	}
	t := table{height: len(figures)}
	t.add("Figures", func(i int) string { return names[i] })
	t.add("Spelling", func(i int) string { return figures[i].Spelling })
	t.add("Measure", func(i int) string { return figures[i].Name })
	t.labels = len(t.columns)
	t.add("Value", func(i int) string { return above(figures[i].LowerBound) + number(figures[i].Value) })
	t.add("Goal", func(i int) string { return figures[i].goal() })
	t.add("Met", func(i int) string { return figures[i].verdict() })
	return t
}

func (f Figure) goal() string {
	switch {
	case f.Goal == nil:
		return ""
	case f.Goal.AtLeast:
		return fmt.Sprintf("≥ %g", f.Goal.Bound)
	}
	return fmt.Sprintf("≤ %g", f.Goal.Bound)
}

func (f Figure) verdict() string {
	switch {
	case f.Goal == nil:
		return ""
	case f.Goal.Met:
		return "yes"
	case f.LowerBound:
		return "unknown"
	}
	return "**no**"
}

// table is built a column at a time. The first labels columns are text, and the rest numbers.
type table struct {
	height  int
	labels  int
	columns [][]string // each with its heading first
}

// spellingTable is a table with a line for each spelling of each workload.
type spellingTable struct {
	table
	rows []row
}

func rowTable(s Suite, heading string) spellingTable {
	rows := s.rows()
	t := table{height: len(rows)}
	t.add(heading, func(i int) string { return onlyIf(rows[i].first, rows[i].Name) })
	t.add("Spelling", func(i int) string { return rows[i].spelling })
	t.labels = len(t.columns)
	return spellingTable{t, rows}
}

// add appends a column, unless all of its cells are empty.
func (t *table) add(heading string, cell func(i int) string) {
	column := []string{heading}
	for i := range t.height {
		column = append(column, strings.ReplaceAll(cell(i), "|", `\|`))
	}
	if strings.Join(column[1:], "") != "" {
		t.columns = append(t.columns, column)
	}
}

func (t table) write(b *strings.Builder) {
	if len(t.columns) == t.labels {
		return
	}
	lines := make([]string, t.height+1)
	rule := ""
	for c, column := range t.columns {
		width := 0
		for _, cell := range column {
			width = max(width, utf8.RuneCountInString(cell))
		}
		format, end := "| %*s ", ":"
		if c < t.labels {
			format, end = "| %-*s ", "-"
		}
		rule += "|" + strings.Repeat("-", width+1) + end
		for i, cell := range column {
			lines[i] += fmt.Sprintf(format, width, cell)
		}
	}
	fmt.Fprintf(b, "\n%s|\n", strings.Join(slices.Insert(lines, 1, rule), "|\n"))
}

package read

import (
	"fmt"
	"slices"
	"strings"

	"example.com/trialdb/rdf/scan"
)

const (
	// sampleRows is how many rows the decisions about a table rest on.
	sampleRows = 100
	// maxTitle is how many lines may stand above a header.
	maxTitle = 8
)

// trialRow is a row of the sample.
type trialRow struct {
	values    []string
	filled    int // how many values there are, less the empty ones at the end
	start     int
	end, next int
}

// survey is how the sample looks when it is split at one delimiter.
type survey struct {
	delimiter string
	rows      []trialRow
	width     int     // the commonest number of cells
	fit       float64 // the share of the rows that have it
	cut       bool    // the sample ends inside a quoted cell
}

func (t *table) survey(sample string, start int, delimiter string) survey {
	s := survey{delimiter: delimiter}
	cutter := splitter{delimiter: delimiter, quoting: t.quoting}
	widths, bad := map[int]int{}, 0
	for i := start; i < len(sample) && len(s.rows)+bad < sampleRows; {
		if t.isComment(sample[i:], len(s.rows) == 0) {
			i = nextLine(sample, lineEnd(sample, i))
			continue
		}
		r := cutter.split(sample, i)
		if r.open && !t.in.ends(sample) {
			s.cut = true
			break
		}
		if r.bad != nil {
			bad++
		} else if n := filled(r.cells); n > 0 || t.verbatim && r.end > i {
			row := trialRow{filled: n, start: i, end: r.end, next: r.next}
			for _, c := range r.cells {
				row.values = append(row.values, c.value())
			}
			s.rows = append(s.rows, row)
		}
		i = r.next
	}
	// A line that starts with # and differs in width from the others is a comment.
	doubtful := func(row trialRow) bool { return !t.verbatim && sample[row.start] == '#' }
	voters := s.rows
	if sure := slices.DeleteFunc(slices.Clone(s.rows), doubtful); len(sure) > 0 {
		voters = sure
	}
	for _, row := range voters {
		widths[len(row.values)]++
	}
	for _, row := range voters {
		if n := len(row.values); widths[n] > widths[s.width] || widths[n] == widths[s.width] && s.width == 1 {
			s.width = n
		}
	}
	s.rows = slices.DeleteFunc(s.rows, func(row trialRow) bool { return doubtful(row) && len(row.values) != s.width })
	s.fit = float64(widths[s.width]) / float64(max(len(voters)+bad, 1))
	return s
}

// values returns the rows from the nth on.
func (s survey) values(n int) [][]string {
	var rows [][]string
	for _, row := range s.rows[min(n, len(s.rows)):] {
		rows = append(rows, row.values[:row.filled])
	}
	return rows
}

func (s survey) judge(n int) verdict {
	if n >= len(s.rows) || s.rows[n].filled == 0 {
		return isData
	}
	return judgeHeader(s.rows[n].values[:s.rows[n].filled], s.values(n+1))
}

// titleRows returns how many rows at the top are too narrow to belong to the table.
func (s survey) titleRows() int {
	widest := 0
	for _, row := range s.rows {
		widest = max(widest, row.filled)
	}
	for n, row := range s.rows[:min(len(s.rows), maxTitle+1)] {
		narrow := row.filled == 1 && widest > 1 || len(row.values) < min(s.width, widest)
		// Split at spaces, a title has any number of cells.
		if !narrow && (s.delimiter != spaces || len(row.values) == s.width) {
			return n
		}
	}
	return 0
}

func (s survey) hasHeader() bool { return s.judge(s.titleRows()) == isHeader }

// every reports whether all the values pass a test.
func (s survey) every(test func(string) bool) bool {
	return !slices.ContainsFunc(s.values(0), func(row []string) bool {
		return slices.ContainsFunc(row, func(value string) bool { return !test(value) })
	})
}

// chooseDelimiter takes the format's own delimiter where it fits, and otherwise
// the one that gives the most rows the same width.
func (t *table) chooseDelimiter(sample string, start int) (survey, error) {
	format, own := t.report.Format, "\t"
	if format == CSV {
		own = ","
	}
	best := t.survey(sample, start, own)
	single := best.width <= 1
	declaredSingle := t.Arity == 1 && len(t.Columns) == 0
	if format == Facts || single && declaredSingle || format == TSV && !single || own == "\t" && isVariables(firstRow(best)) {
		return best, nil
	}
	native := best
	for _, delimiter := range []string{"\t", ",", ";", "|", spaces} {
		if delimiter == own || !strings.Contains(sample, delimiter) || delimiter == spaces && format != Plain && !single {
			continue
		}
		other := t.survey(sample, start, delimiter)
		switch {
		case other.width <= 1:
		case delimiter == spaces && best.width > 1:
			// Tabs and spaces mixed, or runs of tabs; a cell with spaces in it is no reason.
			if best.delimiter == "\t" && other.fit > best.fit && other.fit == 1 {
				best = other
			}
		case best.width <= 1 || other.fit > best.fit:
			best = other
		case other.fit < best.fit || best.delimiter != "," || delimiter == "|":
		case delimiter == "\t" || other.every(hasOnlyDecimalCommas) || other.hasHeader() && !best.hasHeader():
			best = other
		case other.width >= best.width && !best.hasHeader():
			return best, fault("both commas and semicolons could separate the cells", "say which with --delimiter comma or --delimiter semicolon")
		}
	}
	if format == Plain || best.delimiter == own || format == CSV && best.delimiter != spaces || best.hasHeader() || t.Arity > 1 {
		return best, nil
	}
	// The extension promises another delimiter, so these may be single cells.
	name := delimiterName(best.delimiter)
	switch {
	case best.delimiter == spaces && (best.every(isFormal) || best.fit == 1 && strings.Contains(trimSpaces(sample), "  ")):
		return best, nil
	case best.fit < 1:
	case best.delimiter == spaces:
		t.note("each line is read as one cell; if spaces separate the cells, say --delimiter space")
	default:
		return best, fault("the file has no tabs: it is one column, or "+name+" separate its cells",
			"say which with --delimiter tab or --delimiter "+strings.TrimSuffix(name, "s"))
	}
	return native, nil
}

func firstRow(s survey) []string {
	if len(s.rows) == 0 {
		return nil
	}
	return s.rows[0].values[:s.rows[0].filled]
}

func hasOnlyDecimalCommas(value string) bool { return !strings.Contains(value, ",") || isFormal(value) }

// layOut decides the delimiter, the header and the width, and returns where in
// the sample the rows start.
func (t *table) layOut(sample string) (start int, err error) {
	delimiter := parseDelimiter(t.Delimiter)
	if line := strings.Trim(sample[:lineEnd(sample, 0)], `"`); !t.verbatim && len(line) == 5 && strings.EqualFold(line[:4], "sep=") {
		if start = nextLine(sample, lineEnd(sample, 0)); delimiter == "" {
			delimiter = line[4:]
		}
	}
	var s survey
	if delimiter != "" {
		s = t.survey(sample, start, delimiter)
	} else if s, err = t.chooseDelimiter(sample, start); err != nil {
		return 0, err
	}
	if s.cut && len(s.rows) < 2 && len(sample) <= scan.MaxTerm {
		if sample, err = t.in.more(len(sample), sampleSize, lineBreaks); err != nil {
			return 0, err
		}
		t.report.Notes = nil
		return t.layOut(sample)
	}
	t.delimiter, t.report.Delimiter = s.delimiter, s.delimiter
	t.literals = s.delimiter == "\t" || s.delimiter == spaces
	if len(s.rows) == 0 {
		t.report.Arity, t.width = t.Arity, slices.Max(append([]int{t.Arity}, t.Columns...))
		return start, nil
	}
	header, err := t.findHeader(sample, s)
	if err != nil {
		return 0, err
	}
	if header >= 0 {
		start = s.rows[header].next
		t.takeHeader(sample, s, header)
	}
	return start, t.chooseWidth(sample, s, header)
}

// findHeader returns the header's index among the rows, or -1.
func (t *table) findHeader(sample string, s survey) (int, error) {
	if t.Header == NoHeader || t.Header == DetectHeader && t.verbatim {
		return -1, nil
	}
	n := s.titleRows()
	if isVariables(firstRow(s)) {
		n = 0
	}
	judged := s.judge(n)
	switch {
	case t.Header == WithHeader || judged == isHeader:
		return n, nil
	case judged == isEither:
		bad := faultAt(sample, s.rows[n].start, "this row could be a header or data", "say which with --header or --no-header")
		return 0, place(bad, 0)
	}
	return -1, nil
}

func (t *table) takeHeader(sample string, s survey, n int) {
	row := s.rows[n]
	if n > 0 {
		top := s.rows[0]
		t.note(fmt.Sprintf(`passed over %s above the header: "%s"`, count(n, "line"), printable(sample[top.start:top.end])))
	}
	variables := isVariables(row.values[:row.filled])
	for _, name := range row.values {
		if variables {
			name = strings.TrimPrefix(name, "?")
		}
		t.report.Header = append(t.report.Header, strings.Clone(name))
	}
	if t.Header == DetectHeader && row.filled > 1 {
		t.headerLine = strings.Clone(sample[row.start:row.end])
	}
	if variables && s.delimiter == "\t" && holdsResults(sample[row.next:]) {
		t.results, t.quoting = true, false
	}
}

// holdsResults tells the rows of a query's answer from those of a hand-made
// table under the same header, which has bare words.
func holdsResults(rows string) bool {
	n := 0
	for line := range contentLines(rows) {
		for text := range strings.SplitSeq(line, "\t") {
			if !isResult(trimSpaces(text)) {
				return false
			}
		}
		if n++; n == sampleRows {
			break
		}
	}
	return true
}

// chooseWidth settles how many cells a row has. Empty columns at the right come
// from delimiters that end the lines, and are dropped unless something asks for them.
func (t *table) chooseWidth(sample string, s survey, header int) error {
	top, width, used := s.rows[max(header, 0)], s.width, 1
	if header >= 0 {
		width = len(top.values)
	}
	for _, row := range s.rows[max(header, 0):] {
		if row.filled <= width {
			used = max(used, row.filled)
		}
	}
	wanted := t.Arity
	if len(t.Columns) > 0 {
		wanted = slices.Max(t.Columns)
	}
	t.width = min(width, max(used, wanted))
	if len(t.Columns) == 0 && slices.ContainsFunc(s.rows, func(row trialRow) bool { return len(row.values) == wanted }) && header < 0 {
		t.width = wanted
	}
	if t.width < width && t.width >= used {
		t.note("ignored the delimiter that ends each line")
	}
	if wanted > t.width || wanted > 0 && wanted < t.width && len(t.Columns) == 0 {
		cause := fmt.Sprintf("the file has %s, split at %s, but ", count(t.width, "column"), delimiterName(t.delimiter))
		if len(t.Columns) > 0 {
			return place(faultAt(sample, top.start, cause+fmt.Sprintf("--columns asks for column %d", wanted), "if another character separates the cells, name it with --delimiter"), 0)
		}
		return place(faultAt(sample, top.start, cause+fmt.Sprintf("the relation has %d", wanted), "pick columns with --columns, or name another delimiter with --delimiter"), 0)
	}
	if t.report.Arity = t.width; len(t.Columns) > 0 {
		t.report.Arity = len(t.Columns)
	} else if t.width > MaxColumns {
		return tooWide(t.width)
	}
	return nil
}

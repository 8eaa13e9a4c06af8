package results

import (
	"bytes"
	"strings"

	"github.com/mattn/go-runewidth"
)

const (
	// pageRows and pageBytes bound what is held back to be measured. A long answer
	// streams a page at a time, and its columns widen when a page needs it.
	pageRows  = 1000
	pageBytes = 1 << 20
	// maxPadding keeps one long cell from pushing every row off the screen. Such a
	// cell is printed whole, and shifts its own row only.
	maxPadding = 80
	gap        = 2
)

// table is the layout that aligns columns by their width on a screen.
type table struct {
	cells   *cells
	columns []string
	widths  []int
	headed  bool

	// The page in hand: its cells end to end, and each one's end and width.
	text  []byte
	spans []span
}

type span struct{ end, width int }

func newTable(columns []string, cells *cells) *table {
	t := &table{cells: cells}
	for _, name := range columns {
		name = visible(name)
		t.columns = append(t.columns, name)
		t.widths = append(t.widths, runewidth.StringWidth(name))
	}
	return t
}

func (t *table) rows(buf []byte, ids []uint32) ([]byte, int, error) {
	for i, id := range ids[:len(t.columns)] {
		start := len(t.text)
		var err error
		if t.text, err = t.cells.append(t.text, id); err != nil {
			return nil, 0, err
		}
		width := runewidth.StringWidth(string(t.text[start:]))
		t.spans = append(t.spans, span{len(t.text), width})
		if width <= maxPadding {
			t.widths[i] = max(t.widths[i], width)
		}
	}
	if len(t.spans) >= pageRows*len(t.columns) || len(t.text) >= pageBytes {
		buf = t.end(buf)
	}
	return buf, 1, nil
}

// end writes the page in hand.
func (t *table) end(buf []byte) []byte {
	if !t.headed {
		t.headed = true
		for i, name := range t.columns {
			buf = t.pad(append(buf, name...), i, runewidth.StringWidth(name))
		}
		for i, width := range t.widths {
			buf = t.pad(append(buf, strings.Repeat("-", width)...), i, width)
		}
	}
	start := 0
	for i, s := range t.spans {
		buf = t.pad(append(buf, t.text[start:s.end]...), i%len(t.columns), s.width)
		start = s.end
	}
	t.text, t.spans = t.text[:0], t.spans[:0]
	return buf
}

// pad moves from the end of a cell to the start of the next.
func (t *table) pad(buf []byte, column, width int) []byte {
	if column == len(t.columns)-1 {
		return append(bytes.TrimRight(buf, " "), '\n')
	}
	for range max(t.widths[column]-width, 0) + gap {
		buf = append(buf, ' ')
	}
	return buf
}

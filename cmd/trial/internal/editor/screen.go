package editor

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/mattn/go-runewidth"
)

// A view is what the screen shows of a text.
type view struct {
	prompt, more string
	text         []rune
	cursor       int
	note         string // shown faintly under the text
}

// A row is one line of the screen. The terminal itself wraps a long line of the text, so
// that it can be copied as one.
type row struct {
	text    []byte
	wrapped bool // the next row goes on with the same line
}

// layout breaks the text into rows, and says where the cursor is.
func (v view) layout(width int) (rows []row, cursorRow, cursorColumn int) {
	rows = []row{{}}
	column := 0
	fit := func(cells int) {
		if column+cells > width {
			rows[len(rows)-1].wrapped = true
			rows, column = append(rows, row{}), 0
		}
	}
	put := func(text string) {
		for _, r := range text {
			fit(runewidth.RuneWidth(r))
			last := &rows[len(rows)-1]
			last.text, column = append(last.text, string(r)...), column+runewidth.RuneWidth(r)
		}
	}
	put(v.prompt)
	for i := 0; i <= len(v.text); i++ {
		atEnd := i == len(v.text) || v.text[i] == '\n'
		switch {
		case !atEnd:
			fit(runewidth.RuneWidth([]rune(shown(v.text[i]))[0]))
		case column == width: // the cursor needs a cell after a full row
			rows, column = append(rows, row{}), 0
		}
		if i == v.cursor {
			cursorRow, cursorColumn = len(rows)-1, column
		}
		if !atEnd {
			put(shown(v.text[i]))
		} else if i < len(v.text) {
			rows, column = append(rows, row{}), 0
			put(v.more)
		}
	}
	return rows, cursorRow, cursorColumn
}

// shown returns what stands for a character. A terminal obeys none of it.
func shown(r rune) string {
	switch {
	case r == '\t':
		return "    "
	case unicode.In(r, unicode.Cc, unicode.Bidi_Control):
		return "\uFFFD"
	}
	return string(r)
}

func shownText(text string) string {
	var b strings.Builder
	for _, r := range text {
		b.WriteString(shown(r))
	}
	return b.String()
}

// screen draws a text over its last picture.
type screen struct {
	out  io.Writer
	size func() (width, height int)
	row  int // how far the cursor is below the top of the picture
	// The last picture is of drawn, at this width. It is 0 if there is none.
	drawn view
	width int
}

// measure returns the size of the terminal. If the width has changed, the terminal has
// wrapped the last picture anew, and so its top is at another distance.
func (s *screen) measure() (width, height int) {
	if width, height = s.size(); s.width != 0 && s.width != width {
		_, then, _ := s.drawn.layout(s.width)
		_, now, _ := s.drawn.layout(width)
		s.row = min(max(s.row+now-then, 0), height-1)
	}
	return width, height
}

func (s *screen) write(text string) {
	_, _ = io.WriteString(s.out, text) // a terminal that has gone fails the next read
}

// over returns what erases the last picture, and shows rows in its place.
func (s *screen) over(rows []row) string {
	var b strings.Builder
	b.WriteString("\r" + move(s.row, 'A'))
	for i, r := range rows {
		// Erasing comes last, since some terminals scroll a screen away that is erased from its corner.
		// It would take the last character of a full row, which is one before an empty row.
		if b.Write(r.text); !r.wrapped && (i == len(rows)-1 || len(rows[i+1].text) > 0) {
			b.WriteString("\x1b[J")
		}
		if !r.wrapped && i < len(rows)-1 {
			b.WriteString("\r\n")
		}
	}
	return b.String()
}

func move(cells int, direction rune) string {
	if cells == 0 {
		return ""
	}
	return fmt.Sprintf("\x1b[%d%c", cells, direction)
}

// draw shows as many rows around the cursor as fit: those that scroll away cannot be drawn over.
func (s *screen) draw(v view) {
	width, height := s.measure()
	rows, at, column := v.layout(width)
	first := max(0, min(at-height/2, len(rows)-(height-1)))
	rows = rows[first:min(len(rows), first+height-1)]
	if v.note != "" {
		rows[len(rows)-1].wrapped = false
		note := runewidth.Truncate(strings.Repeat(" ", len(v.more))+shownText(v.note), width-1, "")
		rows = append(rows, row{text: []byte("\x1b[2m" + note + "\x1b[0m")})
	}
	s.write(s.over(rows) + "\r" + move(len(rows)-1-(at-first), 'A') + move(column, 'C'))
	v.text = slices.Clone(v.text)
	s.row, s.drawn, s.width = at-first, v, width
}

func (s *screen) leave(v view) {
	width, _ := s.measure()
	rows, _, _ := v.layout(width)
	s.write(s.over(rows) + "\r\n")
	s.row, s.width = 0, 0
}

func (s *screen) clear() {
	s.write("\x1b[H\x1b[2J")
	s.row, s.width = 0, 0
}

// list prints words in columns, on at most half the screen.
func (s *screen) list(words []string) {
	width, height := s.size()
	widest := 0
	for _, word := range words {
		widest = max(widest, runewidth.StringWidth(shownText(word))+2)
	}
	columns := max((width-1)/widest, 1)
	fitting := min(len(words), columns*(height/2))
	var b strings.Builder
	for i, word := range words[:fitting] {
		if (i+1)%columns == 0 || i == fitting-1 {
			b.WriteString(shownText(word) + "\r\n")
		} else {
			b.WriteString(runewidth.FillRight(shownText(word), widest))
		}
	}
	if fitting < len(words) {
		fmt.Fprintf(&b, "and %d more\r\n", len(words)-fitting)
	}
	s.write(b.String())
}

package results

import "example.com/trialdb/rdf"

// lines is the layout of the delimited formats. A cell is remembered with the
// delimiter after it, and a row's last delimiter gives way to the line end.
type lines struct {
	cells          *cells
	arity          int
	between, after string
	empty          string // stands for a row of no columns
}

func newLines(arity int, term resolver, spell speller, between, after string) *lines {
	delimited := func(buf []byte, t rdf.Term) []byte { return append(spell(buf, t), between...) }
	return &lines{cells: newCells(term, delimited), arity: arity, between: between, after: after}
}

func (l *lines) header(columns []string, mark string) []byte {
	var buf []byte
	for i, name := range columns {
		if i > 0 {
			buf = append(buf, l.between...)
		}
		buf = append(buf, mark+visible(name)...)
	}
	return append(buf, l.after...)
}

func (l *lines) rows(buf []byte, ids []uint32) ([]byte, int, error) {
	if l.arity == 0 {
		return append(buf, l.empty+l.after...), 1, nil
	}
	c, n := l.cells, 0
	for ; len(ids) > 0 && (n == 0 || len(buf) < flushAt); ids, n = ids[l.arity:], n+1 {
		for _, id := range ids[:l.arity] {
			s, at := c.find(id), len(buf)
			var err error
			if id == 0 {
				buf = append(buf, l.between...)
			} else if s.id == id && s.end-s.start <= short && cap(buf)-at >= short {
				*(*[short]byte)(buf[at : at+short]) = [short]byte(c.text[s.start : s.start+short])
				buf = buf[:at+int(s.end-s.start)]
			} else if buf, err = c.append(buf, id); err != nil {
				return nil, 0, err
			}
		}
		buf = buf[:len(buf)-len(l.between)]
		for i := range len(l.after) {
			buf = append(buf, l.after[i])
		}
	}
	return buf, n, nil
}

func (l *lines) end(buf []byte) []byte { return buf }

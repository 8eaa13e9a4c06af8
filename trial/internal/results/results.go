// Package results writes the rows of an answer as text: a table for people, the
// W3C's SPARQL result formats for programs, bare facts, RDF, and a picture.
//
// Rows arrive as ids. A [Writer] spells each term once, remembers the bytes by
// id, and from then on only copies them, so its speed does not depend on how
// costly a term is to fetch or to escape.
package results

import (
	"cmp"
	"io"

	"example.com/trialdb/rdf"
)

// Options say what a [Writer] writes.
type Options struct {
	Format Format
	// Columns names the columns, without "?".
	Columns []string
	// Boolean says that the answer is yes or no: whether there is any row.
	Boolean bool
	// Prefixes shorten the IRIs of a Table, Turtle, TriG and Dot. Each is given without its colon.
	Prefixes map[string]string
	// Spreadsheet keeps a cell of CSV or Facts from being read as a formula.
	Spreadsheet bool
	// Terminal escapes control characters even in CSV and Facts, which have no
	// escapes of their own. The other formats always do.
	Terminal bool
	// Reloadable makes a table fit to be loaded again. The header of CSV then has
	// question marks, and text that would not load as it was is refused.
	Reloadable bool

	// Delimiter, if not empty, parts the cells of Facts, whose strings are then
	// exact. Otherwise a tab does, and a string that would break its row is quoted.
	Delimiter string
	// Header starts Facts with the names of the columns.
	Header bool
	// Quote puts the strings of Facts in double quotes, as CSV does.
	Quote bool
}

// flushAt is large enough to make system calls rare, and small enough to stay in a core's cache.
const flushAt = 128 << 10

// A layout arranges spelled terms into the text of one format.
type layout interface {
	// rows appends the first of the rows in ids, or more, and says how many.
	rows(buf []byte, ids []uint32) ([]byte, int, error)
	// end appends whatever follows the last row.
	end(buf []byte) []byte
}

// Writer writes one answer. It is for one goroutine.
type Writer struct {
	out    io.Writer
	buf    []byte
	arity  int
	layout layout
	// head, if set, gives what precedes the first text that is flushed, and is told whether that is all.
	head func(whole bool) []byte
}

// NewWriter returns a writer of rows whose ids term resolves. The id 0 is
// unbound, and is never passed to term. Nothing reaches out before many rows or
// [Writer.Close], so a query that fails early leaves no output.
func NewWriter(out io.Writer, term func(id uint32) (rdf.Term, error), opts Options) (*Writer, error) {
	format, err := ParseFormat(string(opts.Format))
	if err != nil {
		return nil, err
	}
	w := &Writer{out: out, arity: len(opts.Columns)}
	term = checking(term, format, opts)
	switch {
	case format.isRDF():
		s, err := newStatements(format, term, opts)
		if err != nil {
			return nil, err
		}
		w.layout, w.head = s, s.head
	case format == Dot:
		p, err := newPicture(term, opts)
		if err != nil {
			return nil, err
		}
		w.layout, w.buf = p, []byte(dotOpening)
	case opts.Boolean:
		w.layout = &boolean{format: format}
	case format == XML:
		w.buf = appendXMLHead(w.buf, opts.Columns)
		w.layout = newXMLResults(opts.Columns, newCells(term, appendXMLTerm))
	case format == Table:
		w.layout = newTable(opts.Columns, newCells(term, tableSpeller(opts.Prefixes)))
	case format == JSON:
		w.buf = appendJSONHead(w.buf, opts.Columns)
		w.layout = newBindings(opts.Columns, newCells(term, AppendJSONTerm))
	case format == TSV:
		l := newLines(w.arity, term, appendTSV, "\t", "\n")
		w.layout, w.buf = l, l.header(opts.Columns, "?")
	case format == CSV:
		l := newLines(w.arity, term, csvSpeller(opts), ",", "\r\n")
		if w.layout, w.buf = l, l.header(opts.Columns, ""); opts.Reloadable {
			w.buf = l.header(opts.Columns, "?")
		}
	case format == Facts:
		l := newLines(w.arity, term, factsSpeller(opts), cmp.Or(opts.Delimiter, "\t"), "\n")
		if w.layout, l.empty = l, "()"; opts.Header {
			w.buf = l.header(opts.Columns, "")
		}
	}
	return w, nil
}

// Rows writes n rows, laid end to end in ids. It does not keep ids.
func (w *Writer) Rows(ids []uint32, n int) error {
	for done := 0; done < n; {
		buf, taken, err := w.layout.rows(w.buf, ids[done*w.arity:n*w.arity])
		if err != nil {
			return err
		}
		done += taken
		if w.buf = buf; len(buf) >= flushAt {
			if err := w.flush(false); err != nil {
				return err
			}
		}
	}
	return nil
}

// EmptyGraph writes that a named graph exists, which only TriG can say of one with no triple.
func (w *Writer) EmptyGraph(id uint32) (err error) {
	if s, ok := w.layout.(*statements); ok && s.format == TriG {
		w.buf, err = s.enter(w.buf, id)
	}
	return err
}

// Close completes the answer. It does not close the underlying writer. After a
// failure it is best left uncalled, so that a part is not taken for the whole.
func (w *Writer) Close() error {
	w.buf = w.layout.end(w.buf)
	return w.flush(true)
}

func (w *Writer) flush(last bool) error {
	if w.head != nil {
		w.buf, w.head = append(w.head(last), w.buf...), nil
	}
	_, err := w.out.Write(w.buf)
	w.buf = w.buf[:0]
	return err
}

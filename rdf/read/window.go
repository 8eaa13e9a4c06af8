package read

import (
	"errors"
	"io"
	"strings"
	"unsafe"

	"example.com/trialdb/rdf/scan"
)

const (
	// chunkSize keeps a stretch of text and its keys in a core's own cache.
	chunkSize = 256 << 10
	// sampleSize is how much text the decisions about a file rest on.
	sampleSize = 64 << 10
	// maxLine leaves room for a row of several terms at their limit.
	maxLine = 4 * scan.MaxTerm
)

// window holds the stretch of a file that is being parsed. The strings that it
// returns share its buffer, and are good until the next call of fill.
type window struct {
	r          io.Reader
	chunk      int
	buffer     []byte
	start, end int  // buffer[start:end] is unread
	final      bool // the file ends at end
}

func view(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

func (w *window) text() string { return view(w.buffer[w.start:w.end]) }

func (w *window) drop(n int) { w.start += n }

// fill reads until the window holds size bytes or the rest of the file. The
// buffer grows only as text arrives, so a small file never pays for a large one.
func (w *window) fill(size int) error {
	if w.final || w.end-w.start >= size {
		return nil
	}
	if w.start > 0 {
		w.start, w.end = 0, copy(w.buffer, w.buffer[w.start:w.end])
	}
	for w.end < size && !w.final {
		if w.end == len(w.buffer) {
			length := max(8*w.end, 4<<10)
			if 2*length > size {
				length = size
			}
			grown := make([]byte, length)
			copy(grown, w.buffer)
			w.buffer = grown
		}
		n, err := w.r.Read(w.buffer[w.end:min(size, len(w.buffer))])
		w.end += n
		if w.final = errors.Is(err, io.EOF); err != nil && !w.final {
			return err
		}
	}
	return nil
}

// next returns the unread text up to its last byte that is one of breaks, or all
// of it at the end of the file. Short of that end it is longer than seen, the
// length of the text that the caller has found too short.
func (w *window) next(seen int, breaks string) (string, error) { return w.more(seen, w.chunk, breaks) }

// more is next with a size to aim for.
func (w *window) more(seen, size int, breaks string) (string, error) {
	for size = min(max(size, 2*seen), maxLine); ; size = min(2*size, maxLine) {
		// One byte more shows whether a carriage return is half of a line break.
		if err := w.fill(size + 1); err != nil {
			return "", err
		}
		text := w.text()
		if len(text) <= size {
			return text, nil
		}
		n := strings.LastIndexAny(text[:size], breaks) + 1
		if n > 0 && text[n-1:n+1] == "\r\n" {
			n++
		}
		if n > seen {
			return text[:n], nil
		}
		if size == maxLine {
			return "", limit(fault("a line goes past the limit of 256 MiB (one term may hold 64 MiB)", "check that the file is text, and that its quotes are closed"))
		}
	}
}

// ends reports whether text, which next returned, reaches the end of the file.
func (w *window) ends(text string) bool { return w.final && len(text) == w.end-w.start }

// sample returns the file's first lines, whole. Long comments or long terms at
// the top do not keep it from holding a few rows.
func (w *window) sample() (string, error) {
	for seen := 0; ; {
		text, err := w.more(seen, sampleSize, lineBreaks)
		if err != nil || w.ends(text) || len(text) > scan.MaxTerm {
			return text, err
		}
		rows := 0
		for range contentLines(text) {
			if rows++; rows == 8 {
				return text, nil
			}
		}
		seen = len(text)
	}
}

// detach gives the first n unread bytes away with the buffer that holds them, and
// goes on in spare.
func (w *window) detach(n int, spare []byte) (text string, buffer []byte) {
	text, buffer = w.text()[:n], w.buffer
	spare = append(spare[:0], w.text()[n:]...)
	w.buffer, w.start, w.end = spare[:cap(spare)], 0, len(spare)
	return text, buffer
}

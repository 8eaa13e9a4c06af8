package shell

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"iter"
	"strings"
	"unicode/utf8"

	"example.com/trialdb/rdf/read"
)

// maxLine is the limit of a query's text.
const maxLine = 16 << 20

// readLines yields each line as soon as it ends. It reads whatever the file of a query may be:
// Unicode, or else text in the given encoding, with any line ends.
func readLines(name string, input io.Reader, encoding string) iter.Seq2[line, error] {
	return func(yield func(line, error) bool) {
		text, err := narrowed(name, input)
		if err != nil {
			yield(line{}, err)
			return
		}
		lines := bufio.NewScanner(text)
		lines.Buffer(nil, maxLine)
		lines.Split(atAnyLineEnd())
		l := line{file: name, number: 1}
		for ; lines.Scan(); l.number++ {
			// Scripts that are joined with cat have a byte-order mark at the start of each.
			if l.source = strings.TrimPrefix(lines.Text(), "\uFEFF"); encoding != "" && !utf8.ValidString(l.source) {
				l.source, err = read.Text([]byte(l.source), "", encoding)
			}
			if err != nil {
				yield(l, inScript(l, mistakef("the line is neither Unicode nor text in the encoding %s", encoding)))
				return
			} else if !yield(l, nil) {
				return
			}
		}
		if err := lines.Err(); errors.Is(err, bufio.ErrTooLong) {
			yield(l, inScript(l, mistakef("the line is longer than the limit of %d MiB", maxLine>>20)))
		} else if err != nil {
			yield(l, cannotRead(name, err))
		}
	}
}

// narrowed turns UTF-16 and UTF-32, which it reads whole, into UTF-8. It lets any other text stream.
func narrowed(name string, input io.Reader) (io.Reader, error) {
	buffered := bufio.NewReader(input)
	head, err := buffered.Peek(2)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, cannotRead(name, err)
	} else if len(head) < 2 || head[0] != 0 && head[1] != 0 && head[0] < 0xFE {
		return buffered, nil
	}
	data, err := io.ReadAll(buffered)
	if err != nil {
		return nil, cannotRead(name, err)
	}
	text, err := read.Text(data, name, "")
	if err != nil {
		return nil, mistakef("%v", err)
	}
	return strings.NewReader(text), nil
}

// atAnyLineEnd splits at LF, CR or both. It does not wait to see what follows a CR.
func atAnyLineEnd() bufio.SplitFunc {
	afterCR := false
	return func(data []byte, atEOF bool) (advance int, token []byte, err error) {
		start := 0
		if afterCR && len(data) > 0 && data[0] == '\n' {
			start = 1
		}
		if n := bytes.IndexAny(data[start:], "\r\n"); n >= 0 {
			afterCR = data[start+n] == '\r'
			return start + n + 1, data[start : start+n], nil
		} else if atEOF && len(data) > start {
			return len(data), data[start:], nil
		}
		return 0, nil, nil
	}
}

func cannotRead(name string, err error) error {
	return mistakef("cannot read %s: %v", name, cause(err))
}

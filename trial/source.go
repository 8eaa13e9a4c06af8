package trial

import (
	"fmt"
	"io"
	"strings"

	"example.com/trialdb/rdf/read"
	"example.com/trialdb/rdf/scan"
)

// maxQueryText bounds the memory that parsing takes. More than this is data, and
// belongs in a file that is loaded.
const maxQueryText = 16 << 20

// readSource reads the text of a query, and brings it to UTF-8 with one kind of
// line end, so that a query means the same however its file was saved.
func readSource(name string, r io.Reader, encoding string) (*scan.Source, error) {
	raw, err := io.ReadAll(io.LimitReader(r, maxQueryText+1))
	if err != nil {
		return nil, cannotRead(name, err)
	}
	if len(raw) > maxQueryText {
		return nil, &SyntaxError{
			File: name, Limit: true, Cause: fmt.Sprintf("the query is longer than the limit of %d MiB", maxQueryText>>20),
			Mend: "put its facts in a file, and load that",
		}
	}
	text, err := read.Text(raw, name, "")
	if err != nil && encoding != "" {
		text, err = read.Text(raw, name, encoding)
	}
	if err != nil {
		return nil, err
	}
	if strings.TrimSpace(text) == "" {
		return nil, &SyntaxError{File: name, Cause: "the text is empty"}
	}
	text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	return &scan.Source{Name: name, Text: text}, nil
}

package results

import (
	"fmt"
)

// boolean is the layout of a yes-or-no answer.
type boolean struct {
	format Format
	holds  bool
}

func (b *boolean) rows(buf []byte, _ []uint32) ([]byte, int, error) {
	b.holds = true
	return buf, 1, nil
}

func (b *boolean) end(buf []byte) []byte {
	switch b.format {
	case XML:
		return fmt.Appendf(buf, xmlOpening+"<head/>\n<boolean>%t</boolean>\n</sparql>\n", b.holds)
	case JSON:
		return fmt.Appendf(buf, `{"head":{},"boolean":%t}`+"\n", b.holds)
	default:
		return fmt.Appendln(buf, b.holds)
	}
}

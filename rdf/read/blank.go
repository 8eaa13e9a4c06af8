package read

import (
	"strconv"
	"strings"

	"example.com/trialdb/rdf/internal/key"
)

// blankScope is the start of the key of each blank node of one file.
type blankScope string

// anonymous opens the labels of nodes that the file leaves unnamed.
const anonymous = "anon-"

func newBlankScope(scope string) blankScope {
	if scope != "" {
		scope += "_"
	}
	return blankScope(string(key.Blank) + scope)
}

// appendLabelled appends the key of _:label. A label that could pass for an
// unnamed node's gains a hyphen, which no number starts with.
func (b blankScope) appendLabelled(dst []byte, label string) []byte {
	dst = append(dst, b...)
	if rest, clash := strings.CutPrefix(label, anonymous); clash {
		return append(append(dst, anonymous+"-"...), rest...)
	}
	return append(dst, label...)
}

// appendUnnamed appends the key of the file's nth unnamed node.
func (b blankScope) appendUnnamed(dst []byte, n int64) []byte {
	return strconv.AppendInt(append(append(dst, b...), anonymous...), n, 10)
}

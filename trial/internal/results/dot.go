package results

import (
	"fmt"
	"strconv"
	"strings"

	"example.com/trialdb/rdf"
)

const dotOpening = `digraph {
  rankdir=LR
  node [fontname="sans-serif", fontsize=11, shape=box, style=rounded]
  edge [fontname="sans-serif", fontsize=10]
`

// picture is the layout of Graphviz's DOT: an arrow from each row's first column to its
// last, with the middle one as its label. Nodes are numbered as they appear, so two terms
// never share one, whatever their labels.
type picture struct {
	arity  int
	term   resolver
	spell  speller
	labels *cells
	nodes  map[uint32]int // by id
	count  int
}

func newPicture(term resolver, opts Options) (*picture, error) {
	arity := len(opts.Columns)
	if arity != 2 && arity != 3 {
		has := fmt.Sprintf("there are %d columns", arity)
		if opts.Boolean {
			has = "the answer is yes or no"
		} else if arity == 1 {
			has = "there is 1 column"
		}
		return nil, unwritableError("dot draws each row as an arrow, but " + has + ": ask for two (from, to) or three (from, label, to)")
	}
	spell := dotSpeller(tableSpeller(opts.Prefixes))
	return &picture{arity: arity, term: term, spell: spell, labels: newCells(term, spell), nodes: map[uint32]int{}}, nil
}

func (p *picture) rows(buf []byte, ids []uint32) (_ []byte, _ int, err error) {
	var ends [2]int
	for i, id := range [2]uint32{ids[0], ids[p.arity-1]} {
		if buf, ends[i], err = p.node(buf, id); err != nil {
			return nil, 0, err
		}
	}
	buf = appendNode(append(appendNode(append(buf, "  "...), ends[0]), " -> "...), ends[1])
	if p.arity == 3 && ids[1] != 0 {
		if buf, err = p.labels.append(append(buf, " [label="...), ids[1]); err != nil {
			return nil, 0, err
		}
		buf = append(buf, ']')
	}
	return append(buf, '\n'), 1, nil
}

// node returns a term's number, and declares it if it is new. Each unbound value is a point of its own.
func (p *picture) node(buf []byte, id uint32) ([]byte, int, error) {
	if n, known := p.nodes[id]; known {
		return buf, n, nil
	}
	p.count++
	buf = appendNode(append(buf, "  "...), p.count)
	if id == 0 {
		return append(buf, " [shape=point]\n"...), p.count, nil
	}
	term, err := p.term(id)
	if err != nil {
		return nil, 0, err
	}
	p.nodes[id] = p.count
	buf = p.spell(append(buf, " [label="...), term)
	switch term.Kind() {
	case rdf.KindLiteral:
		buf = append(buf, ", style=solid"...)
	case rdf.KindBlank:
		buf = append(buf, `, style="rounded,dashed"`...)
	default:
	}
	return append(buf, "]\n"...), p.count, nil
}

func appendNode(buf []byte, n int) []byte { return strconv.AppendInt(append(buf, 'n'), int64(n), 10) }

func (p *picture) end(buf []byte) []byte { return append(buf, "}\n"...) }

// maxLabel is in characters. A longer label makes a picture unreadable, and Graphviz refuses a far longer one.
const maxLabel = 100

var labelEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;", "\uFFFE", `\\uFFFE`, "\uFFFF", `\\uFFFF`)

// EscapeLabel makes text fit to stand between the quotes of a label. There Graphviz gives
// a meaning to backslashes and to HTML's entities, and passes on to SVG what XML forbids.
func EscapeLabel(text string) string { return labelEscapes.Replace(text) }

// dotSpeller quotes what a table would show.
func dotSpeller(plain speller) speller {
	return func(buf []byte, term rdf.Term) []byte {
		text := []rune(string(plain(nil, term)))
		if len(text) > maxLabel { // IRIs differ at their ends
			text = append(append(text[:maxLabel/2], '…'), text[len(text)-maxLabel/2+1:]...)
		}
		return append(append(append(buf, '"'), EscapeLabel(string(text))...), '"')
	}
}

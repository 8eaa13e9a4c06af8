package results

import "example.com/trialdb/rdf"

// bindings is the layout of SPARQL's JSON results, with a row on each line.
type bindings struct {
	cells   *cells
	keys    [][]byte // each column's name, quoted, with its colon
	started bool
}

func newBindings(columns []string, cells *cells) *bindings {
	b := &bindings{cells: cells}
	for _, name := range columns {
		b.keys = append(b.keys, append(appendQuoted(nil, name), ':'))
	}
	return b
}

func appendJSONHead(buf []byte, columns []string) []byte {
	buf = append(buf, `{"head":{"vars":[`...)
	for i, name := range columns {
		if i > 0 {
			buf = append(buf, ',')
		}
		buf = appendQuoted(buf, name)
	}
	return append(buf, `]},"results":{"bindings":[`...)
}

func (b *bindings) rows(buf []byte, ids []uint32) ([]byte, int, error) {
	if b.started {
		buf = append(buf, ',')
	}
	b.started = true
	buf = append(buf, "\n{"...)
	start := len(buf)
	for i, id := range ids[:len(b.keys)] {
		if id == 0 {
			continue
		}
		if len(buf) > start {
			buf = append(buf, ',')
		}
		var err error
		if buf, err = b.cells.append(append(buf, b.keys[i]...), id); err != nil {
			return nil, 0, err
		}
	}
	return append(buf, '}'), 1, nil
}

func (b *bindings) end(buf []byte) []byte { return append(buf, "\n]}}\n"...) }

// AppendJSONTerm appends a bound term as SPARQL's JSON results have it.
func AppendJSONTerm(buf []byte, term rdf.Term) []byte {
	switch term.Kind() {
	case rdf.KindIRI:
		buf = append(buf, `{"type":"uri"`...)
	case rdf.KindBlank:
		buf = append(buf, `{"type":"bnode"`...)
	default:
		buf = append(buf, `{"type":"literal"`...)
		if lang := term.Lang(); lang != "" {
			buf = appendQuoted(append(buf, `,"xml:lang":`...), lang)
		} else if !isString(term) {
			buf = appendQuoted(append(buf, `,"datatype":`...), term.Datatype())
		}
	}
	return append(appendQuoted(append(buf, `,"value":`...), term.Value()), '}')
}

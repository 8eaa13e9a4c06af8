package results

import (
	"fmt"
	"unicode/utf8"

	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/scan"
)

const xmlOpening = `<?xml version="1.0" encoding="UTF-8"?>` + "\n" + `<sparql xmlns="http://www.w3.org/2005/sparql-results#">` + "\n"

// xmlResults is the layout of SPARQL's XML results, with a row on each line.
type xmlResults struct {
	cells *cells
	tags  [][]byte // the start of each column's binding
}

func newXMLResults(columns []string, cells *cells) *xmlResults {
	x := &xmlResults{cells: cells}
	for _, name := range columns {
		x.tags = append(x.tags, append(appendXMLAttribute([]byte("<binding"), "name", name), '>'))
	}
	return x
}

func appendXMLHead(buf []byte, columns []string) []byte {
	buf = append(buf, xmlOpening+"<head>"...)
	for _, name := range columns {
		buf = append(appendXMLAttribute(append(buf, "<variable"...), "name", name), "/>"...)
	}
	return append(buf, "</head>\n<results>\n"...)
}

func (x *xmlResults) rows(buf []byte, ids []uint32) (_ []byte, _ int, err error) {
	buf = append(buf, "<result>"...)
	for i, id := range ids[:len(x.tags)] {
		if id == 0 {
			continue
		}
		if buf, err = x.cells.append(append(buf, x.tags[i]...), id); err != nil {
			return nil, 0, err
		}
		buf = append(buf, "</binding>"...)
	}
	return append(buf, "</result>\n"...), 1, nil
}

func (x *xmlResults) end(buf []byte) []byte { return append(buf, "</results>\n</sparql>\n"...) }

func appendXMLTerm(buf []byte, term rdf.Term) []byte {
	switch term.Kind() {
	case rdf.KindIRI:
		return append(appendXMLText(append(buf, "<uri>"...), term.Value()), "</uri>"...)
	case rdf.KindBlank:
		return append(appendXMLText(append(buf, "<bnode>"...), term.Value()), "</bnode>"...)
	}
	buf = append(buf, "<literal"...)
	if lang := term.Lang(); lang != "" {
		buf = appendXMLAttribute(buf, "xml:lang", lang)
	} else if !isString(term) {
		buf = appendXMLAttribute(buf, "datatype", term.Datatype())
	}
	return append(appendXMLText(append(buf, '>'), term.Value()), "</literal>"...)
}

func appendXMLAttribute(buf []byte, name, value string) []byte {
	return append(appendXMLText(append(buf, " "+name+`="`...), value), '"')
}

// appendXMLText escapes markup, and what a parser would normalise or a terminal obey.
func appendXMLText(buf []byte, text string) []byte {
	for _, r := range text {
		switch {
		case r == '&':
			buf = append(buf, "&amp;"...)
		case r == '<':
			buf = append(buf, "&lt;"...)
		case r == '>':
			buf = append(buf, "&gt;"...)
		case r == '"':
			buf = append(buf, "&quot;"...)
		case scan.Hidden(r):
			buf = fmt.Appendf(buf, "&#x%X;", r)
		default:
			buf = utf8.AppendRune(buf, r)
		}
	}
	return buf
}

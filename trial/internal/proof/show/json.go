package show

import (
	"bufio"
	"io"
	"maps"
	"slices"
	"strconv"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial/internal/proof"
	"example.com/trialdb/trial/internal/results"
)

// JSON writes a proof as one flat list, with a step on each line.
func JSON(w io.Writer, steps []proof.Step, prefixes map[string]string) error {
	out, places := bufio.NewWriterSize(w, bufferBytes), new(Places)
	buf := []byte(`{"prefixes":{`)
	for i, name := range slices.Sorted(maps.Keys(prefixes)) {
		buf = appendString(append(appendString(comma(buf, i), name), ':'), prefixes[name])
	}
	buf = append(buf, `},"steps":[`...)
	for i, step := range steps {
		buf = appendString(append(comma(buf, i), "\n"+`{"kind":`...), string(step.Kind))
		buf = appendField(buf, "relation", step.Relation)
		buf = append(buf, `,"row":[`...)
		for j, term := range step.Row {
			buf = appendTerm(comma(buf, j), term)
		}
		buf = appendField(append(buf, ']'), "rule", step.Rule)
		if at := places.Of(step.Pos); at.Line > 0 {
			buf = strconv.AppendInt(append(appendField(buf, "file", at.File), `,"line":`...), int64(at.Line), 10)
			buf = strconv.AppendInt(append(buf, `,"column":`...), int64(at.Column), 10)
		}
		buf = append(buf, `,"premises":[`...)
		for j, premise := range step.Premises {
			buf = strconv.AppendInt(comma(buf, j), int64(premise), 10)
		}
		if _, err := out.Write(append(buf, "]}"...)); err != nil {
			return err
		}
		buf = buf[:0]
	}
	if _, err := out.WriteString("\n]}\n"); err != nil {
		return err
	}
	return out.Flush()
}

// comma parts the element at index i from those before it.
func comma(buf []byte, i int) []byte {
	if i > 0 {
		return append(buf, ',')
	}
	return buf
}

// appendString relies on the escapes of [rdf.Term.Append] being JSON's too.
func appendString(buf []byte, text string) []byte { return rdf.String(text).Append(buf) }

// appendField appends a later member of an object, unless it is empty.
func appendField(buf []byte, name, text string) []byte {
	if text == "" {
		return buf
	}
	return appendString(append(append(append(buf, `,"`...), name...), `":`...), text)
}

// appendTerm appends a term as SPARQL's JSON results have it, and null if it is unbound.
func appendTerm(buf []byte, term rdf.Term) []byte {
	if term.Kind() == rdf.KindUnbound {
		return append(buf, "null"...)
	}
	return results.AppendJSONTerm(buf, term)
}

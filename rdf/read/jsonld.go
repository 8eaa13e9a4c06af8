package read

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/piprate/json-gold/ld"

	"example.com/trialdb/rdf/scan"
)

// The types of a decoded JSON value, as encoding/json and json-gold have them.
type (
	jsonValue  = any
	jsonObject = map[string]jsonValue
)

// readJSONLD reads the whole file, since a context may follow what it governs,
// lets json-gold expand it, and takes the triples from that.
func (j *job) readJSONLD() error {
	if err := j.in.fill(maxLine + 1); err != nil {
		return err
	}
	text := j.in.text()
	if len(text) > maxLine {
		return limit(fault("JSON-LD is read whole, and this file goes past the limit of 256 MiB", "split it, or convert it to N-Quads"))
	}
	document, bad := decodeJSON(text, j.report.encoding)
	if bad != nil {
		return j.locate(bad, origin{})
	} else if document == nil {
		return nil
	}
	nodes, err := j.expand(document, text)
	if err != nil {
		return err
	}
	if top, ok := document.(jsonObject); ok {
		j.noteContext(top["@context"])
	}
	return j.readExpanded(nodes)
}

// decodeJSON returns the one object or array in text, or nil if text is blank.
func decodeJSON(text, encoding string) (jsonValue, *scan.Error) {
	if bad := notUTF8(text, encoding); bad != nil {
		return nil, bad
	}
	if bad := checkJSONLimits(text); bad != nil {
		return nil, bad
	}
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber() // a float would round a long integer
	var document jsonValue
	err := decoder.Decode(&document)
	if e, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, faultAt(text, max(0, int(e.Offset)-1), "this is not JSON: "+e.Error(), "")
	}
	switch rest := strings.TrimLeft(text[decoder.InputOffset():], xmlSpace); {
	case errors.Is(err, io.EOF):
		return nil, nil
	case err != nil:
		return nil, faultAt(text, len(strings.TrimRight(text, xmlSpace)), "the file ends before its JSON does", "")
	case rest != "":
		return nil, faultAt(text, len(text)-len(rest), "more follows the end of the JSON", "put several documents in an array")
	}
	// json-gold would take a string for a URL to load.
	if start := strings.TrimLeft(text, xmlSpace); start[0] != '{' && start[0] != '[' {
		return nil, faultAt(text, len(text)-len(start), "JSON-LD starts with { or [", "")
	}
	floatVersions(document)
	return document, nil
}

// checkJSONLimits refuses deep nesting, and half of a surrogate pair, which
// encoding/json would turn into U+FFFD.
func checkJSONLimits(text string) *scan.Error {
	half := func(i int, digits string) bool {
		return i+6 <= len(text) && text[i:i+2] == `\u` && text[i+2]|0x20 == 'd' && strings.IndexByte(digits, text[i+3]|0x20) >= 0
	}
	depth, quoted := 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '"':
			quoted = !quoted
		case c == '\\' && half(i, "89ab") && half(i+6, "cdef"):
			i += 7
		case c == '\\' && half(i, "89abcdef"):
			return faultAt(text, i, text[i:i+6]+" is half of a surrogate pair, and no character", "")
		case c == '\\':
			i++
		case quoted:
		case c == '}' || c == ']':
			depth--
		case c == '{' || c == '[':
			if depth++; depth > scan.MaxDepth {
				return limit(faultAt(text, i, tooDeep().Cause, ""))
			}
		}
	}
	return nil
}

// floatVersions makes each "@version" a float, the only type that json-gold takes there.
func floatVersions(value jsonValue) {
	switch v := value.(type) {
	case []jsonValue:
		for _, member := range v {
			floatVersions(member)
		}
	case jsonObject:
		if number, ok := v["@version"].(json.Number); ok {
			v["@version"], _ = number.Float64() // too large a one is infinite, and refused
		}
		for _, member := range v {
			floatVersions(member)
		}
	}
}

// expand applies the contexts. JSON-LD ignores a key that none defines, which the report then tells of.
func (j *job) expand(document jsonValue, text string) (nodes []jsonValue, err error) {
	defer func() {
		// json-gold assumes the types of some values without checking them.
		if recover() != nil {
			err = fault("this is not JSON-LD: a keyword has a value of the wrong type", "")
		}
	}()
	contexts := &suppliedContexts{texts: j.Contexts, decoded: map[string]jsonValue{}}
	options := ld.NewJsonLdOptions(j.base())
	options.DocumentLoader, options.SafeMode = contexts, true
	nodes, err = ld.NewJsonLdProcessor().Expand(document, options)
	if e, ok := errors.AsType[*ld.JsonLdError](err); ok && e.Code == ld.InvalidProperty {
		j.report.Notes = append(j.report.Notes, "some keys are no IRIs and no @context defines them, so their values are left out")
		options.SafeMode = false
		nodes, err = ld.NewJsonLdProcessor().Expand(document, options)
	}
	switch url := contexts.missing; {
	case err == nil:
		return nodes, nil
	case contexts.failure != nil:
		return nil, contexts.failure
	case url != "":
		bad := fault("the context "+url+" is not in the file, and nothing is ever fetched",
			"save a copy of it, and name that with --context '"+url+"=FILE'")
		if at := strings.Index(text, `"`+url+`"`); at >= 0 {
			bad = place(faultAt(text, at, bad.Cause, bad.Mend), 0)
		}
		return nil, bad
	}
	return nil, fault(fmt.Sprintf("this is not JSON-LD: %.200s", err), "")
}

// suppliedContexts takes the place of json-gold's loader, which fetches URLs and opens files.
type suppliedContexts struct {
	texts   map[string][]byte
	decoded map[string]jsonValue
	// json-gold rewords the errors of a loader, so they are kept here.
	missing string
	failure *scan.Error
}

// LoadDocument implements [ld.DocumentLoader].
func (s *suppliedContexts) LoadDocument(url string) (*ld.RemoteDocument, error) {
	if s.decoded[url] == nil {
		data, ok := s.texts[url]
		if !ok {
			s.missing = url
			return nil, errors.ErrUnsupported
		}
		text, err := Text(data, "", "")
		bad, _ := errors.AsType[*scan.Error](err)
		if bad == nil {
			s.decoded[url], bad = decodeJSON(text, utf8Name)
		}
		if bad != nil {
			s.failure = fault(fmt.Sprintf("in the file given for the context %s, line %d: %s", url, bad.Line, bad.Cause), "")
			return nil, s.failure
		}
	}
	return &ld.RemoteDocument{DocumentURL: url, Document: s.decoded[url]}, nil
}

// noteContext reports the terms of a context that serve as prefixes.
func (j *job) noteContext(context jsonValue) {
	for _, each := range ld.Arrayify(context) {
		terms, _ := each.(jsonObject)
		for term, value := range terms {
			if namespace, _ := value.(string); strings.HasSuffix(namespace, "/") || strings.HasSuffix(namespace, "#") {
				j.notePrefix(term, namespace)
			}
		}
	}
}

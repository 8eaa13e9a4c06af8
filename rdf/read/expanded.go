package read

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/scan"
)

// expanded turns JSON-LD's expanded form into triples. json-gold can too, but it
// rounds long integers and silently drops IRIs that do not look like web addresses.
//
// A term is its key, or "" if it is ill-formed. JSON-LD leaves out the triples of
// such a term, and the report counts them.
type expanded struct {
	triples
	dropped int
	reason  string // for the first of those
	lost    bool   // the graph being read has an ill-formed name
	err     error
}

func (j *job) readExpanded(nodes []jsonValue) (err error) {
	e := new(expanded)
	if e.triples, err = j.newTriples(); err != nil {
		return err
	}
	if e.nodes(nodes); e.err != nil {
		return e.err
	}
	if e.dropped > 0 {
		j.report.Notes = append(j.report.Notes, "left out "+count(e.dropped, "ill-formed triple")+", as JSON-LD prescribes: "+e.reason)
	}
	j.send(e.out)
	return nil
}

// objects returns the objects in an array.
func objects(value jsonValue) (all []jsonObject) {
	members, _ := value.([]jsonValue)
	for _, member := range members {
		if object, ok := member.(jsonObject); ok {
			all = append(all, object)
		}
	}
	return all
}

func (e *expanded) emit(subject, predicate, object string) {
	if e.lost || given(subject, predicate, object) < 3 {
		e.dropped++
	} else if e.err == nil {
		e.err = e.add(subject, predicate, object)
	}
}

func (e *expanded) checked(term string, bad *scan.Error) string {
	if bad != nil && bad.Limit {
		e.err = bad
	} else if bad != nil {
		e.reason = cmp.Or(e.reason, bad.Cause)
	}
	return term
}

func (e *expanded) resource(id string) string {
	if label, blank := strings.CutPrefix(id, "_:"); blank {
		return e.labelled(label)
	}
	return e.checked(checkedIRI(id))
}

func (e *expanded) predicate(name string) string {
	if strings.HasPrefix(name, "_:") {
		return e.checked("", fault("the blank node "+printable(name)+" cannot be a predicate", ""))
	}
	return e.resource(name)
}

func (e *expanded) nodes(array jsonValue) {
	for _, node := range objects(array) {
		e.term(node)
	}
}

// term returns the term for a value, a list or a node, and adds the triples inside it.
func (e *expanded) term(object jsonObject) string {
	if value, ok := object["@value"]; ok {
		datatype, _ := object["@type"].(string)
		lang, _ := object["@language"].(string)
		text, datatype := spellJSON(value, datatype)
		return e.checked(checkedLiteral(text, datatype, lang))
	}
	if members, ok := object["@list"]; ok {
		return e.list(objects(members))
	}
	var node string
	switch id, named := object["@id"]; id := id.(type) {
	case string:
		node = e.resource(id)
	default:
		if node = e.fresh(); named {
			node = e.checked("", fault("an @id has the form of a keyword", ""))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(object)) {
		e.entry(node, name, object[name])
	}
	return node
}

func (e *expanded) entry(node, name string, value jsonValue) {
	switch name {
	case "@type":
		classes, _ := value.([]jsonValue)
		for _, class := range classes {
			if id, ok := class.(string); ok {
				e.emit(node, rdfType, e.resource(id))
			}
		}
	case "@reverse":
		reversed, _ := value.(jsonObject)
		for _, name := range slices.Sorted(maps.Keys(reversed)) {
			for _, subject := range objects(reversed[name]) {
				e.emit(e.term(subject), e.predicate(name), node)
			}
		}
	case "@graph":
		if node != "" && len(objects(value)) == 0 {
			e.to.report.EmptyGraphs = append(e.to.report.EmptyGraphs, rdf.FromKey(node))
		}
		outer, lost := e.graph, e.lost
		e.graph, e.lost = []byte(node), node == ""
		e.nodes(value)
		e.graph, e.lost = outer, lost
	case "@included":
		e.nodes(value)
	default:
		for _, object := range objects(value) {
			e.emit(node, e.predicate(name), e.term(object))
		}
	}
}

func (e *expanded) list(members []jsonObject) string {
	rest := rdfNil
	for _, member := range slices.Backward(members) {
		cell := e.fresh()
		e.emit(cell, rdfFirst, e.term(member))
		e.emit(cell, rdfRest, rest)
		rest = cell
	}
	return rest
}

// spellJSON returns the spelling and the datatype of a @value, given its @type if it has one.
func spellJSON(value jsonValue, datatype string) (string, string) {
	if datatype == "@json" {
		return canonicalJSON(value), rdf.RDF + "JSON"
	}
	number, numeric := value.(json.Number)
	if truth, ok := value.(bool); ok {
		return strconv.FormatBool(truth), cmp.Or(datatype, rdf.XSD+"boolean")
	} else if !numeric {
		return fmt.Sprint(value), datatype
	}
	float, _ := number.Float64() // too large a one is infinite
	switch {
	case math.IsInf(float, 0):
		return number.String(), cmp.Or(datatype, rdf.XSD+"double")
	case float != math.Trunc(float) || math.Abs(float) >= 1e21 || datatype == rdf.XSD+"double":
		mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(float, 'E', -1, 64), "E")
		if !strings.Contains(mantissa, ".") {
			mantissa += ".0"
		}
		power, _ := strconv.Atoi(exponent)
		return mantissa + "E" + strconv.Itoa(power), cmp.Or(datatype, rdf.XSD+"double")
	case float == 0:
		number = "0"
	case strings.ContainsAny(number.String(), ".eE"):
		number = json.Number(strconv.FormatFloat(float, 'f', 0, 64))
	}
	return number.String(), cmp.Or(datatype, rdf.XSD+"integer")
}

// canonicalJSON spells a value with its keys sorted, no spaces, and numbers as JavaScript prints them.
func canonicalJSON(value jsonValue) string {
	// What was decoded from JSON can be encoded, and a number too large for a float stays as it is.
	var floats jsonValue
	if plain, _ := json.Marshal(value); json.Unmarshal(plain, &floats) != nil {
		floats = value
	}
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(floats)
	return strings.TrimSuffix(text.String(), "\n")
}

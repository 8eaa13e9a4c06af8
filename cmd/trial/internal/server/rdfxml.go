package server

import (
	"bufio"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial"
)

// rdfXML is the one format that the library does not write. It cannot hold every graph,
// but it is all that rdflib and SPARQLWrapper accept for a graph by default.
const rdfXML trial.Format = "rdfxml"

const rdfNamespace = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"

// syntaxNames are the names in rdfNamespace that RDF/XML does not read as properties.
var syntaxNames = []string{
	"RDF", "ID", "about", "parseType", "resource", "nodeID", "datatype", "Description", "li", "aboutEach", "aboutEachPrefix", "bagID",
}

var xmlEscapes = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;", "\r", "&#13;", "\n", "&#10;", "\t", "&#9;")

// writeRDFXML writes rows of three columns, each as an element of its own.
func writeRDFXML(w io.Writer, rows *trial.Rows) error {
	out := bufio.NewWriterSize(w, heldBytes)
	if _, err := out.WriteString(`<?xml version="1.0" encoding="utf-8"?>` + "\n" + `<rdf:RDF xmlns:rdf="` + rdfNamespace + "\">\n"); err != nil {
		return err
	}
	for row, err := range rows.All() {
		if err != nil {
			return err
		}
		element, err := describeTriple(row[0], row[1], row[2])
		if err != nil {
			return err
		}
		if _, err := out.WriteString(element); err != nil {
			return err
		}
	}
	if _, err := out.WriteString("</rdf:RDF>\n"); err != nil {
		return err
	}
	return out.Flush()
}

func describeTriple(s, p, o rdf.Term) (string, error) {
	for _, t := range []rdf.Term{s, p, o} {
		if reason := objection(t); reason != "" {
			return "", unfit(t, reason)
		}
	}
	namespace, name := splitProperty(p.Value())
	switch {
	case s.Kind() == rdf.KindLiteral:
		return "", unfit(s, "a subject cannot be a literal")
	case p.Kind() != rdf.KindIRI:
		return "", unfit(p, "a predicate must be an IRI")
	case name == "" || namespace == rdfNamespace && slices.Contains(syntaxNames, name):
		return "", unfit(p, "it has no name for this predicate")
	}
	start := "<rdf:Description" + node("rdf:about", s) + "><p:" + name + attribute("xmlns:p", namespace)
	switch {
	case o.Kind() != rdf.KindLiteral:
		return start + node("rdf:resource", o) + "/></rdf:Description>\n", nil
	case o.Lang() != "":
		start += attribute("xml:lang", o.Lang())
	case o.Datatype() != rdf.XSD+"string":
		start += attribute("rdf:datatype", o.Datatype())
	}
	return start + ">" + xmlEscapes.Replace(o.Value()) + "</p:" + name + "></rdf:Description>\n", nil
}

// objection says why a term can stand nowhere in RDF/XML, or is empty.
func objection(t rdf.Term) string {
	iri := t.Datatype()
	if t.Kind() == rdf.KindIRI {
		iri = t.Value()
	}
	scheme, _, absolute := strings.Cut(iri, ":")
	switch {
	case t == rdf.Term{}:
		return "a triple has no unbound value"
	case t.Kind() != rdf.KindBlank && (!absolute || scheme == "" || strings.ContainsAny(scheme, "/?#")):
		return "RDF has no relative IRIs"
	case t.Kind() == rdf.KindBlank && strings.ContainsFunc(t.Value(), func(r rune) bool { return !inName(r) }):
		return "its label is no name in XML"
	case strings.ContainsFunc(t.Value()+t.Datatype(), func(r rune) bool { return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF }):
		return "XML cannot hold one of its characters"
	}
	return ""
}

func unfit(t rdf.Term, reason string) error {
	return badRequest("cannot write %.100s as RDF/XML: %s; ask for another format", t, reason)
}

// splitProperty parts an IRI before the longest name of XML that it ends with.
func splitProperty(iri string) (namespace, name string) {
	name = iri[len(strings.TrimRightFunc(iri, inName)):]
	name = strings.TrimLeftFunc(name, func(r rune) bool { return !startsName(r) })
	return iri[:len(iri)-len(name)], name
}

// startsName keeps to letters. XML leaves out the three that lie between ASCII and À.
func startsName(r rune) bool {
	return r == '_' || unicode.IsLetter(r) && (r < utf8.RuneSelf || r >= 'À')
}

func inName(r rune) bool { return startsName(r) || r == '-' || r == '.' || '0' <= r && r <= '9' }

// node names an IRI by the given attribute. A blank node's label gains a letter, since it may start with a digit.
func node(name string, t rdf.Term) string {
	if t.Kind() == rdf.KindBlank {
		return attribute("rdf:nodeID", "n"+t.Value())
	}
	return attribute(name, t.Value())
}

func attribute(name, value string) string { return " " + name + `="` + xmlEscapes.Replace(value) + `"` }

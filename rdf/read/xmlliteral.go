package read

import (
	"encoding/xml"
	"slices"
	"strings"

	"example.com/trialdb/rdf/scan"
)

// canonical writes XML in its exclusive canonical form, with comments, which is
// the spelling of an rdf:XMLLiteral.
type canonical struct {
	strings.Builder
	namespaces map[string]string // in scope in the file
	written    map[string]string // in scope in the literal
	shadowed   [][]binding       // for each open element
}

// literal reads the rest of the open element, and returns its content as XML.
func (x *xmlTokens) literal() (string, error) {
	c := canonical{namespaces: x.namespaces, written: map[string]string{"xml": xmlNamespace}}
	for c.Len() <= scan.MaxTerm {
		token, err := x.next()
		if err != nil {
			return "", err
		}
		switch t := token.(type) {
		case xml.StartElement:
			c.start(t)
		case xml.EndElement:
			if len(c.shadowed) == 0 {
				return c.String(), nil
			}
			c.end(t)
		case xml.CharData:
			c.escape(string(t), "&<>\r")
		case xml.Comment:
			c.WriteString("<!--" + string(t) + "-->")
		case xml.ProcInst:
			c.WriteString("<?" + strings.TrimSuffix(t.Target+" "+string(t.Inst), " ") + "?>")
		}
		if bad := notUTF8(x.text.text[x.text.token:x.text.at], x.encoding); bad != nil {
			return "", x.at(bad) // the decoder does not check comments
		}
	}
	return "", x.at(termTooLong())
}

// start writes a tag, which declares just the prefixes that it uses and no outer tag has declared.
func (c *canonical) start(e xml.StartElement) {
	used := []string{e.Name.Space}
	var attributes []xml.Attr
	for _, a := range e.Attr {
		if _, declares := declaredPrefix(a.Name); declares {
			continue
		}
		if attributes = append(attributes, a); a.Name.Space != "" {
			used = append(used, a.Name.Space)
		}
	}
	slices.Sort(used)
	c.WriteString("<" + qualified(e.Name))
	var shadowed []binding
	for _, prefix := range used {
		if namespace := c.namespaces[prefix]; c.written[prefix] != namespace {
			shadowed = append(shadowed, binding{prefix, c.written[prefix]})
			c.written[prefix] = namespace
			c.attribute(strings.TrimSuffix("xmlns:"+prefix, ":"), namespace)
		}
	}
	c.shadowed = append(c.shadowed, shadowed)
	expanded := func(name xml.Name) xml.Name {
		if name.Space != "" {
			name.Space = c.namespaces[name.Space]
		}
		return name
	}
	slices.SortFunc(attributes, func(a, b xml.Attr) int { return compareNames(expanded(a.Name), expanded(b.Name)) })
	for _, a := range attributes {
		c.attribute(qualified(a.Name), a.Value)
	}
	c.WriteByte('>')
}

func (c *canonical) end(e xml.EndElement) {
	last := len(c.shadowed) - 1
	for _, b := range c.shadowed[last] {
		c.written[b.prefix] = b.namespace
	}
	c.shadowed = c.shadowed[:last]
	c.WriteString("</" + qualified(e.Name) + ">")
}

func (c *canonical) attribute(name, value string) {
	c.WriteString(" " + name + `="`)
	c.escape(value, "&<\"\t\n\r")
	c.WriteByte('"')
}

// escape writes text with a reference for each of the special characters.
func (c *canonical) escape(text, special string) {
	references := [...]string{'&': "&amp;", '<': "&lt;", '>': "&gt;", '"': "&quot;", '\t': "&#x9;", '\n': "&#xA;", '\r': "&#xD;"}
	for i := strings.IndexAny(text, special); i >= 0; i = strings.IndexAny(text, special) {
		c.WriteString(text[:i] + references[text[i]])
		text = text[i+1:]
	}
	c.WriteString(text)
}

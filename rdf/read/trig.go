package read

import "example.com/trialdb/rdf"

// keywordGraph parses GRAPH name { ... }, or the default graph's bare { ... }.
func (t *turtle) keywordGraph() error {
	if t.s.Keyword("graph") {
		const wanted = "the graph's name (an IRI or a blank node)"
		if c := t.peek(); c != '<' && c != '_' && c != '[' && !t.s.AtPrefixedName() {
			return t.s.Expected(wanted, "")
		}
		name, _, err := t.subject()
		if err != nil {
			return err
		}
		if t.peek(); !name {
			return t.s.Pos().Error("a graph's name cannot have properties", "")
		}
	}
	return t.braces()
}

// braces parses the triples of the graph whose name, if it has one, is the whole stack.
func (t *turtle) braces() error {
	if !t.accept('{') {
		return t.s.Expected(`"{"`, "")
	}
	t.graph = append(t.graph[:0], t.stack...)
	if t.peek() == '}' && len(t.graph) > 0 {
		t.report.EmptyGraphs = append(t.report.EmptyGraphs, rdf.FromKey(string(t.graph)))
	}
	for !t.accept('}') {
		t.stack = t.stack[:0]
		_, described, err := t.subject()
		if err != nil {
			return err
		}
		if c := t.peek(); !described || c != '.' && c != '}' {
			if err := t.properties(span{0, len(t.stack)}); err != nil {
				return err
			}
		}
		if !t.accept('.') && t.peek() != '}' {
			return t.s.Expected(`".", ";", "," or "}"`, "check that the statement before this ends with a dot")
		}
	}
	t.graph = t.graph[:0]
	return nil
}

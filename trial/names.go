package trial

import (
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"example.com/trialdb/index"
	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/scan"
	"example.com/trialdb/storage"
)

// resolveNames lets a destination such as ex:g stand for a named graph, as it does in every other option.
func resolveNames(w *storage.Write, inputs []Input) ([]Input, error) {
	if !slices.ContainsFunc(inputs, func(in Input) bool { return strings.Contains(in.relation, ":") }) {
		return inputs, nil
	}
	before, err := w.View()
	if err != nil {
		return nil, err
	}
	stored, err := arities(before)
	inputs = slices.Clone(inputs)
	for i := range inputs {
		if name := inputs[i].relation; !strings.HasPrefix(name, "<") {
			inputs[i].relation = relationFor(name, stored, before.Prefixes())
		}
	}
	return inputs, err
}

func checkRelationName(name string) error {
	switch graph, named := graphNamed(name); {
	case name == "" || !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl):
		return invalidf("%q cannot be the name of a relation", name)
	case name == quadsRelation || name == graphsRelation || name == stagedRelation:
		return invalidf("the name %s is reserved: write to a named graph by its <IRI>", name)
	case name[0] == '<' && (!named || scan.Resolve("relative:", graph.Value()) != graph.Value()):
		return invalidf("%s cannot name a graph: give an absolute IRI in angle brackets, as in <http://example.org/g>", name)
	}
	return nil
}

// graphNamed returns the graph that a relation's name, <iri>, stands for.
func graphNamed(relation string) (graph rdf.Term, ok bool) {
	if !strings.HasPrefix(relation, "<") {
		return graph, false
	}
	s := scan.New(&scan.Source{Text: relation}, scan.Options{Dialect: scan.Turtle})
	iri, err := s.IRI()
	return rdf.IRI(iri), err == nil && s.Rest() == ""
}

// relationFor returns the name, as a query has it, of what an option calls name:
// ex:g and http://example.org/g are <http://example.org/g>, unless a relation is called so.
func relationFor(name string, stored map[string]int, prefixes map[string]string) string {
	if _, ok := stored[name]; ok {
		return name
	}
	text := name
	if strings.Contains(name, "://") && name[0] != '<' {
		text = "<" + name + ">"
	}
	s := scan.New(&scan.Source{Text: text}, scan.Options{Dialect: scan.SPARQL, Prefixes: prefixes})
	if iri, err := s.IRI(); err == nil && s.Rest() == "" {
		return rdf.IRI(iri).String()
	}
	return name
}

// mustExist fails, with the names that there are, unless a view has a relation or a named graph.
func mustExist(view *storage.View, name string) error {
	if graph, named := graphNamed(name); named {
		if id, err := findGraph(view, graph); id != index.Unbound || err != nil {
			return err
		}
		return unknownGraph(view, name, scan.Pos{})
	}
	if rel, err := view.Relation(name); rel != nil || err != nil {
		return err
	}
	stored, err := arities(view)
	if err != nil {
		return err
	}
	return invalidf("unknown relation %s; %s", name, knownRelations(stored))
}

// arities returns the number of columns of each relation that a user can name.
func arities(view *storage.View) (map[string]int, error) {
	relations, err := view.Relations()
	stored := map[string]int{}
	for _, r := range relations {
		if r.Name != quadsRelation && r.Name != graphsRelation {
			stored[r.Name] = r.Arity
		}
	}
	return stored, err
}

func knownRelations(stored map[string]int) string {
	const shown = 20
	names := slices.Sorted(maps.Keys(stored))
	if len(names) == 0 {
		return "there are no relations"
	} else if len(names) > shown {
		names = append(names[:shown], "...")
	}
	return "the relations are " + strings.Join(names, ", ")
}

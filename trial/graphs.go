package trial

// The reserved relations that hold the named graphs. A write that adds to the
// first adds to the second too, and neither exists until there is a named graph.
const (
	// quadsRelation has a row (graph, subject, predicate, object) for each triple in a named graph.
	quadsRelation = "@quads"
	// graphsRelation has a row (graph) for each named graph, so a graph can exist and be empty.
	graphsRelation = "@graphs"
)

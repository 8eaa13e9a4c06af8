package pattern

import "strings"

// Meaning says what a relation holds that [Lower] has made
// up, or returns "". Each is named for its part in the pattern, with a number.
func Meaning(relation string) string {
	stem := strings.TrimRight(relation, "0123456789")
	if aggregate, total := strings.CutSuffix(stem, "_or_unbound"); total {
		return "each group with its " + strings.ToUpper(aggregate) + ", or with UNDEF if that has no value"
	}
	switch stem {
	case "count", "sum", "avg", "min", "max", "sample", "group_concat":
		return "each group with its " + strings.ToUpper(stem)
	case "keys":
		return "the values for which an OPTIONAL, a negation or an EXISTS is asked"
	case "optional":
		return "each key with what the OPTIONAL matches, or with UNDEF if nothing does"
	case "matched":
		return "the keys that the OPTIONAL matches, with the matches"
	case "found":
		return "the keys for which the inner pattern has a solution"
	case "exists":
		return "each key with the truth of the EXISTS"
	case "union":
		return "the solutions of the branches of a UNION"
	case "values":
		return "the rows of VALUES"
	case "join":
		return "the compatible solutions of two patterns, with a rule for each way to leave a shared variable unbound"
	case "merge":
		return "two compatible values of a variable, and the one that their join has"
	case "match":
		return "the solutions so far"
	case "choice":
		return "the values that a FILTER allows a variable"
	case "typed":
		return "the values that are literals, and no plain strings"
	case "equal":
		return "the pairs of values that are equal, as the same term or by value"
	case "rows":
		return "the solutions that are grouped"
	case "groups":
		return "the keys of the groups"
	case "distinct":
		return "the DISTINCT solutions of a subquery"
	case "slice":
		return "the solutions of a subquery that OFFSET and LIMIT leave"
	case "first":
		return "for each key, the first of the solutions that a subquery has left"
	case "rest":
		return "the solutions that a subquery has left, for OFFSET and LIMIT to take from"
	case "described":
		return "the resources to DESCRIBE, and the blank nodes that they lead to"
	case "seed":
		return "the terms at which a path starts or ends"
	case "path":
		return "the ends of a path in each named graph, the empty ones too"
	case "graph":
		return "the default graph: the merge of those that FROM names"
	case "graphs":
		return "the names of the graphs that GRAPH may choose"
	case "quads":
		return "the triples of the named graphs, of which there are none"
	case "empty":
		return "a graph with no triples"
	}
	return ""
}

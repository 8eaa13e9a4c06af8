package sparql

import "example.com/trialdb/trial/internal/sparql/pattern"

// Override puts a dataset in the place of the query's FROM and FROM NAMED, as the
// SPARQL Protocol does. It has at least one graph.
func (q *Query) Override(defaults, named []pattern.Term) {
	q.From, q.FromNamed, q.ReadsDefaultGraph = defaults, named, false
}

// Override gives each operation that has a pattern a dataset, as USING and USING NAMED
// would. The protocol forbids that beside a dataset of the operation's own.
func (u *Update) Override(defaults, named []pattern.Term) error {
	for _, op := range u.Operations {
		if len(op.using)+len(op.usingNamed) > 0 || op.with.Term.Key() != "" {
			return op.Pos.Error("this operation has WITH or USING, and the request names a dataset too", "name the graphs in only one of the two places")
		}
		op.using, op.usingNamed, op.ReadsDefaultGraph = defaults, named, false
	}
	return nil
}

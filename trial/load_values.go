package trial

import (
	"fmt"
	"math"
	"unicode/utf8"

	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/scan"
)

func addValues(to receiver, in Input) (InputReport, error) {
	report := InputReport{Name: in.name, Relation: in.relation, Rows: int64(len(in.rows)), Reading: "values"}
	if err := checkRelationName(in.relation); err != nil {
		return report, err
	} else if len(in.rows) == 0 {
		return report, to.end(report, nil)
	}
	const batchBytes = 1 << 20
	batch := &rdf.Batch{Arity: len(in.rows[0])}
	for i, row := range in.rows {
		if len(row) != batch.Arity || len(row) == 0 {
			return report, invalidf("%s: row %d has %d columns; every row needs as many as the first, and at least one", in.name, i+1, len(row))
		}
		for _, term := range row {
			if term.Kind() == rdf.KindUnbound || !utf8.ValidString(term.Key()) {
				return report, invalidf("%s: row %d holds the zero Term, or text that is not UTF-8", in.name, i+1)
			} else if size := len(term.Key()); size > scan.MaxTerm || len(batch.Keys) > math.MaxInt32-size {
				return report, &SyntaxError{File: in.name, Limit: true, Cause: fmt.Sprintf("row %d is too long: the limit for a term is %d MiB", i+1, scan.MaxTerm>>20)}
			}
			batch.Keys = append(batch.Keys, term.Key()...)
			batch.Ends = append(batch.Ends, uint32(len(batch.Keys)))
		}
		if len(batch.Keys) >= batchBytes || i == len(in.rows)-1 {
			if err := to.add(in.relation, batch); err != nil {
				return report, err
			}
			batch.Keys, batch.Ends = batch.Keys[:0], batch.Ends[:0]
		}
	}
	return report, to.end(report, nil)
}

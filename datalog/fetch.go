package datalog

import (
	"example.com/trialdb/datalog/internal/eval"
	"example.com/trialdb/datalog/syntax"
)

// Fetcher is a [Source] with further relations, which are too costly to read whole.
type Fetcher interface {
	Source
	// Remote returns the number of columns of each such relation. The rewrites take them for stored ones.
	Remote() map[string]int
	// Plan receives the rewritten rules and their outputs, and returns them with
	// fetches in the place of the remote relations. No seed may depend on its own fetch.
	Plan(rules []syntax.Rule, outputs []string) ([]syntax.Rule, []string, []Fetch)
}

// Fetch is a relation named Pred, of Arity columns, that its function Rows delivers.
// Rows may ask for the values of Seeds: relations of one column that no rule reads.
// Every fetch is complete before the first row of any output.
type Fetch = eval.Fetch

// Delivery gives a [Fetch] its seeds, and takes its rows.
type Delivery = eval.Delivery

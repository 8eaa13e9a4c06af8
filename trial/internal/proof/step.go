// Package proof says why a row is in an answer.
//
// A proof is a list of steps, in which each names the steps that it follows from.
// It is flat so that no work on it recurses to its depth, and so that a row which
// serves twice is proved once.
package proof

import (
	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/scan"
)

// Kind says on what ground a [Step] holds.
type Kind string

// The kinds of step.
const (
	// Stored is a row that the data has.
	Stored Kind = "stored"
	// Derived is a row that follows from its premises by a rule or an operator.
	Derived Kind = "derived"
	// Absent is a negation that holds.
	Absent Kind = "absent"
	// Condition is a comparison, a function or an aggregate that holds.
	Condition Kind = "condition"
	// Walk is a pair of terms that a path joins. Its premises are the moves and tests, in order.
	Walk Kind = "walk"
	// Move is one axis step of a walk, between a pair of terms. Its first premise is the triple.
	Move Kind = "move"
)

// Step is one claim of a proof. In a proof, the first step is the answer's row, and
// every premise stands after each step that cites it.
type Step struct {
	Kind Kind
	// Relation names what Row is in, as the query does. It is empty for a condition.
	Relation string
	Row      []rdf.Term
	// Rule is the rule, operator, path or condition, in the query's own language.
	Rule string
	Pos  scan.Pos // where Rule is written, if anywhere
	// Premises are indexes of steps, in the order of the rule's body.
	Premises []int
}

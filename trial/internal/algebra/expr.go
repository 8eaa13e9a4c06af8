// Package algebra reads TriAL*, the triple algebra with recursion, and lowers it
// to rules.
//
// Every expression stands for a set of triples. [Parse] makes a tree of them, in
// which a name given by let is a shared node, and [Lower] gives each operator a
// relation and one or two rules. Neither looks at any row.
package algebra

import (
	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/scan"
)

// Query is a parsed text.
type Query struct {
	Root *Expr
	// Exprs lists every node once, after its operands, and includes those of a let
	// that nothing uses. A chain of operators may be as deep as the text is long,
	// so a pass loops over this list instead of recursing.
	Exprs []*Expr
	// Prefixes maps each prefix that the text declares, without its colon, to an IRI.
	Prefixes map[string]string
}

// Op is the operator of an [Expr].
type Op uint8

// The operators.
const (
	OpRelation     Op = iota // the stored Relation
	OpUniverse               // U
	OpSelect                 // select[Conditions](Left)
	OpComplement             // not Left
	OpJoin                   // Left join[Output; Conditions] Right
	OpIntersect              // Left intersect Right
	OpUnion                  // Left union Right
	OpMinus                  // Left minus Right
	OpRightClosure           // (Left join[Output; Conditions])*
	OpLeftClosure            // (join[Output; Conditions] Left)*
)

// Expr is one node of a query.
type Expr struct {
	Op          Op
	Left, Right *Expr
	Relation    string
	Output      [3]Position
	Conditions  []Condition
	// Name is the first that a let gave the node. Only a named node is shared.
	Name string
	Pos  scan.Pos // of the operator
}

// Position is a place in the two triples of a join: 0 to 2 are written 1, 2 and
// 3, and 3 to 5 are written 1', 2' and 3'.
type Position uint8

// Condition is Left = Right or, if Negated, Left != Right. An object is never
// compared with a data value.
type Condition struct {
	Left, Right Operand
	Negated     bool
}

// OperandKind says what an [Operand] stands for.
type OperandKind uint8

// The kinds of operand.
const (
	Constant OperandKind = iota // Term
	Object                      // the term at Position
	Value                       // a value that the two-column Relation gives that term
	Property                    // a value that the property Term gives it in the graph
)

// Operand is one side of a [Condition].
type Operand struct {
	Kind     OperandKind
	Position Position
	Term     rdf.Term
	Relation string
	Pos      scan.Pos
}

func (o Operand) isData() bool { return o.Kind == Value || o.Kind == Property }

// Columns returns the names of the columns of every answer.
func Columns() []string { return []string{"s", "p", "o"} }

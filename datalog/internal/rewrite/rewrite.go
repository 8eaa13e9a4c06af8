// Package rewrite turns rules into rules that give the same answers for less work.
package rewrite

import "example.com/trialdb/datalog/syntax"

// Program is a set of checked rules and what is asked of them.
type Program struct {
	Rules   []syntax.Rule
	Outputs []string       // the relations whose rows are wanted
	Stored  map[string]int // each stored relation's number of columns
}

// Options choose the passes. None changes the answer.
type Options struct {
	// Plain switches off every pass that the executor can do without.
	Plain bool
}

// Apply rewrites a program, and leaves its argument as it was.
func Apply(in Program, _ Options) Program {
	p := newProgram(in)
	p.prepare()
	return p.export()
}

package datalog

import (
	"example.com/trialdb/datalog/internal/rewrite"
	"example.com/trialdb/datalog/syntax"
)

// Rewrite returns the rules that Run evaluates for the given outputs, and the
// relation that holds each output among them. Stored maps each stored relation
// to its number of columns. In the result no stored relation is a rule's head,
// and no literal is a [syntax.OpSameValue].
func Rewrite(rules []syntax.Rule, outputs []string, stored map[string]int, opts Options) ([]syntax.Rule, []string) {
	in := rewrite.Program{Rules: rules, Outputs: outputs, Stored: stored}
	var passes rewrite.Options
	if opts.Plain {
		passes.Skip = rewrite.Optional()
	}
	out := rewrite.Apply(in, passes)
	return out.Rules, out.Outputs
}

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
	out := rewrite.Apply(rewrite.Program{Rules: rules, Outputs: outputs, Stored: stored}, passes(opts))
	return out.Rules, out.Outputs
}

func passes(opts Options) rewrite.Options {
	if opts.Plain {
		return rewrite.Options{Skip: rewrite.Optional()}
	}
	return rewrite.Options{}
}

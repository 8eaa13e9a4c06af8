package datalog

import (
	"context"
	"fmt"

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

// rewriteWithin applies the passes, but returns as soon as ctx ends. The pass under way finishes in the background.
func rewriteWithin(ctx context.Context, in rewrite.Program, opts rewrite.Options) (rewrite.Program, error) {
	opts.Stop = func() bool { return ctx.Err() != nil }
	var out rewrite.Program
	done := make(chan error, 1)
	finished := make(chan struct{})
	go func() {
		defer close(finished)
		defer func() {
			if bug := recover(); bug != nil {
				done <- fmt.Errorf("internal error, which is a bug in the rewrites: %v", bug)
			}
		}()
		out = rewrite.Apply(in, opts)
		done <- ctx.Err()
	}()
	select {
	case err := <-done:
		return out, err
	case <-ctx.Done():
		return in, &rewritingError{ctx.Err(), finished}
	}
}

// rewritingError is a context's error, while a pass still runs. Done closes when that ends.
type rewritingError struct {
	error
	finished <-chan struct{}
}

func (e *rewritingError) Unwrap() error         { return e.error }
func (e *rewritingError) Done() <-chan struct{} { return e.finished }

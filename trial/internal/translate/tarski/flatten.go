package tarski

import (
	"example.com/trialdb/trial/internal/path"
)

// flatten returns e, or its inverse if backward, with each ^ moved in to the steps and
// each run of one operator as one node. Elimination nests as deep as a chain is long.
func flatten(e *path.Expr, backward bool) *path.Expr {
	out := *e
	switch e.Op {
	case path.OpInverse:
		return flatten(e.Args[0], !backward)
	case path.OpSequence, path.OpUnion, path.OpIntersect:
		out.Args = appendRun(nil, e.Op, e, backward)
	case path.OpAll, path.OpComplement, path.OpRepeat, path.OpMinus:
		out.Args = each(e.Args, func(operand *path.Expr) *path.Expr { return flatten(operand, backward) })
	default:
		if e.Test != nil {
			out.Test = flattenTest(e.Test)
		}
		if backward && (e.Op != path.OpStep || e.Axis != path.Self) {
			return path.Inverse(&out)
		}
	}
	return &out
}

func appendRun(run []*path.Expr, op path.Op, e *path.Expr, backward bool) []*path.Expr {
	if e.Op == path.OpInverse {
		return appendRun(run, op, e.Args[0], !backward)
	} else if e.Op != op {
		return append(run, flatten(e, backward))
	}
	for i := range e.Args {
		if backward && op == path.OpSequence {
			i = len(e.Args) - 1 - i
		}
		run = appendRun(run, op, e.Args[i], backward)
	}
	return run
}

func flattenTest(t *path.Test) *path.Test {
	return &path.Test{Op: t.Op, Args: each(t.Args, flattenTest), Paths: each(t.Paths, func(e *path.Expr) *path.Expr { return flatten(e, false) })}
}

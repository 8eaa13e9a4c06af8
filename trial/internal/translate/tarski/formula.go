package tarski

import (
	"slices"

	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/scan"
	"example.com/trialdb/trial/internal/path"
)

// A formula is one of first-order logic, over the triples of a graph.
type formula struct {
	op    formulaOp
	terms []term // of an atom
	args  []*formula
	free  []string // its variables; those of opExists are the ones that it does not quantify
	pos   scan.Pos

	path   *path.Expr // of opPath: its pairs within the graph
	strays []rdf.Term // and those outside

	inside map[term]bool // if set, some terms that are in the graph wherever it holds
}

type formulaOp uint8

const (
	opTriple formulaOp = iota // the three terms are a triple
	opPath                    // a path leads from one term to the other
	opEqual
	opNode // the first term is a subject or an object; and so is the second, if it is
	opAnd
	opOr
	opNot
	opExists
)

func atom(op formulaOp, pos scan.Pos, terms ...term) *formula {
	f := &formula{op: op, terms: terms, pos: pos}
	for _, t := range terms {
		if t.isVariable() && !slices.Contains(f.free, t.name) {
			f.free = append(f.free, t.name)
		}
	}
	return f
}

// connect applies opAnd, opOr or opNot.
func connect(op formulaOp, args ...*formula) *formula {
	if op != opNot && len(args) == 1 {
		return args[0]
	}
	f := &formula{op: op, args: args}
	for _, arg := range args {
		if f.free = append(f.free, arg.free...); f.pos.Source == nil {
			f.pos = arg.pos
		}
	}
	f.free = distinct(f.free)
	return f
}

func truth(value bool) *formula {
	if value {
		return connect(opAnd)
	}
	return connect(opOr)
}

// quantify says that the variables of f have values, but for those that stay free.
func quantify(f *formula, staysFree func(name string) bool) *formula {
	free := slices.DeleteFunc(slices.Clone(f.free), func(name string) bool { return !staysFree(name) })
	return &formula{op: opExists, args: []*formula{f}, free: free, pos: f.pos}
}

// operands appends those of a conjunction or a disjunction, however it is bracketed.
func (f *formula) operands(list []*formula, op formulaOp) []*formula {
	if f.op != op {
		return append(list, f)
	}
	for _, arg := range f.args {
		list = arg.operands(list, op)
	}
	return list
}

// inlined undoes the standard spelling of a literal as a predicate: a variable in its place,
// and a filter that makes the variable that constant. Any other formula stays as it is.
func (f *formula) inlined() (_ *formula, variable string) {
	if f.op != opAnd || len(f.args) != 2 || f.args[0].op != opTriple || f.args[1].op != opEqual {
		return f, ""
	}
	t, equal := f.args[0].terms, f.args[1].terms
	if t[1] != equal[0] || !t[1].isVariable() || equal[1].isVariable() || t[1] == t[0] || t[1] == t[2] {
		return f, ""
	}
	return atom(opTriple, f.pos, t[0], equal[1], t[2]), t[1].name
}

// termsMet returns some terms that are in the graph if f holds.
func (f *formula) termsMet() (met []term) {
	switch f.op {
	case opTriple:
		return slices.Clone(f.terms)
	case opExists:
		return slices.DeleteFunc(f.args[0].termsMet(), func(t term) bool { return t.isVariable() && !slices.Contains(f.free, t.name) })
	case opAnd:
		for _, arg := range f.args {
			met = append(met, arg.termsMet()...)
		}
		has := setOf(met)
		for _, arg := range f.args {
			if arg.op == opEqual && (has[arg.terms[0]] || has[arg.terms[1]]) {
				met = append(met, arg.terms...)
			}
		}
	case opOr:
		for i, arg := range f.args {
			if i == 0 {
				met = arg.termsMet()
				continue
			}
			also := setOf(arg.termsMet())
			met = slices.DeleteFunc(met, func(t term) bool { return !also[t] })
		}
	default:
	}
	return met
}

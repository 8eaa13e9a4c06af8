package fragment

import (
	"slices"
	"strings"

	"example.com/trialdb/datalog/syntax"
	"example.com/trialdb/rdf/scan"
	"example.com/trialdb/trial/internal/horn"
	"example.com/trialdb/trial/internal/path"
)

// Schema is what a program is read against.
type Schema struct {
	Graph  string         // the relation that stands for E, whose properties may be data values
	Stored map[string]int // each stored relation's number of columns
}

// PathAtoms keeps the paths of programs as they are written, where evaluation lowers
// them. Each stands in its rule as an atom of two columns, and equal paths share a name.
type PathAtoms map[string]pathAtom

type pathAtom struct {
	expr  *path.Expr
	graph string
}

// pathMark starts the name of a path. No name in a text has a line break.
const pathMark = "\n:"

func (atoms PathAtoms) name(e *path.Expr, graph string) string {
	name := pathMark + graph + pathMark + e.String()
	if _, ok := atoms[name]; !ok {
		atoms[name] = pathAtom{e, graph}
	}
	return name
}

// Reader returns the [syntax.Options.Path] for a program whose paths walk a graph.
func (atoms PathAtoms) Reader(graph string) func(*scan.Scanner) (syntax.Path, error) {
	return func(s *scan.Scanner) (syntax.Path, error) {
		e, _, err := path.Parse(s)
		if err != nil {
			return syntax.Path{}, err
		}
		name := atoms.name(e, graph)
		return horn.WholePath(func(from, to syntax.Arg) (syntax.Literal, []syntax.Rule) {
			return syntax.Literal{Pred: name, Args: []syntax.Arg{from, to}, Pos: from.Pos}, nil
		}), nil
	}
}

// program is a set of rules, among which a goal is one whose head has no name.
type program struct {
	Schema
	rules   []syntax.Rule
	rulesOf map[string][]syntax.Rule
	paths   PathAtoms
	inputs  []syntax.Directive
	outputs []syntax.Directive
}

func newProgram(p *syntax.Program, schema Schema, paths PathAtoms) *program {
	rules := withGoal(p)
	return &program{Schema: schema, rules: rules, rulesOf: byHead(rules), paths: paths, inputs: p.Inputs, outputs: p.Outputs}
}

// derived reports whether a relation has rules, or is a path.
func (p *program) derived(pred string) bool { return len(p.rulesOf[pred]) > 0 || p.isPath(pred) }

func (p *program) isPath(pred string) bool { return p.paths[pred].expr != nil }

// hasRows reports whether a relation is stored, or read from a file.
func (p *program) hasRows(pred string) bool {
	_, stored := p.Stored[pred]
	return stored || slices.ContainsFunc(p.inputs, func(d syntax.Directive) bool { return d.Pred == pred })
}

func (p *program) hasPathAtom() (found bool) {
	for _, r := range p.rules {
		syntax.EachLiteral(r.Body, func(l syntax.Literal) { found = found || p.isPath(l.Pred) })
	}
	return found
}

// withGoal returns a program's rules, and its goal as one more.
func withGoal(p *syntax.Program) []syntax.Rule {
	if p.Goal == nil {
		return p.Rules
	}
	head := syntax.Literal{Pos: p.Goal.Pos}
	for _, l := range p.Goal.Body {
		head.Args = append(head.Args, l.Args...)
	}
	head.Args = horn.Variables(head.Args)
	return append(slices.Clip(p.Rules), syntax.Rule{Head: head, Body: p.Goal.Body})
}

func byHead(rules []syntax.Rule) map[string][]syntax.Rule {
	rulesOf := map[string][]syntax.Rule{}
	for _, r := range rules {
		if r.Head.Pred != "" {
			rulesOf[r.Head.Pred] = append(rulesOf[r.Head.Pred], r)
		}
	}
	return rulesOf
}

// Reached returns the relations that a program with no path atoms names, and all that
// other rules make those depend on.
func Reached(p *syntax.Program, rules []syntax.Rule, paths PathAtoms) map[string]bool {
	var queue []string
	add := func(l syntax.Literal) { queue = append(queue, l.Pred) }
	for _, r := range withGoal(p) {
		add(r.Head)
		syntax.EachLiteral(r.Body, add)
	}
	for _, d := range p.Outputs {
		queue = append(queue, d.Pred)
	}
	rulesOf, reached := byHead(rules), map[string]bool{}
	for ; len(queue) > 0; queue = queue[1:] {
		if reached[queue[0]] {
			continue
		}
		reached[queue[0]] = true
		for _, r := range rulesOf[queue[0]] {
			syntax.EachLiteral(r.Body, add)
		}
		if atom, ok := paths[queue[0]]; ok {
			if queue = append(queue, atom.graph); pathOutside(atom.expr, Complement) != nil {
				queue = append(queue, syntax.DefaultValues)
			}
		}
	}
	return reached
}

// readsOf returns the literals of a rule that read a relation.
func readsOf(r syntax.Rule, pred string) (reads []syntax.Literal) {
	syntax.EachLiteral(r.Body, func(l syntax.Literal) {
		if l.Pred == pred && pred != "" {
			reads = append(reads, l)
		}
	})
	return reads
}

// place returns pos or, for a part that a lowering made, the first place that the rule has.
func place(r syntax.Rule, pos scan.Pos) scan.Pos {
	try := func(other scan.Pos) {
		if pos.Source == nil {
			pos = other
		}
	}
	try(r.Head.Pos)
	syntax.EachLiteral(r.Body, func(l syntax.Literal) {
		try(l.Pos)
		for _, a := range l.Args {
			try(a.Pos)
		}
	})
	return pos
}

// faultIn returns the fault that a rule does something, at a place in it.
func faultIn(r syntax.Rule, pos scan.Pos, does, mend string) *fault {
	return &fault{place(r, pos), ruleName(r) + " " + does, mend}
}

func ruleName(r syntax.Rule) string {
	switch r.Head.Pred {
	case "":
		return "the goal"
	case patternHead:
		return "the pattern"
	}
	return "the rule for " + relationName(r.Head.Pred)
}

func relationName(pred string) string {
	switch {
	case pred == patternHead:
		return "the pattern"
	case strings.HasPrefix(pred, pathMark):
		return "the path " + pred[strings.LastIndex(pred, pathMark)+len(pathMark):]
	case scan.IsName(pred), strings.HasPrefix(pred, "<"):
		return pred
	}
	return "`" + pred + "`"
}

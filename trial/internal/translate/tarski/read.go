package tarski

import (
	"maps"
	"slices"

	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/scan"
	"example.com/trialdb/trial/internal/path"
	"example.com/trialdb/trial/internal/sparql/pattern"
	"example.com/trialdb/trial/internal/translate/notation"
)

// reader turns patterns into formulas.
type reader struct {
	places   map[string]scan.Pos // where each variable first stands
	last     scan.Pos            // of the latest term, for the parts of a pattern that have no place
	repeats  bool                // some part can give a solution twice
	warnings []*scan.Error
}

// solutions is a pattern as a formula, with what is known of its variables.
type solutions struct {
	*formula
	// bound has the variables in scope, and whether every solution binds each. A formula
	// has no unbound value, so nothing may read one that is not always bound.
	bound map[string]bool
	// witnesses has, for some variables of an OPTIONAL, the formula that says they are bound.
	witnesses map[string]*formula
	// within has terms that are sure to be in the graph, and ties has pairs of which
	// both are if either is. A path can only pass through such terms.
	within map[term]bool
	ties   [][2]term
}

func newSolutions(f *formula) *solutions {
	return &solutions{formula: f, bound: map[string]bool{}, witnesses: map[string]*formula{}, within: map[term]bool{}}
}

// A scope has the variables that stay bound inside an EXISTS. Nil has none.
type scope struct {
	bound map[string]bool
	outer *scope
}

func (sc *scope) lookup(name string) (always, inScope bool) {
	for ; sc != nil; sc = sc.outer {
		sure, found := sc.bound[name]
		always, inScope = always || sure, inScope || found
	}
	return always, inScope
}

func (sc *scope) binds(name string) bool {
	always, _ := sc.lookup(name)
	return always
}

// spelled names a variable, which the parser may have made up.
func spelled(name string) string {
	if notation.MadeUp(name) {
		return "an unnamed node"
	}
	return "?" + name
}

func (r *reader) refuse(name, cause, mend string) error {
	pos, ok := r.places[name]
	if !ok {
		pos = r.last
	}
	return pos.Error(spelled(name)+" "+cause, mend)
}

func (r *reader) unbound(name string) error {
	return r.refuse(name, "may be unbound where it is read, and a path has no unbound value", "bind it in every branch, and outside any OPTIONAL")
}

func (r *reader) term(t pattern.Term, sc *scope) (term, error) {
	if t.Pos.Source != nil {
		r.last = t.Pos
	}
	if _, seen := r.places[t.Var]; !seen && t.Pos.Source != nil {
		r.places[t.Var] = r.last
	}
	if always, inScope := sc.lookup(t.Var); inScope && !always {
		return term{}, r.unbound(t.Var)
	}
	return term{t.Var, t.Term}, nil
}

// atom returns the solutions of an atom. They are in the graph unless it is opEqual.
func (r *reader) atom(op formulaOp, sc *scope, args ...pattern.Term) (_ *solutions, err error) {
	s, terms := newSolutions(nil), make([]term, len(args))
	for i, arg := range slices.Backward(args) {
		if terms[i], err = r.term(arg, sc); err != nil {
			return nil, err
		}
		if s.within[terms[i]] = op != opEqual; arg.Var != "" {
			s.bound[arg.Var] = true
		}
	}
	if s.formula = atom(op, r.last, terms...); op == opEqual {
		s.ties = [][2]term{{terms[0], terms[1]}}
	}
	return s, nil
}

func (r *reader) read(p pattern.Pattern, sc *scope) (*solutions, error) {
	switch p := p.(type) {
	case *pattern.Triple:
		return r.atom(opTriple, sc, p.S, p.P, p.O)
	case *pattern.Path:
		return r.path(p, sc)
	case *pattern.Join:
		parts, err := r.readAll(p.Parts, sc)
		if err != nil {
			return nil, err
		}
		return r.join(sc, parts...)
	case *pattern.Union:
		parts, err := r.readAll(p.Parts, sc)
		if err != nil {
			return nil, err
		}
		return r.union(sc, parts)
	case *pattern.Minus:
		return r.subtract(p.Left, p.Right, sc, true)
	case *pattern.Diff:
		return r.subtract(p.Left, p.Right, sc, false)
	case *pattern.LeftJoin:
		return r.optional(p, sc)
	case *pattern.Filter:
		s, err := r.read(p.Pattern, sc)
		if err != nil {
			return nil, err
		}
		return s, r.filter(s, p.Condition, sc)
	case *pattern.Extend:
		return r.extend(p, sc)
	case *pattern.Values:
		return r.values(p, sc)
	case *pattern.Select:
		return r.selection(p, sc)
	case *pattern.Graph:
		return nil, p.Name.Pos.Error("a path runs over one graph, and cannot name it", "leave GRAPH out, and run the path with --graph")
	case *pattern.Group:
		if len(p.Aggregates) > 0 {
			r.last = p.Aggregates[0].Pos
		} else if _, err := r.read(p.Pattern, sc); err != nil {
			return nil, err
		}
	}
	return nil, r.last.Error("a path has no groups or aggregates", "")
}

func (r *reader) readAll(patterns []pattern.Pattern, sc *scope) (parts []*solutions, err error) {
	parts = make([]*solutions, len(patterns))
	for i, p := range patterns {
		if parts[i], err = r.read(p, sc); err != nil {
			return nil, err
		}
	}
	return parts, nil
}

// path reads a path of either kind. The W3C's differs only in the walk of no steps, which
// stands at a subject, an object or an end that is a constant.
func (r *reader) path(p *pattern.Path, sc *scope) (*solutions, error) {
	s, err := r.atom(opPath, sc, p.S, p.O)
	if err != nil {
		return nil, err
	}
	s.path = p.Expr
	ends, ok := [2]term(s.terms), true
	switch {
	case p.Domain == path.Terms:
		s.strays, ok = straysOf(p.Expr)
	case !p.Expr.MayBeEmpty():
	case ends[0].isVariable() && ends[1].isVariable():
		s.formula = connect(opAnd, atom(opNode, s.pos, ends[:]...), s.formula)
	case ends[0].isVariable():
		s.strays = []rdf.Term{ends[1].value}
	default:
		s.strays = []rdf.Term{ends[0].value}
	}
	if !ok {
		return nil, p.Expr.Pos.Error("this compares the data values of a term that may not be in the graph, which has no translation", "write self/ before the path")
	}
	if len(s.strays) > 0 {
		clear(s.within)
		s.ties = [][2]term{ends}
	}
	return s, nil
}

func (s *solutions) names() []string { return slices.Sorted(maps.Keys(s.bound)) }

// shared returns the variables that two patterns have in scope, which both must bind.
func (r *reader) shared(a, b *solutions, sc *scope) (names []string, err error) {
	for _, name := range b.names() {
		if always, inScope := a.bound[name]; inScope && (!always || !b.bound[name]) && !sc.binds(name) {
			return nil, r.unbound(name)
		} else if inScope {
			names = append(names, name)
		}
	}
	return names, nil
}

func (r *reader) join(sc *scope, parts ...*solutions) (*solutions, error) {
	s := newSolutions(connect(opAnd, each(parts, func(part *solutions) *formula { return part.formula })...))
	for _, part := range parts {
		if _, err := r.shared(s, part, sc); err != nil {
			return nil, err
		}
		maps.Copy(s.bound, part.bound)
		maps.Copy(s.witnesses, part.witnesses)
		for t, within := range part.within {
			s.within[t] = s.within[t] || within
		}
		s.ties = append(s.ties, part.ties...)
	}
	return s, nil
}

// spread follows the ties. What an EXISTS is given counts as within the graph, since the
// pattern that binds it answers for that.
func (s *solutions) spread(sc *scope) {
	for name := range s.bound {
		if sc.binds(name) {
			s.within[term{name: name}] = true
		}
	}
	for before := -1; before != len(s.ties); {
		before = len(s.ties)
		s.ties = slices.DeleteFunc(s.ties, func(tie [2]term) bool {
			within := s.within[tie[0]] || s.within[tie[1]] || sc.binds(tie[0].name) || sc.binds(tie[1].name)
			if within {
				s.within[tie[0]], s.within[tie[1]] = true, true
			}
			return within
		})
	}
}

// hide checks that the variables which go out of scope stand for terms of the graph.
func (r *reader) hide(s *solutions, sc *scope, stays func(name string) bool) error {
	s.spread(sc)
	for _, name := range s.names() {
		if s.bound[name] && !stays(name) && !s.within[term{name: name}] {
			return r.refuse(name, "may be a term that is not in the graph, and a path cannot pass through one", "write the term in its place")
		}
	}
	return nil
}

func (r *reader) union(sc *scope, parts []*solutions) (*solutions, error) {
	s := newSolutions(connect(opOr, each(parts, func(part *solutions) *formula { return part.formula })...))
	r.repeats = r.repeats || len(parts) > 1
	binders, holders := map[string]int{}, map[term]int{}
	for _, part := range parts {
		for name, always := range part.bound {
			if always {
				binders[name]++
			}
			s.bound[name] = binders[name] == len(parts)
		}
	}
	for _, part := range parts {
		if err := r.hide(part, sc, func(name string) bool { return s.bound[name] }); err != nil {
			return nil, err
		}
		for t, within := range part.within {
			if within {
				holders[t]++
				s.within[t] = holders[t] == len(parts)
			}
		}
		if sc == nil {
			part.inside = maps.Clone(part.within)
		}
	}
	return s, nil
}

func (r *reader) extend(p *pattern.Extend, sc *scope) (*solutions, error) {
	s, err := r.read(p.Pattern, sc)
	if err != nil {
		return nil, err
	}
	if _, err := r.operand(p.Expr, &scope{s.bound, sc}); err != nil {
		return nil, err
	}
	equal, err := r.atom(opEqual, sc, pattern.Term{Var: p.Var}, p.Expr.Term)
	if err != nil {
		return nil, err
	}
	if name := p.Expr.Term.Var; !s.bound[name] {
		delete(equal.bound, name) // it comes from outside an EXISTS, and is not in scope here
	}
	return r.join(sc, s, equal)
}

func (r *reader) values(p *pattern.Values, sc *scope) (*solutions, error) {
	rows := make([]*solutions, len(p.Rows))
	for i, row := range p.Rows {
		var cells []*solutions
		for j, value := range row {
			if value == (rdf.Term{}) {
				continue
			}
			cell, err := r.atom(opEqual, sc, pattern.Term{Var: p.Vars[j]}, pattern.Term{Term: value})
			if err != nil {
				return nil, err
			}
			cells = append(cells, cell)
		}
		var err error
		if rows[i], err = r.join(sc, cells...); err != nil {
			return nil, err
		}
	}
	s, err := r.union(sc, rows)
	if err != nil {
		return nil, err
	} else if len(rows) == 1 {
		s = rows[0]
	}
	for _, name := range p.Vars {
		s.bound[name] = s.bound[name] || len(rows) == 0
		s.within[term{name: name}] = s.within[term{name: name}] || len(rows) == 0
	}
	return s, nil
}

func (r *reader) selection(p *pattern.Select, sc *scope) (*solutions, error) {
	selected := setOf(p.Vars)
	if sc != nil {
		seen := &scope{bound: map[string]bool{}}
		for _, name := range p.Vars {
			if always, inScope := sc.lookup(name); inScope {
				seen.bound[name] = always
			}
		}
		sc = seen
	}
	repeated := r.repeats
	inner, err := r.read(p.Pattern, sc)
	if err != nil {
		return nil, err
	} else if p.Limited || p.Offset > 0 {
		return nil, r.last.Error("a path has all its pairs, so it cannot say the LIMIT or OFFSET that follows this", "leave it out, and run the path with --limit")
	}
	isSelected := func(name string) bool { return selected[name] }
	if err := r.hide(inner, sc, isSelected); err != nil {
		return nil, err
	}
	s := newSolutions(quantify(inner.formula, isSelected))
	for _, name := range p.Vars {
		s.bound[name] = inner.bound[name]
	}
	isHidden := func(t term) bool { return t.isVariable() && !selected[t.name] }
	for t, within := range inner.within {
		if !isHidden(t) {
			s.within[t] = within
		}
	}
	s.ties = slices.DeleteFunc(inner.ties, func(tie [2]term) bool { return slices.ContainsFunc(tie[:], isHidden) })
	drops := slices.ContainsFunc(inner.names(), func(name string) bool { return !selected[name] })
	r.repeats = repeated || !p.Distinct && (r.repeats || drops)
	return s, nil
}

package triples

import (
	"slices"

	"example.com/trialdb/datalog/syntax"
	"example.com/trialdb/rdf"
	"example.com/trialdb/trial/internal/algebra"
)

// value reads an atom as "its first argument has the data value that is its last".
func (t *translator) value(atom syntax.Literal) (of algebra.Operand, ok bool) {
	switch {
	case atom.Pred == syntax.DefaultGraph && t.isStored(atom.Pred, 3) && atom.Args[1].Term.Kind() == rdf.KindIRI:
		of = algebra.Operand{Kind: algebra.Property, Term: atom.Args[1].Term}
	case t.isStored(atom.Pred, 2) && atom.Pred != syntax.DefaultGraph:
		of = algebra.Operand{Kind: algebra.Value, Relation: atom.Pred}
	default:
		return of, false
	}
	return of, atom.Args[0].Var != syntax.Any
}

// findValues turns the atoms that only compare data values into tests:
//
//	rho(x, "red")                   rho(x)=red
//	rho(x, _)                       rho(x)=rho(x)
//	age(x, v), E(y, ex:size, v)     age(x)=ex:size(y), if nothing else reads v
//
// An atom of the graph stays one if the rule gets a term from it.
func (t *translator) findValues(c *conjunction, negated []syntax.Literal, outer map[term]bool) {
	read, holders := map[term]bool{}, map[term]int{}
	for _, x := range termsOf(c.needs()) {
		read[x] = true
	}
	syntax.EachLiteral(negated, func(l syntax.Literal) {
		for _, x := range termsOf(l.Args) {
			read[x] = read[x] || x.isVariable() || l.Op == syntax.OpSameValue || l.Op == syntax.OpAtom && x == termOf(l.Args[0])
		}
	})
	hold := func(atom syntax.Literal, n int) {
		for _, x := range termsOf(atom.Args) {
			if !t.isStored(atom.Pred, 2) {
				holders[x] += n
			}
		}
	}
	places := map[term][]int{} // the atoms that have each variable, once for each time
	for i, atom := range c.atoms {
		hold(atom, 1)
		if _, ok := t.value(atom); ok {
			read[termOf(atom.Args[0])] = true
		}
		for _, x := range termsOf(atom.Args) {
			places[x] = append(places[x], i)
		}
	}
	// spare takes atoms out of the join, unless it would lose a term that is read.
	spare := func(atoms ...syntax.Literal) bool {
		var terms []term
		for _, atom := range atoms {
			if hold(atom, -1); len(atom.Args) == 3 {
				terms = append(terms, termsOf(atom.Args)...)
			}
		}
		lost := slices.ContainsFunc(terms, func(x term) bool { return read[x] && holders[x] == 0 && !outer[x] })
		for _, atom := range atoms {
			if lost {
				hold(atom, 1)
			}
		}
		return !lost
	}
	tests := make([]*test, len(c.atoms))
	gone := make([]bool, len(c.atoms))
	for i, atom := range slices.Backward(c.atoms) {
		of, ok := t.value(atom)
		if !ok || gone[i] {
			continue
		}
		v := lastTerm(atom)
		own, first := v.isVariable() && !read[v] && !outer[v], i
		if own {
			first = places[v][0]
		}
		switch other, ok := t.value(c.atoms[first]); {
		case v.isConstant() && spare(atom):
			tests[i] = &test{condition{Left: of, Right: algebra.Operand{Term: v.constant}}, [2]syntax.Arg{atom.Args[0]}}
		case of.Kind == algebra.Value && (v == term{} || own && len(places[v]) == 1),
			own && len(places[v]) == 2 && first != i && ok && lastTerm(c.atoms[first]) == v && spare(c.atoms[first], atom):
			tests[i] = &test{condition{Left: other, Right: of}, [2]syntax.Arg{c.atoms[first].Args[0], atom.Args[0]}}
		default:
			continue
		}
		gone[i], gone[first] = true, true
	}
	var atoms []syntax.Literal
	for i, atom := range c.atoms {
		if tests[i] != nil {
			c.tests = append(c.tests, *tests[i])
		} else if !gone[i] {
			atoms = append(atoms, atom)
		}
	}
	c.atoms = atoms
}

func lastTerm(atom syntax.Literal) term { return termOf(atom.Args[len(atom.Args)-1]) }

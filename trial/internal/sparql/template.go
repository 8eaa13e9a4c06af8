package sparql

import (
	"strconv"
	"strings"

	"example.com/trialdb/datalog/syntax"
	"example.com/trialdb/rdf"
	"example.com/trialdb/trial/internal/sparql/pattern"
)

// Template is the triples to make of each solution. A blank node is a variable whose
// name starts with "_:", and stands for a new node in each solution.
type Template []*pattern.Triple

// names returns the template's variables and its blank nodes, in order.
func (t Template) names() (variables, blanks []string) {
	for _, triple := range t {
		for _, term := range [...]pattern.Term{triple.S, triple.P, triple.O} {
			if strings.HasPrefix(term.Var, blankPrefix) {
				blanks = append(blanks, term.Var)
			} else if term.Var != "" {
				variables = append(variables, term.Var)
			}
		}
	}
	return distinct(variables), distinct(blanks)
}

// instantiate gives pred a rule for each triple of a template. For { ?x ?p [] } that is
//
//	pred(?x, ?p, blank1) :- solution(?x, ?p, copy1), !isliteral(?x), isiri(?p), blank1 = newbnode(?x, ?p, copy1, "1").
//
// The tests drop what is not RDF, and what has an unbound variable. Equal arguments give
// newbnode one value throughout a run, so the rules agree on each solution's nodes.
func (b *builder) instantiate(pred string, t Template) {
	_, blanks := t.names()
	numbers := map[string]int{}
	for i, name := range blanks {
		numbers[name] = i + 1
	}
	for _, triple := range t {
		if triple.S.Term.Kind() == rdf.KindLiteral {
			continue
		}
		head, body := syntax.Atom(pred), []syntax.Literal{b.solution}
		for place, term := range [...]pattern.Term{triple.S, triple.P, triple.O} {
			switch n := numbers[term.Var]; {
			case n > 0:
				term.Var = "blank" + strconv.Itoa(n)
				body = append(body, b.newBlank(term, n))
			case term.Var != "":
				term.Var = "?" + term.Var
				body = append(body, fits(place, term))
			}
			head.Args = append(head.Args, term)
		}
		b.emit(head, body...)
	}
}

// fits returns the literal that holds when RDF allows a variable's value as a triple's
// subject (0), predicate (1) or object (2).
func fits(place int, v syntax.Arg) syntax.Literal {
	switch place {
	case 0:
		test := holds("isliteral", v)
		test.Expr = &syntax.Expr{Func: "!", Args: []syntax.Expr{*test.Expr}}
		return test
	case 1:
		return holds("isiri", v)
	}
	return syntax.Differ(v, unbound)
}

// newBlank binds v to the solution's nth new blank node. The string keeps it apart from
// those of BNODE(), whose arguments end in a number.
func (b *builder) newBlank(v syntax.Arg, n int) syntax.Literal {
	bind := syntax.Literal{Op: syntax.OpBind, Args: append([]syntax.Arg{v}, b.solution.Args...), Expr: &syntax.Expr{Func: "newbnode"}}
	bind.Args = append(bind.Args, syntax.Const(rdf.String(strconv.Itoa(n))))
	for i := 1; i < len(bind.Args); i++ {
		bind.Expr.Args = append(bind.Expr.Args, syntax.Expr{Input: i})
	}
	return bind
}

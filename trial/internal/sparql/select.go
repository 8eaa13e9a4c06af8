package sparql

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/trialdb/rdf/scan"
	"example.com/trialdb/trial/internal/sparql/expression"
	"example.com/trialdb/trial/internal/sparql/pattern"
)

// A level is the clauses of one query or subquery, other than its pattern.
type level struct {
	pattern.Select
	star       *scan.Pos // of SELECT *
	items      []item    // of SELECT
	keys       []item    // of GROUP BY
	aggregates []pattern.Aggregate
	having     []*pattern.Expr
	values     *pattern.Values
}

// An item is a variable, or (expression AS variable).
type item struct {
	variable pattern.Term
	expr     *pattern.Expr // nil for a variable alone
}

// selection reads what follows SELECT. A subquery passes a nil q.
func (p *parser) selection(q *Query) (*pattern.Select, error) {
	// REDUCED may drop any repeats, and to drop them all is the least work.
	l := &level{Select: pattern.Select{Distinct: p.Keyword("distinct") || p.Keyword("reduced")}}
	if pos := p.Pos(); p.Accept("*") {
		l.star = &pos
		return p.solutions(q, l)
	}
	for p.At("(") || expression.AtVariable(p.Scanner) {
		var it item
		var err error
		if p.At("(") {
			it, err = p.assignment(p.aggregating(l, p.expressions.Expression), true)
		} else {
			it.variable, err = expression.Variable(p.Scanner)
			p.use(it.variable)
		}
		if err != nil {
			return nil, err
		}
		l.items = append(l.items, it)
	}
	const wanted = `a variable, "*" or (expression AS ?variable)`
	switch {
	case p.At(","):
		return nil, p.Expected(wanted, "put only spaces between the things to select")
	case p.expressions.AtConstraint() || p.AtKeyword("as"):
		return nil, p.Expected(wanted, "put an expression and its name in parentheses, as in (COUNT(*) AS ?n)")
	case len(l.items) == 0:
		return nil, p.Expected(wanted, "")
	}
	return p.solutions(q, l)
}

// assignment reads (expression AS variable). Unless it must be named, it may lack the name.
func (p *parser) assignment(read func() (*pattern.Expr, error), named bool) (it item, err error) {
	if err := p.Expect("("); err != nil {
		return it, err
	}
	if it.expr, err = p.expression(read); err != nil {
		return it, err
	}
	if p.Keyword("as") {
		if it.variable, err = expression.Variable(p.Scanner); err != nil {
			return it, err
		}
		p.bind(it.variable)
	} else if named {
		return it, p.Expected("an operator or AS", "name the value, as in (?a + 1 AS ?b)")
	}
	return it, p.Expect(")")
}

// aggregating returns a reader of expressions that may hold aggregates, which it adds to l.
func (p *parser) aggregating(l *level, read func() (*pattern.Expr, error)) func() (*pattern.Expr, error) {
	return func() (*pattern.Expr, error) {
		p.expressions.Aggregate = func(a pattern.Aggregate) string {
			eachVariable(a.Arg, func(v *pattern.Term) { p.use(*v) })
			return p.aggregate(l, a)
		}
		defer func() { p.expressions.Aggregate = nil }()
		return read()
	}
}

// modify reads the clauses after a pattern, and applies them and l to it.
func (p *parser) modify(where pattern.Pattern, l *level) (*pattern.Select, error) {
	for _, clause := range []func(*level) error{p.groupBy, p.having, p.orderBy, p.slice} {
		if err := clause(l); err != nil {
			return nil, err
		}
	}
	if p.Keyword("values") {
		var err error
		if l.values, err = p.values(); err != nil {
			return nil, err
		}
	}
	return p.translate(where, l)
}

// opens takes the two words of GROUP BY or ORDER BY.
func (p *parser) opens(word string) (bool, error) {
	if !p.Keyword(word) {
		return false, nil
	} else if !p.Keyword("by") {
		return false, p.Expected("BY", "")
	}
	return true, nil
}

func (p *parser) atKey() bool {
	return expression.AtVariable(p.Scanner) || p.expressions.AtConstraint()
}

// key reads a variable, an expression in parentheses, or a call.
func (p *parser) key() (*pattern.Expr, error) {
	if expression.AtVariable(p.Scanner) {
		v, err := expression.Variable(p.Scanner)
		return &pattern.Expr{Term: v, Pos: v.Pos}, err
	} else if !p.atKey() {
		return nil, p.Expected("a variable, or an expression in parentheses", "")
	}
	return p.expressions.Constraint()
}

func (p *parser) groupBy(l *level) error {
	more, err := p.opens("group")
	for ; more; more = p.atKey() {
		var it item
		if p.At("(") {
			it, err = p.assignment(p.expressions.Expression, false)
		} else {
			it.expr, err = p.expression(p.key)
		}
		if err != nil {
			return err
		}
		if v := it.expr.Term; v.Var != "" && (it.variable.Var == "" || it.variable.Var == v.Var) {
			it = item{variable: v}
		} else if it.variable.Var == "" {
			it.variable = p.fresh("key")
		}
		l.keys = append(l.keys, it)
	}
	return err
}

func (p *parser) having(l *level) error {
	for more := p.Keyword("having"); more; more = p.expressions.AtConstraint() {
		e, err := p.expression(p.aggregating(l, p.expressions.Constraint))
		if err != nil {
			return err
		}
		l.having = append(l.having, e)
	}
	return nil
}

func (p *parser) orderBy(l *level) error {
	more, err := p.opens("order")
	for ; more; more = p.atKey() || p.AtKeyword("asc") || p.AtKeyword("desc") {
		key, read := pattern.OrderKey{Descending: p.AtKeyword("desc")}, p.key
		if p.Keyword("asc") || p.Keyword("desc") {
			if read = p.expressions.Bracketed; !p.At("(") {
				return p.Expected(`"("`, "the direction comes first, as in ORDER BY DESC(?x)")
			}
		}
		if key.Expr, err = p.expression(p.aggregating(l, read)); err != nil {
			return err
		}
		l.Order = append(l.Order, key)
	}
	return err
}

// slice reads LIMIT and OFFSET, in either order.
func (p *parser) slice(l *level) (err error) {
	for offset := false; err == nil; {
		switch {
		case !l.Limited && p.Keyword("limit"):
			l.Limited = true
			l.Limit, err = p.count()
		case !offset && p.Keyword("offset"):
			offset = true
			l.Offset, err = p.count()
		default:
			return nil
		}
	}
	return err
}

// manyRows is more than any answer has, and small enough that OFFSET and LIMIT can be added.
const manyRows = math.MaxInt64 / 4

func (p *parser) count() (int64, error) {
	digits := p.PeekName()
	if digits == "" || strings.Trim(digits, "0123456789") != "" {
		return 0, p.Expected("a number of rows", "")
	}
	n, err := strconv.ParseInt(p.Name(), 10, 64)
	if err != nil {
		return manyRows, nil //nolint:nilerr // digits alone can only be too large
	}
	return min(n, manyRows), nil
}

// lateClauseMend explains a token that follows a whole query or subquery.
func (p *parser) lateClauseMend() string {
	switch {
	case slices.ContainsFunc([]string{"group", "having", "order", "limit", "offset", "values"}, p.AtKeyword):
		return "the clauses come once each, in the order GROUP BY, HAVING, ORDER BY, LIMIT and OFFSET, VALUES"
	case slices.ContainsFunc(elementWords, p.AtKeyword), p.AtKeyword("union"):
		return strings.ToUpper(p.PeekName()) + " belongs inside the braces after WHERE"
	case p.AtKeyword("from"):
		return "FROM comes before WHERE"
	case p.At(","):
		return "put only spaces between the keys of GROUP BY and ORDER BY"
	}
	return ""
}

package builtin

import (
	"fmt"
	"slices"
	"strings"

	"example.com/trialdb/datalog/internal/builtin/value"
	"example.com/trialdb/datalog/syntax"
	"example.com/trialdb/index"
	"example.com/trialdb/rdf/scan"
)

// Aggregate returns a factory of accumulators for a [syntax.OpAggregate] literal.
func (e *Env) Aggregate(lit syntax.Literal) (func() Accumulator, error) {
	f, ok := syntax.LookupFunction(lit.Expr.Func)
	if !ok || !f.Aggregate || len(lit.Args) < f.Min || len(lit.Args) > f.Max {
		return nil, lit.Pos.Error(fmt.Sprintf("there is no aggregate %s with %d parameters", lit.Expr.Func, len(lit.Args)-1), "")
	}
	name, strict := strings.CutPrefix(lit.Expr.Func, syntax.Strict)
	return func() Accumulator {
		t := thread{env: e}
		switch name {
		case "count":
			return &counter{env: e, strict: strict}
		case "sum", "avg", "mean":
			return &adder{thread: t, name: name, strict: strict, pos: lit.Pos}
		case "group_concat":
			return &joiner{thread: t}
		case "max":
			return &chooser{thread: t, sign: -1}
		}
		// A sample is the least value, so that it never depends on the order of work.
		return &chooser{thread: t, sign: 1}
	}, nil
}

type counter struct {
	env    *Env
	strict bool // rows count, whatever they hold
	n      int64
}

func (c *counter) Reset([]index.ID) { c.n = 0 }

func (c *counter) Add(id index.ID, times int64) {
	if id != index.Unbound || c.strict {
		c.n += times
	}
}

func (c *counter) Result() (index.ID, bool, error) { return c.env.integer(c.n) }

// chooser keeps the first bound value in the order of ORDER BY, or in its reverse.
type chooser struct {
	thread
	sign int
	best index.ID
}

func (c *chooser) Reset([]index.ID) { c.best = index.Unbound }

func (c *chooser) Add(id index.ID, _ int64) {
	if id != index.Unbound && (c.best == index.Unbound || c.sign*c.compare(id, c.best) < 0) {
		c.best = id
	}
}

func (c *chooser) Result() (index.ID, bool, error) {
	return c.best, c.best != index.Unbound && c.err == nil, c.takeErr()
}

// adder computes sums and means.
type adder struct {
	thread
	name   string
	strict bool
	pos    scan.Pos
	n      int64
	small  int64     // the sum of the small integers
	rest   value.Sum // and of everything else
}

func (a *adder) Reset([]index.ID) {
	a.n, a.small = 0, 0
	a.rest.Reset()
}

func (a *adder) Add(id index.ID, times int64) {
	a.n += times
	v := a.number(id)
	if n, ok := v.Int64(); ok {
		product, fits := value.MulInt(n, times)
		if sum, ok := value.AddInt(a.small, product); ok && fits {
			a.small = sum
			return
		}
	}
	if a.strict && !v.IsNumber() && a.err == nil {
		a.fail(a.pos.Error(a.name+" needs numbers, but is given "+describe(v), mendNumber))
	}
	a.rest.Add(v, times)
}

func (a *adder) Result() (index.ID, bool, error) {
	v := a.rest.Total(a.small)
	switch {
	case a.name == "sum":
		if a.strict && overflows(v) {
			a.fail(a.pos.Error("overflow in sum", mendOverflow))
		}
	case a.n > 0:
		v = value.Div(v, value.Int(a.n))
	case a.strict:
		v = value.Value{}
	}
	return a.result(v)
}

// joiner is group_concat. It sorts its values, so that the result never depends on
// the order of work.
type joiner struct {
	thread
	separator value.Value
	parts     []repeated
}

type repeated struct {
	value value.Value
	times int64
}

func (j *joiner) Reset(params []index.ID) {
	j.separator, j.parts = value.Text(" ", ""), j.parts[:0]
	if len(params) > 0 {
		j.separator = j.value(params[0])
	}
}

func (j *joiner) Add(id index.ID, times int64) {
	j.parts = append(j.parts, repeated{j.value(id), times})
}

func (j *joiner) Result() (index.ID, bool, error) {
	slices.SortFunc(j.parts, func(a, b repeated) int { return value.Order(a.value, b.value) })
	if !j.separator.IsText() || len(j.parts) > 0 && j.parts[0].value.Kind <= value.Blank {
		return j.result(value.Value{})
	}
	var b strings.Builder
	separator := j.separator.Text()
	for _, part := range j.parts {
		text := separator + part.value.Text()
		if text == "" {
			continue
		}
		if part.times > int64((scan.MaxTerm-b.Len())/len(text)) {
			return 0, false, tooLong(scan.Pos{}, "group_concat")
		}
		b.WriteString(strings.Repeat(text, int(part.times)))
	}
	return j.result(value.Text(strings.TrimPrefix(b.String(), separator), ""))
}

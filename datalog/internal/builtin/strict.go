package builtin

import (
	"math"
	"strings"
	"unicode/utf8"

	"example.com/trialdb/datalog/internal/builtin/value"
	"example.com/trialdb/datalog/syntax"
	"example.com/trialdb/rdf/scan"
)

const (
	mendNumber   = "to_number and to_float read a number from a string"
	mendOverflow = "integers have 64 bits; for larger numbers, write an operand as a decimal, such as 1.0"
)

// describe quotes a value in a message.
func describe(v value.Value) string {
	const longest = 60
	if v.Kind == value.None {
		return "no value"
	}
	text := string(v.Term().AppendShort(nil, scan.Standard()))
	if short := prefix(text, longest); len(short) < len(text) {
		return short + "..."
	}
	return text
}

// fault ends the run with an error at the literal.
func (c *compiler) fault(cause, mend string) value.Value {
	if c.err == nil {
		c.err = c.pos.Error(cause, mend)
	}
	return value.Value{}
}

// strict returns a function of Datalog's family.
func (c *compiler) strict(name string) function {
	if holds, ok := comparison(name); ok {
		return func(v []value.Value) value.Value { return value.Bool(holds.of(strictCompare(v[0], v[1]))) }
	}
	if name, bytewise := strings.CutPrefix(syntax.Strict+name, syntax.Bytewise); bytewise {
		return c.onBytes(name)
	}
	switch name {
	case "least", "greatest":
		return func(v []value.Value) value.Value {
			best := v[0]
			for _, other := range v[1:] {
				if (value.Order(other, best) < 0) == (name == "least") {
					best = other
				}
			}
			return best
		}
	case "to_number", "to_float":
		return func(v []value.Value) value.Value { return c.toNumber(name, v[0]) }
	case "cat", "strlen", "substr", "contains", "match", "to_string":
		f := c.strictText(name)
		return func(v []value.Value) value.Value {
			for _, arg := range v {
				if arg.Kind == value.None {
					return c.fault(name+" is given no value", "")
				}
			}
			return f(v)
		}
	case "bnot":
		xor := c.strictArithmetic(name, "bxor")
		return func(v []value.Value) value.Value { return xor(v[0], value.Int(-1)) }
	case "lnot":
		xor := c.strictArithmetic(name, "lxor")
		return func(v []value.Value) value.Value { return xor(v[0], value.Int(1)) }
	}
	operation := c.strictArithmetic(name, name)
	return func(v []value.Value) value.Value {
		if len(v) == 1 {
			return operation(value.Int(0), v[0])
		}
		return operation(v[0], v[1])
	}
}

// strictCompare goes by value where the values have an order, and otherwise as ORDER BY does.
func strictCompare(a, b value.Value) value.Relation {
	if r := value.Compare(a, b); r != value.Incomparable {
		return r
	}
	return value.Relation(value.Order(a, b))
}

// strictText returns a string function. Any term stands for its text.
func (c *compiler) strictText(name string) function {
	switch name {
	case "strlen":
		return func(v []value.Value) value.Value { return value.Int(int64(utf8.RuneCountInString(v[0].Text()))) }
	case "contains":
		return func(v []value.Value) value.Value { return value.Bool(strings.Contains(v[1].Text(), v[0].Text())) }
	case "match":
		return c.matcher(wholeText, func(text string) string { return text })
	case "substr":
		return c.substring(prefix)
	}
	return func(v []value.Value) value.Value { return c.join(name, v, "") }
}

// matcher returns match, for patterns of one kind over text that is prepared for them.
func (c *compiler) matcher(kind string, prepare func(string) string) function {
	var cache patterns
	return func(v []value.Value) value.Value {
		re, err := cache.compile(v[0].Text(), kind)
		if err != nil {
			return c.fault("match cannot use the pattern "+describe(v[0])+": "+err.Error(), "")
		}
		return value.Bool(re.MatchString(prepare(v[1].Text())))
	}
}

// substring returns substr, given a function that takes the first n units of a text.
func (c *compiler) substring(first func(text string, n int64) string) function {
	return func(v []value.Value) value.Value {
		start, okStart := v[1].Int64()
		length, okLength := v[2].Int64()
		if !okStart || !okLength {
			return c.fault("substr needs two integers after the string, but is given "+describe(v[1])+" and "+describe(v[2]), "")
		}
		text := v[0].Text()
		if text = text[len(first(text, start)):]; start < 0 {
			text = ""
		} else if length >= 0 { // as in Soufflé, a negative length takes the rest
			text = first(text, length)
		}
		return value.Text(text, "")
	}
}

func (c *compiler) toNumber(name string, v value.Value) value.Value {
	n := v
	if v.Kind == value.String {
		if n = value.Cast(v, "decimal"); n.Kind == value.None {
			n = value.Cast(v, "double")
		}
	}
	switch {
	case !n.IsNumber() || !n.Finite():
		return c.fault(name+" cannot read a number from "+describe(v), "")
	case name == "to_float":
		return value.Cast(n, "decimal")
	}
	if n = value.Cast(n, "integer"); overflows(n) {
		return c.fault("overflow in to_number("+describe(v)+")", "integers have 64 bits; to_float reads larger numbers")
	}
	return n
}

func overflows(v value.Value) bool {
	_, fits := v.Int64()
	return v.Kind == value.None || v.Kind == value.Integer && !fits || !v.Finite()
}

// strictArithmetic returns the operation of an operator. Messages call it by name.
func (c *compiler) strictArithmetic(name, operator string) func(a, b value.Value) value.Value {
	onIntegers, onOthers := integerOperation(operator), numberOperation(operator)
	needs := func(v value.Value) {
		if _, ok := v.Int64(); onOthers == nil && !ok {
			c.fault(name+" needs integers of 64 bits, but is given "+describe(v), mendNumber)
		} else if !v.IsNumber() {
			c.fault(name+" needs numbers, but is given "+describe(v), mendNumber)
		}
	}
	return func(a, b value.Value) value.Value {
		x, okA := a.Int64()
		y, okB := b.Int64()
		if okA && okB {
			if n, ok := onIntegers(x, y); ok {
				return value.Int(n)
			}
		}
		needs(a)
		if needs(b); c.err != nil {
			return value.Value{}
		}
		if (operator == "/" || operator == "%") && b.Sign() == 0 || operator == "^" && a.Sign() == 0 && b.Sign() < 0 {
			return c.fault("division by zero in "+describe(a)+" "+name+" "+describe(b), "add a condition that rules out 0")
		}
		if a.Kind != value.Integer || b.Kind != value.Integer {
			if v := onOthers(a, b); !overflows(v) || !a.Finite() || !b.Finite() {
				return v
			}
			return c.fault(describe(a)+" "+name+" "+describe(b)+" is too large, or not a real number", "")
		}
		return c.fault("overflow in "+describe(a)+" "+name+" "+describe(b), mendOverflow)
	}
}

func numberOperation(name string) func(a, b value.Value) value.Value {
	switch name {
	case "+":
		return value.Add
	case "-":
		return value.Sub
	case "*":
		return value.Mul
	case "/":
		return value.Div
	case "%":
		return value.Rem
	case "^":
		return func(a, b value.Value) value.Value {
			v := value.Real(math.Pow(a.Float64(), b.Float64()), value.Double)
			if max(a.Kind, b.Kind) == value.Decimal {
				return value.Cast(v, "decimal")
			}
			return v
		}
	}
	return nil
}

// integerOperation returns an operation that also reports whether its result exists and fits.
func integerOperation(name string) func(a, b int64) (int64, bool) {
	switch name {
	case "+":
		return value.AddInt
	case "-":
		return value.SubInt
	case "*":
		return value.MulInt
	case "/":
		return quotient
	case "%":
		return func(a, b int64) (int64, bool) {
			if b == 0 {
				return 0, false
			}
			return a % b, true
		}
	case "^":
		return power
	case "band":
		return func(a, b int64) (int64, bool) { return a & b, true }
	case "bor":
		return func(a, b int64) (int64, bool) { return a | b, true }
	case "bxor":
		return func(a, b int64) (int64, bool) { return a ^ b, true }
	case "bshl":
		return func(a, b int64) (int64, bool) { return a << (b & 63), true }
	case "bshr":
		return func(a, b int64) (int64, bool) { return a >> (b & 63), true }
	case "bshru":
		return func(a, b int64) (int64, bool) { return int64(uint64(a) >> (b & 63)), true }
	case "land":
		return func(a, b int64) (int64, bool) { return bit(a != 0 && b != 0), true }
	case "lor":
		return func(a, b int64) (int64, bool) { return bit(a != 0 || b != 0), true }
	case "lxor":
		return func(a, b int64) (int64, bool) { return bit((a != 0) != (b != 0)), true }
	}
	return nil
}

func bit(set bool) int64 {
	if set {
		return 1
	}
	return 0
}

func quotient(a, b int64) (int64, bool) {
	if b == 0 || a == math.MinInt64 && b == -1 {
		return 0, false
	}
	return a / b, true
}

func power(base, exponent int64) (int64, bool) {
	switch {
	case base == 0:
		return bit(exponent == 0), exponent >= 0
	case base == 1 || base == -1:
		return 1 - 2*bit(base < 0 && exponent%2 != 0), true
	case exponent < 0:
		return 0, true
	}
	n, ok := int64(1), true
	for ; exponent > 0 && ok; exponent-- {
		n, ok = value.MulInt(n, base)
	}
	return n, ok
}

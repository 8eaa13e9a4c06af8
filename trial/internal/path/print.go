package path

import (
	"fmt"
	"strings"
)

// String returns a text that [Parse] reads back as a path with the same pairs. Every
// infix operator stands in parentheses.
func (e *Expr) String() string {
	switch e.Op {
	case OpStep:
		return e.stepString()
	case OpAll:
		return "all"
	case OpInverse:
		return "(^" + e.Args[0].String() + ")"
	case OpComplement:
		return "(~" + e.Args[0].String() + ")"
	case OpRepeat:
		return e.Args[0].String() + e.boundsString()
	case OpSequence:
		return "(" + join(e.Args, "/") + ")"
	case OpUnion:
		return "(" + join(e.Args, " | ") + ")"
	case OpIntersect:
		return "(" + join(e.Args, " & ") + ")"
	case OpMinus:
		return "(" + join(e.Args, " - ") + ")"
	default:
		name := ""
		for _, f := range functions {
			if f.op == e.Op {
				name = f.name
			}
		}
		return name + "(" + join(e.Args, ", ") + ")"
	}
}

func (e *Expr) stepString() string {
	axis := axisNames[e.Axis]
	switch {
	case e.Label != nil:
		return axis + "::" + e.Label.String()
	case e.Test != nil:
		return axis + "::[" + e.Test.String() + "]"
	case len(e.Except) > 0:
		return axis + "::[not (self::" + join(e.Except, " | self::") + ")]"
	}
	return axis
}

func (e *Expr) boundsString() string {
	switch bounds := [2]int{e.Min, e.Max}; {
	case bounds == [2]int{0, Unbounded}:
		return "*"
	case bounds == [2]int{1, Unbounded}:
		return "+"
	case bounds == [2]int{0, 1}:
		return "?"
	case e.Max == Unbounded:
		return fmt.Sprintf("{%d,}", e.Min)
	}
	return fmt.Sprintf("{%d,%d}", e.Min, e.Max)
}

// String returns the test as it stands between square brackets.
func (t *Test) String() string {
	switch t.Op {
	case TestNot:
		return "not " + t.Args[0].String()
	case TestAnd:
		return "(" + join(t.Args, " and ") + ")"
	case TestOr:
		return "(" + join(t.Args, " or ") + ")"
	case TestOtherValue:
		return join(t.Paths, " != ")
	default:
		return join(t.Paths, " = ")
	}
}

func join[T fmt.Stringer](parts []T, separator string) string {
	texts := make([]string, len(parts))
	for i, part := range parts {
		texts[i] = part.String()
	}
	return strings.Join(texts, separator)
}

package rows

import (
	"math/bits"
	"slices"
	"testing"
)

func TestAnyColumnsOfANarrowRelationStartAnOrder(t *testing.T) {
	for arity := 1; arity <= 4; arity++ {
		for set := uint(1); set < 1<<arity; set++ {
			starts := func(order []int) bool {
				return !slices.ContainsFunc(order[:bits.OnesCount(set)], func(column int) bool { return set>>column&1 == 0 })
			}
			if !slices.ContainsFunc(Orders(arity), starts) {
				t.Errorf("no order of %d columns starts with the set %04b", arity, set)
			}
		}
	}
}

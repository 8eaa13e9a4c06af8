package define

import (
	"fmt"
	"math/rand/v2"
)

// RandomPath returns the text of a path that may use any operator, nests at most
// depth deep, and takes its constants from labels.
func RandomPath(r *rand.Rand, labels []string, depth int) string {
	path := func() string { return RandomPath(r, labels, depth-1) }
	pick := func(choices ...string) string { return choices[r.IntN(len(choices))] }
	axis := func() string { return pick("next", "next", "next^-1", "edge", "edge^-1", "node", "node^-1", "self") }
	if depth == 0 || r.IntN(8) == 0 {
		return pick(pick(labels...), pick(labels...), axis(), axis(), axis()+"::"+pick(labels...), pick("all", "next", "self::"+pick(labels...)))
	}
	switch r.IntN(14) {
	case 0, 1, 2:
		return "(" + path() + "/" + path() + ")"
	case 3:
		return "(" + path() + " | " + path() + ")"
	case 4, 5:
		return "(" + path() + ")" + pick("*", "+")
	case 6:
		least := r.IntN(3) * (1 + 6*r.IntN(2))
		return "(" + path() + ")" + pick("?", fmt.Sprintf("{%d}", least), fmt.Sprintf("{%d,}", least), fmt.Sprintf("{%d,%d}", least, least+r.IntN(3)*(1+8*r.IntN(2))))
	case 7:
		return "(" + pick("^", "~") + path() + ")"
	case 8:
		return "(" + path() + pick(" & ", " - ") + path() + ")"
	case 9:
		return pick(pick("eq(", "neq("), pick("rres(", "lres(")+path()+", ") + path() + ")"
	case 10:
		return "(" + path() + pick("/", " | ", " & ", " - ") + path() + pick("/", " | ", " - ") + path() + ")"
	case 11:
		return axis() + "::[" + randomTest(r, labels, depth-1) + "]"
	}
	return "(" + path() + "/[" + randomTest(r, labels, depth-1) + "])"
}

func randomTest(r *rand.Rand, labels []string, depth int) string {
	if depth > 0 {
		switch r.IntN(8) {
		case 0, 1:
			return "not " + randomTest(r, labels, depth-r.IntN(2))
		case 2:
			return "(" + randomTest(r, labels, depth-1) + " and " + randomTest(r, labels, depth-1) + ")"
		case 3:
			return "(" + randomTest(r, labels, depth-1) + " or " + randomTest(r, labels, depth-1) + ")"
		case 4:
			return RandomPath(r, labels, depth-1) + []string{" = ", " != "}[r.IntN(2)] + RandomPath(r, labels, depth-1)
		}
	}
	return RandomPath(r, labels, depth)
}

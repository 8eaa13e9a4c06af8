package derive

import "example.com/trialdb/trial/internal/proof"

// inOrder returns the steps under root, with root first and each before its premises.
// Where a step has moved, the one that it has moved to is cited.
func inOrder(steps []proof.Step, moved map[int]int, root int) ([]proof.Step, error) {
	const open = -1
	place := make([]int, len(steps)) // from the end, starting at 1
	visited := make([]int, len(steps))
	var finished []int
	place[root] = open
	for stack := []int{root}; len(stack) > 0; {
		at := stack[len(stack)-1]
		premises := steps[at].Premises
		if visited[at] == len(premises) {
			finished, stack = append(finished, at), stack[:len(stack)-1]
			place[at] = len(finished)
			continue
		}
		visited[at]++
		next := &premises[len(premises)-visited[at]]
		for to, ok := moved[*next]; ok; to, ok = moved[*next] {
			*next = to
		}
		switch place[*next] {
		case open:
			return nil, errCircular
		case 0:
			place[*next], stack = open, append(stack, *next)
		}
	}
	ordered := make([]proof.Step, len(finished))
	for _, at := range finished {
		for i, premise := range steps[at].Premises {
			steps[at].Premises[i] = len(finished) - place[premise]
		}
		ordered[len(finished)-place[at]] = steps[at]
	}
	return ordered, nil
}

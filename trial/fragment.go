package trial

import "example.com/trialdb/trial/internal/fragment"

// fragment returns the smallest of the papers' fragments that the query lies in, and the bound for it.
func (p *prepared) fragment() (name, bound string) {
	schema := fragment.Schema{Graph: p.settings.graph, Stored: p.stored}
	switch {
	case fragment.TripleDatalog(p.program, schema) == nil:
		return string(fragment.NonRecursive), "O(|Π|·|T|²)"
	case fragment.ReachTripleDatalog(p.program, schema) == nil:
		return string(fragment.Reach), "O(|Π|·|T|³)"
	}
	return "stratified Datalog", "the papers give no bound"
}

package trial

import "example.com/trialdb/datalog/syntax"

// asDatalog writes the rules that any query is lowered to.
func asDatalog(o *original) (string, error) {
	if o.hidden > 0 {
		return "", invalidf("the answer may repeat a row, and rules give each row once")
	}
	program := *o.program
	program.Prefixes = o.prefixes
	if program.Goal == nil && len(program.Outputs) == 0 {
		program.Goal = o.goal(o.answers[0])
	}
	return syntax.Format(&program), nil
}

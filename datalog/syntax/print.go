package syntax

// Format returns a text that [Parse] reads back as the same program, with one
// clause on each line. It shortens IRIs by p.Prefixes, and declares those it uses.
func Format(p *Program) string { return "" }

// String returns the rule as [Parse] reads it, with its final dot.
func (r Rule) String() string { return "" }

// String returns the literal as it is written in a rule.
func (l Literal) String() string { return "" }

// String returns the argument as it is written in a rule.
func (a Arg) String() string { return "" }

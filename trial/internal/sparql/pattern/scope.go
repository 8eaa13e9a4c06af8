package pattern

// InScope returns the variables that a solution of p may bind, in order of appearance.
func InScope(p Pattern) []string {
	var names []string
	seen := map[string]bool{"": true}
	eachInScope(p, func(name string) {
		if !seen[name] {
			seen[name], names = true, append(names, name)
		}
	})
	return names
}

func eachInScope(p Pattern, visit func(name string)) {
	each := func(names ...string) {
		for _, name := range names {
			visit(name)
		}
	}
	switch p := p.(type) {
	case *Triple:
		each(p.S.Var, p.P.Var, p.O.Var)
	case *Path:
		each(p.S.Var, p.O.Var)
	case *Join:
		for _, part := range p.Parts {
			eachInScope(part, visit)
		}
	case *Union:
		for _, part := range p.Parts {
			eachInScope(part, visit)
		}
	case *LeftJoin:
		eachInScope(p.Left, visit)
		eachInScope(p.Right, visit)
	case *Minus:
		eachInScope(p.Left, visit)
	case *Diff:
		eachInScope(p.Left, visit)
	case *Filter:
		eachInScope(p.Pattern, visit)
	case *Extend:
		eachInScope(p.Pattern, visit)
		visit(p.Var)
	case *Values:
		each(p.Vars...)
	case *Graph:
		visit(p.Name.Var)
		eachInScope(p.Pattern, visit)
	case *Group:
		each(p.Keys...)
		for _, a := range p.Aggregates {
			visit(a.Var)
		}
	case *Select:
		each(p.Vars...)
	}
}

package rewrite

import (
	"slices"

	"example.com/trialdb/datalog/syntax"
)

// simplify tidies every rule, and removes repeated rules, empty relations and
// relations that are only another's second name.
func (p *program) simplify() {
	for _, group := range p.groups {
		for _, name := range group {
			p.rules[name] = p.tidyAll(p.rules[name])
		}
		if p.dropBarren(group) {
			for _, name := range group {
				p.rules[name] = p.tidyAll(p.rules[name])
			}
		}
	}
	p.dropAliases()
}

// tidyAll returns the tidied rules that can derive something, each once.
func (p *program) tidyAll(rules []syntax.Rule) []syntax.Rule {
	out := make([]syntax.Rule, 0, len(rules))
	seen := map[string]bool{}
	for _, r := range rules {
		r, useful := p.tidy(r)
		if useful && len(rules) > 1 && len(r.Body) > 0 {
			key := ruleKey(r)
			useful, seen[key] = !seen[key], true
		}
		if useful {
			out = append(out, r)
		}
	}
	return out
}

// dropBarren empties the relations of a group whose every rule waits for a first
// row from another such relation, and reports whether there were any.
func (p *program) dropBarren(group []string) bool {
	type waiter struct {
		head    string
		missing int
	}
	waiting := map[string][]*waiter{}
	var fertile []string
	for _, name := range group {
		for _, r := range p.rules[name] {
			w := waiter{head: name}
			for _, l := range r.Body {
				if isAtom(l) && p.together(l.Pred, name) {
					w.missing++
					waiting[l.Pred] = append(waiting[l.Pred], &w)
				}
			}
			if w.missing == 0 {
				fertile = append(fertile, name)
				break
			}
		}
	}
	reached := map[string]bool{}
	for i := 0; i < len(fertile); i++ {
		if reached[fertile[i]] {
			continue
		}
		reached[fertile[i]] = true
		for _, w := range waiting[fertile[i]] {
			if w.missing--; w.missing == 0 {
				fertile = append(fertile, w.head)
			}
		}
	}
	for _, name := range group {
		if !reached[name] {
			delete(p.rules, name)
		}
	}
	return len(reached) < len(group)
}

// dropAliases makes the readers of A(x, y) :- B(x, y) read B. Two outputs never
// become one relation.
func (p *program) dropAliases() {
	target := map[string]string{}
	resolve := func(name string) string {
		for next, ok := target[name]; ok; next, ok = target[name] {
			name = next
		}
		return name
	}
	isOutput := p.outputSet()
	for _, name := range p.relations() {
		rules := p.rules[name]
		if len(rules) != 1 || len(rules[0].Body) != 1 {
			continue
		}
		head, l := rules[0].Head, rules[0].Body[0]
		if !isAtom(l) || !slices.EqualFunc(head.Args, l.Args, same) || !distinctVars(l.Args) {
			continue
		}
		if to := resolve(l.Pred); to != name && (!isOutput[name] || !isOutput[to]) {
			target[name], isOutput[to] = to, isOutput[to] || isOutput[name]
		}
	}
	for name := range target {
		target[name] = resolve(name)
	}
	p.rename(target)
}

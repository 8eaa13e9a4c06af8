package shell

import (
	"context"
	"errors"
	"slices"
	"strings"

	"example.com/trialdb/cmd/trial/internal/console"
	"example.com/trialdb/trial"
)

// definitions are the rules, prefixes and lets in force, in the order in which they came.
// Only their text is kept, so they are read afresh against the database of each query.
type definitions []entry

// of returns the text of the definitions that are of some kinds.
func (d definitions) of(kinds ...kind) (text passage) {
	for _, e := range d {
		if slices.Contains(kinds, e.kind) {
			text = append(text, e.text...)
		}
	}
	return text
}

// program is all but the lets. As one text, a prefix holds from its line on, and a directive for all the rules.
func (d definitions) program() passage { return d.of(kindRule, kindPrefix, kindBase) }

func (d definitions) lets() definitions {
	return slices.DeleteFunc(slices.Clone(d), func(e entry) bool { return e.kind != kindLet })
}

var (
	wordPattern = pattern("`[^`]*`|[\\pL\\pN_]+")
	atomPattern = pattern("(`[^`]*`|[\\pL\\pN_:-]+)\\s*\\(")
	declPattern = pattern(`^\.(decl|input|output|printsize|keep|type)\s+([^(<=]*)`)
)

// names returns what a definition is about: the heads of a rule, or a prefix with its colon.
func (e entry) names() (names []string) {
	switch e.kind {
	case kindPrefix:
		return []string{declarationShape().FindStringSubmatch(e.shape)[1] + ":"}
	case kindBase:
		return []string{"BASE"}
	case kindLet:
		return letShape().FindStringSubmatch(e.shape)[1:]
	}
	if directive := declPattern().FindStringSubmatch(e.shape); directive != nil {
		return wordPattern().FindAllString(directive[2], -1)
	}
	heads, _, _ := strings.Cut(strings.Replace(e.shape, "←", ":-", 1), ":-")
	for _, at := range atomPattern().FindAllStringSubmatchIndex(heads, -1) {
		if before := heads[:at[0]]; strings.Count(before, "(") == strings.Count(before, ")") {
			names = append(names, heads[at[2]:at[3]])
		}
	}
	if names == nil { // a head with no columns
		return wordPattern().FindAllString(heads, -1)
	}
	return names
}

// names returns, sorted, what the definitions of some kinds are about.
func (d definitions) names(kinds ...kind) (names []string) {
	for _, e := range d {
		if slices.Contains(kinds, e.kind) && !strings.HasPrefix(e.shape, ".type") {
			names = append(names, e.names()...)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// letsFor returns the lets that a text needs, directly or not, each with its semicolon.
func (d definitions) letsFor(shape string) (text passage) {
	needed := wordPattern().FindAllString(shape, -1)
	for _, e := range slices.Backward(d) {
		if e.kind == kindLet && slices.Contains(needed, e.names()[0]) {
			needed = append(slices.DeleteFunc(needed, func(name string) bool { return name == e.names()[0] }), wordPattern().FindAllString(e.shape, -1)[2:]...)
			text = slices.Concat(e.text.withSemicolon(), text)
		}
	}
	return text
}

// withSemicolon returns the text of a let or an update with the semicolon that ended it.
func (p passage) withSemicolon() passage {
	p = slices.Clone(p)
	if last := &p[len(p)-1]; strings.HasPrefix(last.source[last.to:], ";") {
		last.to++
		return p
	}
	return append(p, line{file: p[0].file, number: p[len(p)-1].number, source: ";", to: 1})
}

// under returns the options that put definitions under a query.
func (s *Shell) under(d definitions) ([]trial.QueryOption, error) {
	options, program := []trial.QueryOption{trial.Base(s.scopeOf(d).base)}, d.program()
	if len(program) == 0 {
		return options, nil
	}
	rules, err := s.parse(trial.Datalog, rulesName, program)
	return append(options, trial.Rules(rules)), err
}

func (s *Shell) parse(lang trial.Language, name string, text passage) (*trial.Query, error) {
	s.passages[name] = text
	return trial.ParseReader(lang, name, strings.NewReader(text.String()))
}

// check reports the first fault that a query would meet in the definitions, or in one of the lets.
func (s *Shell) check(ctx context.Context, d definitions, lets []entry) error {
	return s.work(ctx, Read, d, func(ctx context.Context, db session) error {
		try := func(q *trial.Query, err error) error {
			if err != nil {
				return err
			}
			rows, err := db.Query(ctx, q, append(db.options, trial.Fragment(""))...)
			if db.bar.Stop(); err == nil {
				s.warn(rows.Warnings())
				rows.Close()
			}
			return err
		}
		err := try(trial.Parse(trial.Datalog, "?- true."))
		for _, let := range lets {
			if name := let.names()[0]; err == nil {
				err = try(s.parse(trial.Algebra, queryName, append(d.letsFor(name), line{source: name, to: len(name)})))
			}
		}
		return err
	})
}

// define adds a group of definitions, all or none.
func (s *Shell) define(ctx context.Context, group []entry) error {
	d, lets := slices.Clone(s.defined), []entry(nil)
	known := map[string]bool{}
	for i, meaning := range s.meanings(d) {
		known[meaning] = d[i].kind == kindRule
	}
	now := s.scopeOf(d)
	for _, e := range group {
		if e.kind == kindLet {
			lets = append(lets, e)
		}
		// A script that is read twice adds nothing the second time.
		if changed := now.declare(e); changed || e.kind == kindLet || e.kind == kindRule && !known[now.meaning(e)] {
			d = append(d, e)
		}
	}
	d = s.withFirstBase(d)
	if err := s.check(ctx, d, lets); err != nil {
		return err
	}
	s.warnOfRereading(ctx, d, group)
	s.defined = d
	if names := definitions(group).names(kindRule, kindLet); len(names) > 0 {
		s.confirm("defined %s", strings.Join(names, ", "))
	}
	return nil
}

// forget removes the definitions of some names, or all of them for *, unless a rule that stays needs one.
func (s *Shell) forget(ctx context.Context, names []string) error {
	known := s.defined.names(kindRule, kindLet, kindPrefix, kindBase)
	for _, name := range names {
		if name != "*" && !slices.Contains(known, name) {
			return mistakef("nothing called %s has been defined here\n  \\rules lists what has, and \\drop removes a stored relation", name)
		}
	}
	d := slices.DeleteFunc(slices.Clone(s.defined), func(e entry) bool {
		return slices.Contains(names, "*") || slices.ContainsFunc(e.names(), func(name string) bool { return slices.Contains(names, name) })
	})
	d = s.withFirstBase(d)
	before := map[string]bool{}
	for _, meaning := range s.meanings(s.defined) {
		before[meaning] = true
	}
	for i, meaning := range s.meanings(d) {
		if e := d[i]; (e.kind == kindRule || e.kind == kindLet) && !before[meaning] {
			return mistakef("nothing was forgotten, since a definition that stays needs the PREFIX or BASE\n  %s\n  name it too", e.text)
		}
	}
	// Rules that a change to the database has broken can be forgotten one by one.
	if len(d) > 0 && s.check(ctx, s.defined, s.defined.lets()) == nil {
		err := s.check(ctx, d, d.lets())
		if fault, ok := errors.AsType[*trial.SyntaxError](err); ok {
			return mistakef("nothing was forgotten, since a definition that stays would break: %s\n  %s\n  name it too", fault.Cause, fault.Excerpt)
		} else if err != nil {
			return err
		}
	}
	s.confirm("forgot %s", console.Counted(int64(len(s.defined)-len(d)), "definition"))
	s.defined = d
	return nil
}

// listRules prints the definitions as a script that makes them again.
func (s *Shell) listRules() error {
	text := s.defined.program()
	for _, e := range s.defined.lets() {
		text = append(text, e.text.withSemicolon()...)
	}
	if len(text) == 0 {
		s.confirm("no rule, prefix or let has been defined")
		return nil
	}
	return console.PrintText(text.String() + "\n")
}

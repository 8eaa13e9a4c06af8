package shell

import (
	"cmp"
	"context"
	"maps"
	"net/url"
	"slices"
	"strings"

	"example.com/trialdb/cmd/trial/internal/console"
	"example.com/trialdb/rdf/scan"
)

// A scope is what the PREFIX and BASE lines up to some point have declared. Definitions are
// kept as text, so it decides whether two of them are the same, and whether one has changed.
type scope struct {
	base     string
	prefixes map[string]string // by name, with its colon
}

func (s *Shell) scopeOf(d definitions) *scope {
	in := &scope{s.Base, map[string]string{}}
	for _, e := range d {
		in.declare(e)
	}
	return in
}

var (
	declaredIRI  = pattern(`<([^<>]*)>[\s.]*$`)
	prefixInUse  = pattern(`[\pL\pN_]*(?:[.-]+[\pL\pN_]+)*:`)
	relativeIRIs = pattern(`<[^<>:\s]*>`)
)

// declare obeys an entry that is a PREFIX or a BASE, and reports whether that changes anything.
func (in *scope) declare(e entry) (changed bool) {
	if e.kind != kindPrefix && e.kind != kindBase {
		return false
	}
	written := declaredIRI().FindStringSubmatch(e.text.String())
	if written == nil {
		return true // the parser will judge it
	}
	iri := resolve(in.base, written[1])
	if e.kind == kindBase {
		changed, in.base = iri != in.base, iri
		return changed
	}
	old, known := in.prefixes[e.names()[0]]
	in.prefixes[e.names()[0]] = iri
	return !known || old != iri
}

func resolve(base, iri string) string {
	from, baseErr := url.Parse(base)
	if to, err := url.Parse(iri); err == nil && baseErr == nil && base != "" && !to.IsAbs() {
		return from.ResolveReference(to).String()
	}
	return iri
}

// uses reports whether a definition has a name with a prefix.
func (e entry) uses(prefix string) bool {
	return slices.ContainsFunc(prefixInUse().FindAllString(strings.ReplaceAll(e.shape, " :-", " "), -1), func(word string) bool {
		return word == prefix || strings.HasSuffix(word, "-"+prefix) // as in 1-ex:a
	})
}

func (e entry) usesBase() bool { return relativeIRIs().MatchString(e.text.String()) }

// meaning returns a definition's text, with the declarations that it depends on.
func (in *scope) meaning(e entry) string {
	parts := []string{e.text.String()}
	if e.usesBase() {
		parts = append(parts, in.base)
	}
	for prefix, iri := range in.prefixes {
		if strings.Contains(e.shape, prefix) && e.uses(prefix) {
			parts = append(parts, prefix+iri)
		}
	}
	slices.Sort(parts[1:])
	return strings.Join(parts, "\x00")
}

// meanings has the meaning of each definition. A rule is read where it stands, and a let after all the rest.
func (s *Shell) meanings(d definitions) []string {
	all, now, last := make([]string, len(d)), s.scopeOf(nil), s.scopeOf(d)
	for i, e := range d {
		if now.declare(e); e.kind == kindLet {
			all[i] = last.meaning(e)
		} else {
			all[i] = now.meaning(e)
		}
	}
	return all
}

// withFirstBase writes the shell's own base out before definitions that have a BASE. They are read
// with the last base, which is the query's, and those that came before it must keep theirs.
func (s *Shell) withFirstBase(d definitions) definitions {
	source := "BASE <" + s.Base + ">"
	if s.Base == "" || len(d.of(kindBase)) == 0 || d[0].text.String() == source {
		return d
	}
	return slices.Concat(new(splitter).take(line{source: source}), d)
}

// warnOfRereading tells of the definitions whose meaning a group has changed, on the way to d. Those are
// lets, which go into the text of each query, and rules with a relative IRI and no base of their own.
func (s *Shell) warnOfRereading(ctx context.Context, d, group definitions) {
	if s.NoWarnings || len(group.of(kindPrefix, kindBase)) == 0 {
		return
	}
	before, after, now := s.scopeOf(s.defined), s.scopeOf(d), s.scopeOf(nil)
	implied := scan.Standard()
	if len(s.defined.lets()) > 0 {
		maps.Copy(implied, s.peek(ctx).Prefixes)
	}
	var changed definitions
	for _, e := range s.defined {
		now.declare(e)
		reread := before.base != after.base && e.usesBase() && (e.kind == kindLet || e.kind == kindRule && now.base == "")
		for prefix, iri := range after.prefixes {
			reread = reread || e.kind == kindLet && e.uses(prefix) && iri != cmp.Or(before.prefixes[prefix], implied[strings.TrimSuffix(prefix, ":")])
		}
		if reread && (e.kind != kindLet || !slices.Contains(group.names(kindLet), e.names()[0])) {
			changed = append(changed, e)
		}
	}
	if names := changed.names(kindRule, kindLet); len(names) > 0 {
		console.Notef("warning: the new PREFIX or BASE also changes the meaning of %s\n  to keep the old one, write the IRIs there in full", strings.Join(names, ", "))
	}
}

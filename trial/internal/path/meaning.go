package path

// meaning is what a helper relation holds: its stem says what kind of thing, and of,
// if it is not nil, for which part of the path.
type meaning struct {
	stem    string
	of      *Expr
	inverse bool
}

var stemMeanings = map[string]string{
	"loop":  "where a repetition leads",
	"seen":  "the terms worth visiting",
	"seed":  "where a search starts",
	"step":  "where the path has got to so far",
	"test":  "the terms that pass a test",
	"pairs": "the ends of a part of the path",
	"term":  "every term at which a path can stand",
	"less":  "the countdown of a repetition",
	"upto":  "the counts at which a repetition may end",
}

// about names a relation that serves e.
func (b *builder) about(stem string, e *Expr, inverse bool) relation {
	r := b.relation(stem)
	b.meanings[string(r)] = meaning{stem, e, inverse}
	return r
}

// Meaning says in words what a helper relation holds, and is empty for any other.
func (l *Lowering) Meaning(relation string) string {
	const mostSpelled = 60 // so that all the meanings of a nested path stay short
	m := l.meanings[relation]
	if m.of == nil || l.traits.of(m.of).size > mostSpelled {
		return stemMeanings[m.stem]
	}
	text := m.of.String()
	if m.stem == "seen" {
		return stemMeanings[m.stem] + " for " + text
	} else if m.inverse {
		return "where " + text + " leads, walked backwards"
	}
	return "where " + text + " leads"
}

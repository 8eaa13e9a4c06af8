package tarski

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/scan"
	"example.com/trialdb/trial/internal/path"
	"example.com/trialdb/trial/internal/prologue"
	"example.com/trialdb/trial/internal/sparql"
)

// MaxCopied bounds the steps that writing out counted repetitions adds to a path.
const MaxCopied = 10_000

// Query is a path with what its options fix. A zero term fixes nothing.
type Query struct {
	Path     *path.Expr
	From, To rdf.Term
	Graph    rdf.Term // the named graph that it runs over
}

// ToSPARQL returns a query in standard SPARQL 1.1 that has the pairs of q, once each, in
// the columns from and to. It declares those of prefixes that it uses. An error is a
// [*scan.Error] at the part of the path that has no translation.
func ToSPARQL(q Query, prefixes map[string]string) (string, error) {
	w := newWriter(prefixes)
	if _, err := w.measure(q.Path); err != nil {
		return "", err
	}
	where := w.pairs(q)
	if absent := w.strayPairs(q, "from", "to"); len(absent) > 0 {
		where = braces(separated(append([]*text{where}, absent...), " UNION "))
	}
	return w.query("SELECT DISTINCT ?from ?to", q.Graph, where, q.Path.Pos)
}

// unreadable turns the error from parsing a translation into one about the original.
func unreadable(err error, pos scan.Pos) error {
	if e, ok := errors.AsType[*scan.Error](err); ok {
		refusal := pos.Error("the translation could not be read back: "+e.Cause, "")
		refusal.Limit = e.Limit
		return refusal
	}
	return err
}

// writer holds what the groups of one query share.
type writer struct {
	*prologue.Speller
	shapes map[*path.Expr]shape
	serial int // of variables
	copied int // steps that repetitions add

	// Of a query that has variables of its own: all their names, and those that a
	// solution may have bound outside the EXISTS that is being written.
	taken, outer map[string]bool
	base         string // that IRI() resolves against, if it is called
}

func newWriter(prefixes map[string]string) *writer {
	return &writer{Speller: prologue.NewSpeller(prefixes), shapes: map[*path.Expr]shape{}}
}

func (w *writer) fresh(stem string) term {
	for {
		w.serial++
		if name := stem + strconv.Itoa(w.serial); !w.taken[name] {
			return term{name: name}
		}
	}
}

// query returns a whole text, once it has made sure that it is within the parser's limits.
func (w *writer) query(head string, graph rdf.Term, where *text, pos scan.Pos) (string, error) {
	if graph != (rdf.Term{}) {
		head += " FROM " + w.Spell(graph)
	}
	var out strings.Builder
	if w.base != "" {
		out.WriteString("BASE " + rdf.IRI(w.base).String() + "\n")
	}
	out.WriteString(w.Declarations(nil) + head + " WHERE ")
	where.write(&out, 0)
	out.WriteByte('\n')
	_, err := sparql.Parse(&scan.Source{Text: out.String()}, nil, "")
	return out.String(), unreadable(err, pos)
}

// pairs returns the group that has the pairs within the graph. A fixed end stands in the
// triples as a constant, where every engine makes use of it.
func (w *writer) pairs(q Query) *text {
	columns := [2]term{{name: "from"}, {name: "to"}}
	ends := columns
	for i, fixed := range [2]rdf.Term{q.From, q.To} {
		if fixed != (rdf.Term{}) {
			ends[i] = term{value: fixed}
		} else if pin := w.shapes[q.Path].ends[i]; pin != (term{}) {
			ends[i] = pin
		}
	}
	if w.shapes[q.Path].stays {
		if !ends[1].isVariable() && ends[0].isVariable() {
			ends[0] = ends[1]
		} else if ends[1].isVariable() {
			ends[1] = ends[0]
		}
	}
	g := w.newGroup(nil)
	g.walk(q.Path, ends[0], ends[1])
	for i, column := range columns {
		if ends[i] != column {
			g.bind(column, ends[i])
		}
	}
	return braces(g.close()...)
}

// strayPairs returns a group for each pair that the path has outside the graph, which
// gives its one term to some variables.
func (w *writer) strayPairs(q Query, names ...string) (groups []*text) {
	strays, _ := straysOf(q.Path)
	for _, c := range strays {
		if slices.ContainsFunc([]rdf.Term{q.From, q.To}, func(end rdf.Term) bool { return end != rdf.Term{} && end != c }) {
			continue
		}
		var lines []*text
		if len(names) > 0 {
			cells := slices.Repeat([]string{w.Spell(c)}, len(names))
			lines = append(lines, word("VALUES (?"+strings.Join(names, " ?")+") { ("+strings.Join(cells, " ")+") }"))
		}
		groups = append(groups, braces(append(lines, w.occurs(term{value: c}).not().filter())...))
	}
	return groups
}

// A shape is what the writer asks of a path before it chooses a form.
type shape struct {
	stays bool    // both ends of each pair are one term
	leaps bool    // triples alone do not list its pairs
	plain bool    // it is a property path of the W3C's, with IRIs, ^, / and |
	solid bool    // triples bind both its ends, in every branch
	ends  [2]term // the constant, if any, at which every pair starts, and ends
	steps int     // with repetitions written out
	moves int     // on the longest way through it
}

const noValues = "a comparison of data values reads the relation rho, which is no part of an RDF graph, so SPARQL cannot make it"

// measure notes the shape of e and of all within it, or refuses what SPARQL cannot say.
func (w *writer) measure(e *path.Expr) (s shape, err error) {
	parts := make([]shape, len(e.Args))
	for i, operand := range e.Args {
		if parts[i], err = w.measure(operand); err != nil {
			return s, err
		}
		if s.steps += parts[i].steps; e.Op == path.OpSequence {
			s.moves += parts[i].moves
		} else {
			s.moves = max(s.moves, parts[i].moves)
		}
	}
	some := func(has func(shape) bool) bool { return slices.ContainsFunc(parts, has) }
	switch e.Op {
	case path.OpStep:
		s.stays, s.plain = e.Axis == path.Self, e.Axis == path.Next && e.Label != nil && e.Label.Term.Kind() == rdf.KindIRI
		if s.solid = !s.stays; s.stays && e.Label != nil {
			s.ends = [2]term{{value: e.Label.Term}, {value: e.Label.Term}}
		}
		s.steps, err = w.measureTest(e.Test)
		s.steps++
	case path.OpAll, path.OpComplement, path.OpLeftResidual, path.OpRightResidual:
		s.leaps = true
		s.steps++
	case path.OpSameValue, path.OpOtherValue:
		err = e.Pos.Error(noValues, "")
	case path.OpInverse:
		s = parts[0]
		slices.Reverse(s.ends[:])
	case path.OpSequence, path.OpUnion:
		s.stays, s.plain = !some(func(p shape) bool { return !p.stays }), !some(func(p shape) bool { return !p.plain })
		s.leaps, s.solid = some(func(p shape) bool { return p.leaps }), !some(func(p shape) bool { return !p.solid })
		if e.Op == path.OpSequence {
			s.ends = [2]term{parts[0].ends[0], parts[len(parts)-1].ends[1]}
		}
	case path.OpIntersect:
		s.stays, s.leaps = some(func(p shape) bool { return p.stays }), !some(func(p shape) bool { return !p.leaps })
	case path.OpMinus:
		s.stays, s.leaps, s.ends = parts[0].stays, parts[0].leaps, parts[0].ends
	case path.OpRepeat:
		s.stays, s.leaps = parts[0].stays || e.Max == 0, parts[0].leaps
		err = w.countCopies(e, &s)
	}
	if s.moves = max(s.moves, 1); s.stays {
		s.moves = 0
	}
	w.shapes[e] = s
	return s, err
}

func (w *writer) countCopies(e *path.Expr, s *shape) error {
	if e.Max == path.Unbounded {
		return e.Pos.Error("a repetition with no upper bound has no translation: plain SPARQL is first-order, and only a star-free path is",
			"give a bound, as in e{1,5}; or run the path as it is")
	}
	if s.stays {
		return nil
	}
	w.copied += s.steps * (e.Max - 1)
	s.steps, s.moves = s.steps*e.Max, s.moves*e.Max
	if w.copied <= MaxCopied {
		return nil
	}
	err := e.Pos.Error(fmt.Sprintf("SPARQL has no counted repetition, and writing them out adds %d steps, past the limit of %d", w.copied, MaxCopied),
		"lower the bounds")
	err.Limit = true
	return err
}

func (w *writer) measureTest(t *path.Test) (steps int, err error) {
	switch {
	case t == nil:
		return 0, nil
	case t.Op == path.TestSameValue || t.Op == path.TestOtherValue:
		return 0, t.Pos.Error(noValues, "")
	case t.Op == path.TestPath:
		s, err := w.measure(t.Paths[0])
		return s.steps, err
	}
	for _, operand := range t.Args {
		more, err := w.measureTest(operand)
		if err != nil {
			return 0, err
		}
		steps += more
	}
	return steps, nil
}

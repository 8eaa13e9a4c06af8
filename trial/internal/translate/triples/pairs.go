package triples

import (
	"slices"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial/internal/algebra"
)

// pairs is a set of pairs of terms: two positions of a view. The zero pairs is empty.
type pairs struct {
	view
	from, to position
	// The middle is what goes between the ends when they become a triple. It is a copy
	// of the start, or always the constant label. If loose is set, it may be anything,
	// and so a pair may have several triples.
	middle position
	label  rdf.Term
	loose  bool
}

func (p pairs) isEmpty() bool { return p.left == nil }

// plainPairs reads triples (x, x, y).
func plainPairs(e *expr) pairs { return pairs{view: view{left: e}, middle: 1, to: 2} }

// plain returns the same pairs, with a copy of the start in the middle.
func (p pairs) plain() pairs {
	if p.loose || p.label != (rdf.Term{}) {
		p.middle, p.label, p.loose = p.from, rdf.Term{}, false
	}
	return p
}

// tight returns the same pairs, with one triple for each.
func (p pairs) tight() pairs {
	if p.loose {
		return p.plain()
	}
	return p
}

func (p pairs) inverse() pairs {
	if p.from, p.to = p.to, p.from; !p.loose && p.label == (rdf.Term{}) && p.from != p.to {
		p.middle = p.from
	}
	return p
}

// starts returns (x, x) for each pair (x, y).
func (p pairs) starts() pairs {
	p = p.plain()
	p.to = p.from
	return p
}

// meeting returns the pairs with an end that meets some conditions, whichever positions those name.
func (p pairs) meeting(conditions []condition, end position) pairs {
	for _, c := range conditions {
		c = moved(c, func(position) position { return end })
		if !slices.Contains(p.conditions, c) {
			p.view = p.where(c)
		}
	}
	return p
}

// with returns p's kind of pairs, read from the triples of e.
func (p pairs) with(e *expr) pairs {
	if p.from == p.to {
		p.to = 0
	} else {
		p.to = 2
	}
	p.view, p.from, p.middle = view{left: e}, 0, 1
	return p
}

// triples returns the pairs with their ends in positions 1 and 3.
func (b *builder) triples(p pairs) *expr {
	if p.isEmpty() {
		return nil
	}
	output := [3]position{p.from, p.middle, p.to}
	if p.right == nil && p.from == p.to && b.diagonal[p.left] {
		output = identity
	}
	e := b.project(p.view, output)
	b.diagonal[e] = b.diagonal[e] || p.from == p.to && !p.loose && p.label == rdf.Term{}
	return e
}

// operand returns the pairs as a selection, which a join can read.
func (b *builder) operand(p pairs) pairs {
	if p.right == nil {
		return p
	}
	p = p.tight()
	return p.with(b.triples(p))
}

// link joins two sets of pairs where an end of the first is the start of the second. The
// result goes from the start of the first to the end of the second.
func (b *builder) link(p, q pairs, end func(pairs) position) (joined pairs, firstEnd position) {
	if p.isEmpty() || q.isEmpty() {
		return pairs{}, 0
	}
	p, q = b.operand(p).tight(), b.operand(q)
	joined = p
	if joined.view = join(p.view, q.view, equal(end(p), primed+q.from)); q.from != q.to {
		joined.to = primed + q.to
	} else {
		joined.to = end(p)
	}
	return joined, p.to
}

func (b *builder) compose(p, q pairs) pairs {
	joined, _ := b.link(p, q, func(p pairs) position { return p.to })
	return joined
}

// combine returns a union, an intersection or a difference.
func (b *builder) combine(op algebra.Op, p, q pairs) pairs {
	switch {
	case q.isEmpty() && op != algebra.OpIntersect, p.isEmpty() && op != algebra.OpUnion:
		return p
	case p.isEmpty() || q.isEmpty():
		return q
	}
	inPlace := func(p pairs) bool { return p.right == nil && [3]position{p.from, p.middle, p.to} == identity }
	switch differ := p.loose || q.loose || p.label != q.label; {
	case differ && op == algebra.OpUnion && inPlace(p) && inPlace(q):
		p.loose = true // one join can tighten both
	case differ:
		p, q = p.plain(), q.plain()
	}
	var e *expr
	if op == algebra.OpUnion {
		e = b.union(b.triples(p), b.triples(q))
	} else {
		e = b.binary(op, b.triples(p), b.triples(q))
	}
	if p.from == p.to && q.from == q.to && !p.loose && p.label == (rdf.Term{}) {
		b.diagonal[e] = true
		return p.with(e)
	}
	p.view, p.from, p.middle, p.to = view{left: e}, 0, 1, 2
	return p
}

// plus returns the transitive closure.
func (b *builder) plus(p pairs) pairs {
	if p.isEmpty() || p.from == p.to {
		return p
	}
	p = p.tight()
	return p.with(b.chains(b.triples(p)))
}

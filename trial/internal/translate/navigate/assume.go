package navigate

// An Assumption is something that must hold of the graph for a rewriting to be exact.
type Assumption struct {
	// Claim completes "the translation assumes that".
	Claim string
	// Rules is a Datalog program over E, whose relation [Offending] has the triples that belie the claim.
	Rules string
}

// Offending is the answer of an [Assumption]'s rules.
const Offending = "offending"

// The paper assumes that the five words of RDFS are only ever predicates, which any
// ontology that describes them breaks. The first two here are all that its proof needs of that.
const (
	wordsApart = iota
	typeUndescribed
	literalsUnranged
	typeMentioned
)

var assumptions = [...]Assumption{
	wordsApart: {
		Claim: "none of RDFS's five words has a sub-property or is one",
		Rules: `word(rdf:type). word(rdfs:subClassOf). word(rdfs:subPropertyOf). word(rdfs:domain). word(rdfs:range).
			offending(x, rdfs:subPropertyOf, w) :- word(w), E(x, rdfs:subPropertyOf, w), x != w.
			offending(w, rdfs:subPropertyOf, x) :- word(w), E(w, rdfs:subPropertyOf, x), x != w.`,
	},
	typeUndescribed: {
		Claim: "rdf:type has no domain or range",
		Rules: `offending(rdf:type, rdfs:domain, c) :- E(rdf:type, rdfs:domain, c).
			offending(rdf:type, rdfs:range, c) :- E(rdf:type, rdfs:range, c).`,
	},
	literalsUnranged: {
		Claim: "no property with a range has a literal as its value, since a path would give that literal a type",
		Rules: `ranged(p) :- E(p, rdfs:range, _).
			ranged(p) :- ranged(q), E(p, rdfs:subPropertyOf, q).
			offending(x, p, y) :- ranged(p), E(x, p, y), sparql{isLiteral(y)}.`,
	},
	typeMentioned: {
		Claim: "a graph with a domain or a range also mentions rdf:type, since a path ranges over the terms that are stored",
		Rules: `mentioned() :- E(_, rdf:type, _) ; E(rdf:type, _, _) ; E(_, _, rdf:type).
			offending(p, rdfs:domain, c) :- E(p, rdfs:domain, c), !mentioned().
			offending(p, rdfs:range, c) :- E(p, rdfs:range, c), !mentioned().`,
	},
}

// Assumptions lists what the rewritings so far assume.
func (r *Rewriter) Assumptions() (needed []Assumption) {
	for i, a := range assumptions {
		if r.needs[i] {
			needed = append(needed, a)
		}
	}
	return needed
}

package generate

import "math/rand/v2"

// A Family makes labelled graphs of one shape. Labels are themselves subjects of triples
// (service, part_of, company), which is what sets reachability over triples apart from
// reachability in a graph.
type Family func(r *rand.Rand, nodes int) []Triple

// degree is the mean out-degree of the random and skewed families. It leaves each of the three
// labels enough edges for a giant component of its own.
const degree = 4

// LabelledChain is a Chain in three stretches, each with its label.
func LabelledChain(r *rand.Rand, nodes int) []Triple { return label(chain(r, nodes), nodes) }

// LabelledTree is a Tree whose edges are labelled by their age.
func LabelledTree(r *rand.Rand, nodes int) []Triple { return label(Tree(r, nodes), nodes) }

// LabelledGrid is a Grid in three bands, each with its label.
func LabelledGrid(r *rand.Rand, nodes int) []Triple {
	return label(grid(r, nodes), Side(nodes)*Side(nodes))
}

// LabelledRandom is a Random graph with random labels.
func LabelledRandom(r *rand.Rand, nodes int) []Triple {
	return label(shuffle(r, Random(r, nodes, degree*nodes)), nodes)
}

// LabelledSkewed is a Skewed graph with random labels.
func LabelledSkewed(r *rand.Rand, nodes int) []Triple {
	return label(shuffle(r, Skewed(r, nodes, degree*nodes)), nodes)
}

func shuffle(r *rand.Rand, edges []Edge) []Edge {
	r.Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
	return edges
}

// label gives each third of the edges a service as its label. Two services are part of one
// company; that company and the third service are part of a group. New terms start at nodes.
func label(edges []Edge, nodes int) []Triple {
	const services = 3
	first := int32(nodes)
	company, group, partOf := first+services, first+services+1, first+services+2
	triples := []Triple{
		{first, partOf, company}, {first + 1, partOf, company},
		{first + 2, partOf, group}, {company, partOf, group},
	}
	for i, e := range edges {
		triples = append(triples, Triple{e[0], first + int32(i*services/len(edges)), e[1]})
	}
	return SortTriples(triples)
}

// Transport returns a transport network. Cities lie on a ring. A service calls at a few
// nearby cities, there and back, and one in ten is an express with long hops. Services are part
// of regional operators, operators of companies, and companies of groups.
func Transport(r *rand.Rand, cities int) []Triple {
	const (
		stops               = 6
		localHop            = 8
		servicesPerOperator = 12
		owned               = 3 // operators in a company, and companies in a group
	)
	services := max(1, cities/3)
	partOf := int32(cities)
	first := partOf + 1
	var triples []Triple
	for s := range services {
		service, at, hop := first+int32(s), s*cities/services, localHop
		if r.IntN(10) == 0 {
			hop = max(localHop, cities/20)
		}
		for range stops - 1 {
			next := (at + 1 + r.IntN(hop)) % cities
			triples = append(triples, Triple{int32(at), service, int32(next)}, Triple{int32(next), service, int32(at)})
			at = next
		}
	}
	parts := int32(services)
	for _, size := range []int32{servicesPerOperator, owned, owned} {
		for i := range parts {
			triples = append(triples, Triple{first + i, partOf, first + parts + i/size})
		}
		first, parts = first+parts, (parts+size-1)/size
	}
	return SortTriples(triples)
}

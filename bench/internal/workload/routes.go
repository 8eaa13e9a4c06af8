package workload

import (
	"fmt"
	"math/rand/v2"

	"example.com/trialdb/bench/internal/generate"
)

// The second spelling defines the cheapest route between all pairs, and asks for one source.
var cheapestRoutes = Query{
	Spellings: []Spelling{
		rules("two columns", "dist(0, 0).\ndist(y, min(d + w)) :- dist(x, d), road(x, y, w)."),
		skipPlain(rules("bound source", "dist(x, x, 0) :- road(x, _, _).\ndist(x, z, min(d + w)) :- dist(x, y, d), road(y, z, w).\n?- dist(0, y, d).")),
	},
	NoSQL: "standard recursive SQL cannot keep only the best row of a group",
}

func (s Settings) routes() []Workload {
	const heaviest = 100
	nodes := s.size(1_000_000)
	data := s.generated(fmt.Sprintf("weighted-%d", nodes), func(dir string, r *rand.Rand) error {
		// The ring makes every node reachable, which gives the count.
		edges := generate.Random(r, nodes, 4*nodes)
		edges = generate.SortEdges(append(append(edges, generate.Chain(r, nodes)...), generate.Edge{int32(nodes - 1), 0}))
		return writeNumbers(dir, "road", len(edges), func(i int) []int32 {
			return []int32{edges[i][0], edges[i][1], 1 + r.Int32N(heaviest)}
		})
	})
	return []Workload{{
		Name: "cheapest-routes", Mode: FromDatabase, Data: data, Query: cheapestRoutes,
		Engines: []string{Trial}, Rows: int64(nodes), Goals: s.goals(Goal{Megabytes, "", 500}),
	}}
}

package level

import (
	"slices"

	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/sched"
)

// InnerArcs counts some of a community's inner arcs by what the first contraction does with them.
type InnerArcs struct {
	Merged int // those within a cluster, and those that follow another of their row to the same one
	Kept   int
}

// SampleInnerArcs counts them for the first communities, in the rows of some vertices that
// are spread evenly over g. It is given their communities and their clusters of the first level.
func SampleInnerArcs(team *sched.Team, g *Graph, community, cluster []uint32, communities int) []InnerArcs {
	const grain = 1 << 6
	rows := make([]InnerArcs, min(policy.DivisionSamples, g.Vertices()))
	team.Ranges(len(rows), grain, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			v := spread(g.Vertices(), i, len(rows))
			rows[i] = innerArcsOf(g, v, community, cluster, func(place int) int { return g.Degree(g.Row(v)[place]) })
		}
	})
	arcs := make([]InnerArcs, communities)
	for i, row := range rows {
		if c := int(community[spread(g.Vertices(), i, len(rows))]); c < communities {
			arcs[c].add(row)
		}
	}
	return arcs
}

// innerArcsOf counts them in the start of v's row. It is told the degree of the neighbour at each place.
func innerArcsOf(g *Graph, v uint32, community, cluster []uint32, degreeAt func(place int) int) (arcs InnerArcs) {
	seen := append(make([]uint32, 0, policy.MostArcsSampled+1), cluster[v])
	for place, u := range sampledStart(g.Row(v)) {
		switch {
		case community[u] != community[v] || policy.Dwarfs(degreeAt(place), g.Degree(v)):
		case slices.Contains(seen, cluster[u]):
			arcs.Merged++
		default:
			seen = append(seen, cluster[u])
		}
	}
	arcs.Kept = len(seen) - 1
	return arcs
}

// sampledStart returns as much of a row as a sample looks at.
func sampledStart(row []uint32) []uint32 { return row[:min(len(row), policy.MostArcsSampled)] }

func (a *InnerArcs) add(more InnerArcs) { a.Merged, a.Kept = a.Merged+more.Merged, a.Kept+more.Kept }

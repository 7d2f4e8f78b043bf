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
		seen := make([]uint32, 0, policy.MostArcsSampled+1)
		for i := lo; i < hi; i++ {
			v := spread(g.Vertices(), i, len(rows))
			seen = append(seen[:0], cluster[v])
			for _, u := range g.Row(v)[:min(g.Degree(v), policy.MostArcsSampled)] {
				switch {
				case community[u] != community[v]:
				case slices.Contains(seen, cluster[u]):
					rows[i].Merged++
				default:
					seen = append(seen, cluster[u])
				}
			}
			rows[i].Kept = len(seen) - 1
		}
	})
	arcs := make([]InnerArcs, communities)
	for i, row := range rows {
		if c := int(community[spread(g.Vertices(), i, len(rows))]); c < communities {
			arcs[c].Merged, arcs[c].Kept = arcs[c].Merged+row.Merged, arcs[c].Kept+row.Kept
		}
	}
	return arcs
}

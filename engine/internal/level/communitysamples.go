package level

import (
	"slices"

	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/sched"
)

// SampleCommunities samples the first communities of g, in some rows and at some arcs that are spread
// evenly over it. It is given each vertex's community, and its cluster of the first level.
func SampleCommunities(team *sched.Team, g *Graph, community, cluster []uint32, communities int) []policy.CommunitySample {
	const grain = 1 << 6
	rows := make([]policy.CommunitySample, min(policy.DivisionSamples, g.Vertices()))
	team.Ranges(len(rows), grain, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			v := spread(g.Vertices(), i, len(rows))
			rows[i] = innerArcsOf(g, v, community, cluster, func(place int) int { return g.Degree(g.Row(v)[place]) })
		}
	})
	samples := make([]policy.CommunitySample, communities)
	for i, row := range rows {
		if c := int(community[spread(g.Vertices(), i, len(rows))]); c < communities {
			samples[c].Add(row)
		}
	}
	countEnds(samples, community, g.Targets, 0, len(g.Targets))
	return samples
}

// countEnds counts the sampled arcs that lead into each community. It is given the
// targets from the first on, of a graph that has so many arcs in all.
func countEnds(samples []policy.CommunitySample, community, targets []uint32, first, arcs int) {
	eachSampledArc(first, len(targets), arcs, func(arc int) {
		if c := int(community[targets[arc]]); c < len(samples) {
			samples[c].Ends++
		}
	})
}

// innerArcsOf counts the merged and the kept arcs in the start of v's row. It is told the degree of the neighbour at each place.
func innerArcsOf(g *Graph, v uint32, community, cluster []uint32, degreeAt func(place int) int) (arcs policy.CommunitySample) {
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

package level

import (
	"slices"

	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/sched"
)

// MeasureLayout counts the isolated vertices, finds the hubs, and sets g.Scattered from a sample of the vertices.
func (g *Graph) MeasureLayout(team *sched.Team) {
	g.Isolated = sched.Sum(team, g.Vertices(), 4*VertexGrain, func(_, lo, hi int) (count int) {
		starts := g.Offsets[lo:hi]
		for i, end := range g.Offsets[lo+1:][:len(starts)] {
			count += OneIf(end == starts[i])
		}
		return count
	})
	const samples, cached, farApart = 1 << 10, 1 << 17, 1 << 14 // with fewer vertices than cached, asking ahead gains nothing
	if g.Size().IsSmall() {
		return
	}
	g.HubDegree = g.Size().LeastHub()
	g.findHubs(0, uint32(g.Vertices()))
	for len(g.Hubs) > policy.MostHubs {
		g.HubDegree *= 2
		g.Hubs = slices.DeleteFunc(g.Hubs, func(v uint32) bool { return g.Degree(v) < g.HubDegree })
	}
	if g.Vertices() < cached {
		return
	}
	far := 0
	for i := range samples {
		v := Share(g.Vertices(), i, samples)
		if row := g.Row(uint32(v)); len(row) > 0 {
			distance := int(row[i%len(row)]) - v
			far += OneIf(max(distance, -distance) > farApart)
		}
	}
	g.Scattered = far > samples/64
}

// findHubs adds the hubs from lo up to hi. It looks only into ranges that have the arcs for one.
func (g *Graph) findHubs(lo, hi uint32) {
	switch middle := lo + (hi-lo)/2; {
	case g.Offsets[hi]-g.Offsets[lo] < int64(g.HubDegree):
	case middle == lo:
		g.Hubs = append(g.Hubs, lo)
	default:
		g.findHubs(lo, middle)
		g.findHubs(middle, hi)
	}
}

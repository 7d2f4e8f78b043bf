package level

import (
	"slices"

	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/sched"
)

// MeasureLayout sets g.Layout from a sample of the vertices, and finds the hubs.
func (g *Graph) MeasureLayout() {
	const samples = policy.LayoutSamples
	if !g.Size().HasLayout() {
		return
	}
	g.HubDegree = g.Size().LeastHub()
	g.findHubs(0, uint32(g.Vertices()))
	for len(g.Hubs) > policy.MostHubs {
		g.HubDegree *= 2
		g.Hubs = slices.DeleteFunc(g.Hubs, func(v uint32) bool { return g.Degree(v) < g.HubDegree })
	}
	var counts layoutCounts
	for i := range samples {
		v := spread(g.Vertices(), i, samples)
		counts.add(v, g.Row(v))
	}
	g.Layout = policy.LayoutOf(g.Size(), counts.scattered, counts.chained, counts.isolated)
}

// layoutCounts is what [policy.LayoutOf] is given.
type layoutCounts struct{ scattered, chained, isolated int }

func (c *layoutCounts) add(v uint32, row []uint32) {
	if len(row) == 0 {
		c.isolated++
		return
	}
	first, last := int(row[0])-int(v), int(row[len(row)-1])-int(v)
	c.scattered += OneIf(max(first, -first, last, -last) > policy.FarApart)
	c.chained += OneIf(slices.Contains(sampledStart(row), v+1))
}

// MedianEndDegrees returns the median, over a sample of the arcs, of the product of their ends' degrees.
func (g *Graph) MedianEndDegrees(team *sched.Team) float64 {
	const grain = 1 << 3
	products := make([]float64, policy.LayoutSamples)
	team.Ranges(len(products), grain, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			arc := sampledArc(len(g.Targets), i)
			products[i] = float64(lengthOfRowWith(g.Offsets, arc)) * float64(g.Degree(g.Targets[arc]))
		}
	})
	return median(products)
}

// sampledArc returns the i-th of [policy.LayoutSamples] arcs, spread evenly over so many.
func sampledArc(arcs, i int) int { return Share(arcs, 2*i+1, 2*policy.LayoutSamples) }

// eachSampledArc calls visit for each sampled arc from first up to first+count, numbered from first.
func eachSampledArc(first, count, arcs int, visit func(arc int)) {
	for i := range policy.LayoutSamples {
		if arc := sampledArc(arcs, i) - first; 0 <= arc && arc < count {
			visit(arc)
		}
	}
}

func lengthOfRowWith(offsets []int64, arc int) int64 {
	after, _ := slices.BinarySearch(offsets, int64(arc)+1)
	return offsets[after] - offsets[after-1]
}

func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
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

// spread returns the i-th of so many samples of n vertices. Its steps are slightly
// uneven, so that they miss no regular pattern.
func spread(n, i, samples int) uint32 { return uint32((Share(n, i, samples) + i*i/samples) % n) }

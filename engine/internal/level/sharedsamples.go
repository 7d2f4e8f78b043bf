package level

// The samples of a graph whose rows lie on several ranks. They take the vertices that they
// would take of the whole graph. Every rank calls them with its own part.

import (
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/collective"
)

// eachSample calls visit with the row number of each of so many samples that lies in a part.
func eachSample(part *collective.Part, samples int, visit func(row uint32)) {
	samples = min(samples, part.Bounds.Vertices())
	for i := range samples {
		if v := int(spread(part.Bounds.Vertices(), i, samples)); part.Lo <= v && v < part.Hi {
			visit(uint32(v - part.Lo))
		}
	}
}

// SharedLayout returns the layout of the whole graph, which has the given size.
func SharedLayout(world *collective.World, part *collective.Part, size policy.Size) policy.Layout {
	if !size.HasLayout() {
		return policy.Layout{}
	}
	var own layoutCounts
	eachSample(part, policy.LayoutSamples, func(row uint32) {
		own.add(uint32(part.Lo)+row, part.Row(row))
	})
	all := collective.Reduce(world, own, func(a, b layoutCounts) layoutCounts {
		return layoutCounts{a.scattered + b.scattered, a.chained + b.chained, a.isolated + b.isolated}
	})
	return policy.LayoutOf(size, all.scattered, all.chained, all.isolated)
}

// sharedDegrees returns the degrees of some vertices of the whole graph, which it asks of their owners.
func sharedDegrees(world *collective.World, part *collective.Part, vertices []uint32) []uint32 {
	questions := make([][]uint32, world.Size())
	for _, v := range vertices {
		owner := part.Bounds.Owner(int(v))
		questions[owner] = append(questions[owner], v)
	}
	asked := collective.Exchange(world, questions)
	for _, list := range asked {
		for i, v := range list {
			list[i] = uint32(len(part.Row(v - uint32(part.Lo))))
		}
	}
	answers, degrees := collective.Exchange(world, asked), make([]uint32, len(vertices))
	for i, v := range vertices {
		owner := part.Bounds.Owner(int(v))
		degrees[i], answers[owner] = answers[owner][0], answers[owner][1:]
	}
	return degrees
}

// arcsOfRanks returns how many arcs the ranks before this one have, and how many all have.
func arcsOfRanks(world *collective.World, part *collective.Part) (before, all int) {
	for rank, arcs := range collective.Gather(world, len(part.Targets)) {
		if rank == world.Rank() {
			before = all
		}
		all += arcs
	}
	return before, all
}

// SharedMedianEndDegrees is [Graph.MedianEndDegrees] for the whole graph.
func SharedMedianEndDegrees(world *collective.World, part *collective.Part) float64 {
	var products []float64
	var targets []uint32
	first, arcs := arcsOfRanks(world, part)
	eachSampledArc(first, len(part.Targets), arcs, func(arc int) {
		products, targets = append(products, float64(lengthOfRowWith(part.Offsets, arc))), append(targets, part.Targets[arc])
	})
	for i, degree := range sharedDegrees(world, part, targets) {
		products[i] *= float64(degree)
	}
	return median(collective.Concatenate(world, products))
}

// SharedCommunitySamples is [SampleCommunities] for the whole graph. The first rows of g are those of the part, and
// names has the number in the whole graph of each of g's vertices.
func SharedCommunitySamples(world *collective.World, part *collective.Part, g *Graph, names, community, cluster []uint32, communities int) []policy.CommunitySample {
	var rows, neighbours []uint32
	eachSample(part, policy.DivisionSamples, func(v uint32) {
		if int(community[v]) < communities {
			rows = append(rows, v)
			for _, u := range sampledStart(g.Row(v)) {
				neighbours = append(neighbours, names[u])
			}
		}
	})
	samples, degrees := make([]policy.CommunitySample, communities), sharedDegrees(world, part, neighbours)
	for _, v := range rows {
		samples[community[v]].Add(innerArcsOf(g, v, community, cluster, func(place int) int { return int(degrees[place]) }))
		degrees = degrees[len(sampledStart(g.Row(v))):]
	}
	first, arcs := arcsOfRanks(world, part)
	countEnds(samples, community, g.Targets, first, arcs)
	all := collective.Concatenate(world, samples)
	clear(samples)
	for i, some := range all {
		samples[i%communities].Add(some)
	}
	return samples
}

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
		own.add(uint32(part.Lo)+row, part.Targets[part.Offsets[row]:part.Offsets[row+1]])
	})
	all := collective.Reduce(world, own, func(a, b layoutCounts) layoutCounts {
		return layoutCounts{a.scattered + b.scattered, a.chained + b.chained, a.isolated + b.isolated}
	})
	return policy.LayoutOf(size, all.scattered, all.chained, all.isolated)
}

// SharedInnerArcs is [SampleInnerArcs] for the whole graph. The first rows of g are those of the part.
func SharedInnerArcs(world *collective.World, part *collective.Part, g *Graph, community, cluster []uint32, communities int) []InnerArcs {
	arcs := make([]InnerArcs, communities)
	eachSample(part, policy.DivisionSamples, func(v uint32) {
		if c := int(community[v]); c < communities {
			arcs[c].add(innerArcsOf(g, v, community, cluster, func(uint32) bool { return false })) // a rank lacks the degrees of ghosts
		}
	})
	all := collective.Concatenate(world, arcs)
	clear(arcs)
	for i, some := range all {
		arcs[i%communities].add(some)
	}
	return arcs
}

package level

import (
	"slices"

	"github.com/plouvain/plouvain/engine/internal/policy"
)

// MeasureLayout sets g.Layout from a sample of the vertices.
func (g *Graph) MeasureLayout() {
	const samples = policy.LayoutSamples
	if !g.Size().HasLayout() {
		return
	}
	var scattered, chained, isolated int
	for i := range samples {
		v := int(spread(g.Vertices(), i, samples))
		row := g.Row(uint32(v))
		if len(row) == 0 {
			isolated++
			continue
		}
		first, last := int(row[0])-v, int(row[len(row)-1])-v
		scattered += OneIf(max(first, -first, last, -last) > policy.FarApart)
		chained += OneIf(slices.Contains(row[:min(len(row), policy.MostArcsSampled)], uint32(v+1)))
	}
	g.Layout = policy.LayoutOf(g.Size(), scattered, chained, isolated)
}

// spread returns the i-th of so many samples of n vertices. Its steps are slightly
// uneven, so that they miss no regular pattern.
func spread(n, i, samples int) uint32 { return uint32((Share(n, i, samples) + i*i/samples) % n) }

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
	c.chained += OneIf(slices.Contains(row[:min(len(row), policy.MostArcsSampled)], v+1))
}

// spread returns the i-th of so many samples of n vertices. Its steps are slightly
// uneven, so that they miss no regular pattern.
func spread(n, i, samples int) uint32 { return uint32((Share(n, i, samples) + i*i/samples) % n) }

package move

// Screening. Once communities have formed, most vertices have so much weight in their own that all their other
// edges together could not win them away. To see that takes a count, which costs a fraction of a tally.

import (
	"sync/atomic"

	"github.com/plouvain/plouvain/engine/internal/level"
)

// screen returns, in place, those of the vertices that may gain by a move.
func (c *chooser) screen(vertices []uint32) []uint32 {
	if !c.plan.Screens || c.In != nil || c.Layers != nil {
		return vertices
	}
	g, price, kept := c.graph, c.price/c.objective.Total, 0
	for _, v := range vertices {
		own, out := atomic.LoadUint32(&c.Labels[v]), g.Out(int(v))
		inside, outside := g.Weigh(v, c.Labels)
		penalty := float64(price*float64(out)) * float64(atomic.LoadInt64(&c.Out[own])-out)
		vertices[kept] = v
		kept += level.OneIf(float64(inside-outside) < penalty)
	}
	return vertices[:kept]
}

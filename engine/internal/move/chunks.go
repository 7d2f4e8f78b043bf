package move

// The chunk schedule. Each worker sweeps shuffled chunks of its own part of the vertices, and then
// helps the others. A new label is seen at once, and the volumes follow at the end of a batch.

import (
	"slices"

	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/ablation"
	"github.com/plouvain/plouvain/sched"
)

// chunks is the order of a sweep.
type chunks struct {
	*Phase
	order     sched.Chunks
	perTask   int
	batchCost int
}

func newChunks(p *Phase) *chunks {
	g, order, seeds := p.graph, p.mover.Order, &p.mover.work.Seeds
	size, workers := g.Size(), p.team.Workers()
	c := &chunks{Phase: p, batchCost: size.BatchCost(workers)}
	if order.Study == ablation.Random || order.Study == ablation.Degree {
		c.order = sched.Split(p.team, g.Offsets, 1)
	} else {
		c.order = sched.Split(p.team, g.Offsets, size.ChunkCost(workers))
	}
	c.perTask = policy.ChunksPerTask(size, len(c.order))
	if !order.Sequential && order.Study != ablation.Natural {
		c.order.Shuffle(seeds.Uint64(), p.team.Cores()) // with more parts than cores, they would be swept one after another
	}
	if order.Study == ablation.Degree {
		slices.SortFunc(c.order, func(a, b sched.Chunk) int { return g.Degree(uint32(b.Lo)) - g.Degree(uint32(a.Lo)) })
	}
	return c
}

func (c *chunks) sweep() policy.Effect {
	return sched.Reduce(c.team, len(c.order), c.perTask, policy.Effect{}, func(number, lo, hi int) policy.Effect {
		w := c.startTask(number)
		for _, chunk := range c.order[lo:hi] {
			c.visitBlock(w, chunk, c.batchCost)
		}
		c.release(w)
		return w.endTask()
	}, policy.Effect.Plus)
}

func (c *chunks) flush(w *worker) { c.release(w) }

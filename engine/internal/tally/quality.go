package tally

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/sched"
)

// Quality returns the quality of a labelling of a level, with one pass over its edges.
func (p *Pool) Quality(w *level.Workspace, o level.Objective, g *level.Graph, labels []uint32) float64 {
	defer w.Scratch.Release(w.Scratch.Mark())
	team, c := w.TeamFor(g), level.Communities{Labels: labels, Volumes: o.TakeVolumes(&w.Scratch, len(labels))}
	c.SumVolumes(team, g)
	out, in := c.Out, c.In
	if !o.TwoSided {
		in = out
	}
	expected := sched.Sum(team, len(labels), level.VertexGrain, func(_, lo, hi int) (sum float64) {
		for c := lo; c < hi; c++ {
			sum += float64(float64(out[c]) * float64(in[c]))
		}
		return sum
	})
	if o.TwoSided {
		expected *= 2
	}
	cut := sched.Sum(team, len(labels), level.VertexGrain/4, func(worker, lo, hi int) int64 {
		return p.tally(worker).Cut(g, labels, lo, hi)
	})
	return o.Constant - float64(cut)/o.Total - o.Price*expected/(o.Total*o.Total)
}

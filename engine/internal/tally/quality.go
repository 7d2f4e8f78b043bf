package tally

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/sched"
)

// Quality returns the quality of a labelling of a level, with one pass over its edges.
func (p *Pool) Quality(w *level.Workspace, o level.Objective, g *level.Graph, labels []uint32) float64 {
	team, expected := w.TeamFor(g), w.Expected(o, g, labels)
	cut := sched.Sum(team, len(labels), level.VertexGrain/4, func(worker, lo, hi int) int64 {
		return p.tally(worker).Cut(g, labels, lo, hi)
	})
	return o.Constant - float64(cut)/o.Total - o.Price*expected/(o.Total*o.Total)
}

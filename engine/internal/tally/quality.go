package tally

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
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

// QualityAround returns the quality less a part that does not depend on the labels of some members.
// It is given the level that they induce, and reads no other rows than theirs.
func (p *Pool) QualityAround(w *level.Workspace, o level.Objective, g, induced *level.Graph, members, labels []uint32) float64 {
	defer w.Scratch.Release(w.Scratch.Mark())
	team, theirs := w.TeamFor(g), arena.Take[uint32](&w.Scratch, len(members))
	level.Project(team, theirs, members, labels)
	cut := sched.Sum(team, len(members), level.VertexGrain/16, func(worker, lo, hi int) (cut int64) {
		t := p.tally(worker)
		for _, v := range members[lo:hi] {
			cut += 2 * t.Cut(g, labels, int(v), int(v)+1)
		}
		return cut - t.Cut(induced, theirs, lo, hi) // an edge between two members lies in two of their rows
	})
	return -float64(cut)/o.Total - o.Price*w.Expected(o, g, labels)/(o.Total*o.Total)
}

// InsideShares writes how much of its weight each wanted vertex has in its community, out of
// [policy.WholeShare]. The other vertices, and those without an edge, get all of that.
func (p *Pool) InsideShares(team *sched.Team, g *level.Graph, labels []uint32, shares []uint8, wanted func(v int) bool) {
	team.Ranges(len(labels), level.VertexGrain/4, func(worker, lo, hi int) {
		for v := lo; v < hi; v++ {
			shares[v] = policy.WholeShare
			if wanted(v) && g.Degree(uint32(v)) > 0 {
				inside, outside := p.tally(worker).weigh(g, labels, v)
				shares[v] = uint8(policy.WholeShare * float64(inside) / float64(inside+outside))
			}
		}
	})
}

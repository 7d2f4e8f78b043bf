// Package contract builds the next level in parallel: each cluster becomes a vertex,
// and the edges between two clusters one edge of their summed weight.
//
// A row's length is known only once it is built. So tasks build some rows each in a
// buffer, a prefix sum places the buffers, and they are copied in. That happens in waves,
// which use the same scratch in turn: memory costs most when it is first touched.
// Tasks do not depend on the number of workers, so neither does the result.
package contract

import (
	"math"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/tally"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/bucket"
	"github.com/plouvain/plouvain/sched"
)

const (
	// A wave has several tasks for each worker. For a few workers it is a quarter of a large level.
	leastWave, wavePerWorker = policy.LeastTasks / 8, 8
	// leastPlaced is the arcs from which buffers are worth clearing away: a huge page.
	leastPlaced = 1 << 18
)

// weight is how a level stores weights: in 32 bits when their total allows.
type weight interface{ uint32 | float64 }

// Graph returns the level whose vertices are the linked clusters, in w.Memory.
func Graph(w *level.Workspace, tables *tally.Pool, o level.Objective, fine *level.Graph, clusters level.Clusters) level.Contraction {
	defer w.Scratch.Release(w.Scratch.Mark())
	team, count := w.TeamFor(fine), clusters.Linked
	coarse := &level.Graph{Offsets: arena.Take[int64](&w.Memory, count+1), Scale: level.Unscaled, Own: o.TakeVolumes(&w.Memory, count)}
	c := contraction{
		team: team, memory: &w.Memory, scratch: &w.Scratch, fine: fine, coarse: coarse, cluster: clusters.Of,
		loose: arena.Take[uint8](&w.Memory, fine.Vertices()), tables: tables, labels: clusters.Count,
		members: bucket.Group(team, &w.Scratch, clusters.Of, clusters.Count), workers: make([]*worker, team.Workers()), private: w.Private(),
	}
	c.measure()
	c.plan()
	if o.Total <= math.MaxUint32 {
		coarse.Targets, coarse.Counts = buildRows[uint32](&c)
	} else {
		coarse.Targets, coarse.Reals = buildRows[float64](&c)
	}
	coarse.MeasureLayout(team)
	return level.Contraction{Clusters: clusters, Coarse: coarse, Loose: c.loose}
}

type contraction struct {
	team            *sched.Team
	memory, scratch *arena.Arena
	fine, coarse    *level.Graph
	cluster         []uint32
	labels          int
	loose           []uint8
	tables          *tally.Pool
	workers         []*worker
	private         []level.Private
	members         bucket.Groups
	arcsBefore      []int64 // the fine arcs of all earlier clusters
	tasks           []task
}

// task builds the rows of the clusters from first up to last, or a part of a heavy one.
type task struct {
	first, last int
	part, parts int
}

// arcsOf returns the fine arcs of the clusters from first up to last.
func (c *contraction) arcsOf(first, last int) int {
	return int(c.arcsBefore[last] - c.arcsBefore[first])
}

func (c *contraction) plan() {
	chunks := sched.Split(c.team, c.arcsBefore, 2*c.fine.Size().TaskCost())
	c.tasks = make([]task, 0, len(chunks))
	for _, chunk := range chunks {
		last := chunk.Hi - 1 // a cluster that outweighs a chunk always ends one
		parts := c.partsOf(last)
		if parts == 1 {
			c.tasks = append(c.tasks, task{chunk.Lo, chunk.Hi, 0, 1})
			continue
		}
		c.tasks = append(c.tasks, task{chunk.Lo, last, 0, 1})
		for part := range parts {
			c.tasks = append(c.tasks, task{last, last + 1, part, parts})
		}
	}
}

// waveEnd returns where the wave that starts with a task ends, which is never
// among the parts of a cluster.
func (c *contraction) waveEnd(start int) int {
	end := min(start+max(leastWave, wavePerWorker*c.team.Workers()), len(c.tasks))
	for end < len(c.tasks) && c.tasks[end].part > 0 {
		end++
	}
	return end
}

// buildRows fills in the coarse offsets, and returns the targets and weights.
func buildRows[W weight](c *contraction) ([]uint32, []W) {
	b := newBuilder[W](c)
	var built rows[W]
	for placed, buffered, waiting := 0, 0, 0; buffered < len(c.tasks); {
		end := c.waveEnd(buffered)
		waiting += b.buildWave(buffered, end)
		buffered = end
		if waiting >= leastPlaced || buffered == len(c.tasks) {
			built = b.place(b.roomFor(built, waiting, c.tasks[end-1].last), placed, buffered)
			placed, waiting = buffered, 0
			b.discard()
		}
	}
	c.coarse.Offsets[c.coarse.Vertices()] = int64(len(built.targets))
	return built.targets, built.weights
}

// roomFor returns built with room for more arcs, which complete the rows before a
// cluster. It reserves twice what the rest would need at the same rate: room that
// is never touched costs only addresses.
func (b *builder[W]) roomFor(built rows[W], more, cluster int) rows[W] {
	needed := len(built.targets) + more
	if built.targets != nil && needed <= cap(built.targets) {
		return built
	}
	rate := min(2*float64(needed)/float64(b.arcsBefore[cluster]+1), 1)
	room := takeRows[W](b.memory, needed+int(rate*float64(b.arcsOf(cluster, b.coarse.Vertices()))))
	b.team.Ranges(len(built.targets), policy.LargestTask, func(_, lo, hi int) { room.part(lo, hi).fill(built.part(lo, hi)) })
	return room.part(0, len(built.targets))
}

// place appends the buffers of the tasks from lo up to hi.
func (b *builder[W]) place(built rows[W], lo, hi int) rows[W] {
	end := len(built.targets)
	for i := lo; i < hi; i++ {
		b.buffers[i].start, end = end, end+len(b.buffers[i].targets)
	}
	arena.Touched(b.team, built.targets[len(built.targets):end])
	arena.Touched(b.team, built.weights[len(built.weights):end])
	built = built.part(0, end)
	b.team.Ranges(hi-lo, 1, func(_, i, _ int) {
		buffer, first := b.buffers[lo+i], b.tasks[lo+i].first
		built.part(buffer.start, end).fill(buffer.rows)
		at := int64(buffer.start)
		for row, length := range buffer.lengths {
			b.coarse.Offsets[first+row] = at
			at += int64(length)
		}
	})
	return built
}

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
	// A wave has several tasks for each worker. Its buffers take scratch, so it has no more than that.
	leastWave, wavePerWorker = 32, 8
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
	coarse.Parts = fine.Parts.Sum(team, &w.Memory, count, c.members.Of)
	if fine.Scale.IsSigned() {
		coarse.Scale = level.Signed
	}
	c.plan()
	if o.Total <= math.MaxUint32 && !fine.Scale.IsSigned() {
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

// arcsOfTasks returns the fine arcs of the tasks from lo up to hi.
func (c *contraction) arcsOfTasks(lo, hi int) int {
	return c.arcsOf(c.tasks[lo].first, c.tasks[hi-1].last)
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
	tasks := max(leastWave, wavePerWorker*c.team.Workers())
	if start == 0 { // the first wave only shows how much room the others will need
		tasks = max(c.team.Workers(), leastWave/2)
	}
	end := min(start+tasks, len(c.tasks))
	for end < len(c.tasks) && c.tasks[end].part > 0 {
		end++
	}
	return end
}

// buildRows fills in the coarse offsets, and returns the targets and weights.
func buildRows[W weight](c *contraction) ([]uint32, []W) {
	b := newBuilder[W](c)
	staged := 1.0 // the room that the last wave took for each fine arc
	for placed, buffered, waiting := 0, 0, 0; buffered < len(c.tasks); {
		end := c.waveEnd(buffered)
		arcs := float64(c.arcsOfTasks(buffered, end))
		room := int(staged*arcs)*9/8 + min(len(c.fine.Targets), spareArcs)
		b.staging = &staging[W]{room: rows[W]{arena.Take[uint32](c.scratch, room), arena.Take[W](c.scratch, room)}}
		waiting += b.buildWave(buffered, end)
		buffered, staged = end, min(float64(b.staging.used.Load())/(arcs+1), 2)
		if waiting >= leastPlaced || buffered == len(c.tasks) {
			b.makeRoom(waiting, c.arcsOfTasks(0, end))
			b.place(placed, buffered)
			placed, waiting = buffered, 0
			b.discard()
		}
	}
	built := b.placed.room.part(0, b.placed.used)
	c.coarse.Offsets[c.coarse.Vertices()] = int64(len(built.targets))
	return built.targets, built.weights
}

// makeRoom sees to it that the waiting arcs can be placed. New room is twice what the fine arcs that are left would need at the
// same rate. Many workers also touch the pages for most of those, because one wave alone has too few to share out.
func (b *builder[W]) makeRoom(waiting, fineArcsDone int) {
	used, left := b.placed.used, b.arcsOf(0, b.coarse.Vertices())-fineArcsDone
	rate := float64(used+waiting) / float64(fineArcsDone+1)
	if b.placed.room.targets == nil || used+waiting > len(b.placed.room.targets) {
		older := b.placed.room
		b.placed = store[W]{room: takeRows[W](b.memory, used+waiting+int(min(2*rate, 1)*float64(left)))}
		b.placed.touch(b.team, b.memory, used)
		b.team.Ranges(used, policy.LargestTask, func(_, lo, hi int) { b.placed.room.part(lo, hi).fill(older.part(lo, hi)) })
		b.placed.used = used
	}
	if used+waiting > b.placed.touched {
		b.placed.touch(b.team, b.memory, waiting+min(int(rate*float64(left))*7/8, max(b.team.Workers()-2, 0)*2*leastPlaced))
	}
}

// place appends the buffers of the tasks from lo up to hi.
func (b *builder[W]) place(lo, hi int) {
	for i := lo; i < hi; i++ {
		b.buffers[i].start = b.placed.used
		b.placed.used += len(b.buffers[i].targets)
	}
	b.team.Ranges(hi-lo, 1, func(_, i, _ int) {
		buffer, first := b.buffers[lo+i], b.tasks[lo+i].first
		b.placed.room.part(buffer.start, b.placed.used).fill(buffer.rows)
		at := int64(buffer.start)
		for row, length := range buffer.lengths {
			b.coarse.Offsets[first+row] = at
			at += int64(length)
		}
	})
}

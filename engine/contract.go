package engine

// Contraction: each cluster becomes a vertex of the next level, and the edges
// between two clusters one edge of their summed weight.
//
// A row's length is known only once it is built. So tasks draft some rows each, a
// prefix sum places the drafts, and they are copied in. That happens in waves,
// which use the same scratch in turn: memory costs most when it is first touched.
// Tasks do not depend on the number of workers, so neither does the result.

import (
	"math"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/bucket"
	"github.com/plouvain/plouvain/sched"
)

const (
	// heavyShare makes a cluster heavy when it has over 1/256 of the arcs: left
	// whole, it would keep a large machine waiting.
	heavyShare = 256
	// A wave has enough tasks for many workers, and is at most a quarter of a large level.
	waveTasks = leastTasks / 4
	// leastPlaced is the arcs from which drafts are worth clearing away: a huge page.
	leastPlaced = 1 << 18
)

// weight is how a level stores weights: in 32 bits when their total allows.
type weight interface{ uint32 | float64 }

// clusters says which vertex of the next level each vertex becomes.
type clusters struct {
	of    []uint32
	count int
	// linked is the number of vertices that the next level has. The clusters from
	// there on have no edges, and take no further part.
	linked int
}

// contract returns the level whose vertices are the linked clusters, in s.memory,
// and writes how each of their members stands in its cluster. It overwrites s.volumes.
func (s *search) contract(team *sched.Team, fine *level, clusters clusters, standings []standing) *level {
	cluster, count := clusters.of, clusters.linked
	defer s.overVolumes()()
	coarse := &level{offsets: arena.Take[int64](&s.memory, count+1), scale: unscaled, own: s.takeVolumes(&s.memory, count)}
	c := contraction{search: s, team: team, fine: fine, coarse: coarse, cluster: cluster, standings: standings}
	c.members = bucket.Group(team, &s.scratch, cluster, clusters.count)
	c.tables = s.tablesFor(team, fine, count)
	c.measure()
	c.plan()
	if s.problem.total <= math.MaxUint32 {
		coarse.targets, coarse.counts = buildRows[uint32](&c)
	} else {
		coarse.targets, coarse.reals = buildRows[float64](&c)
	}
	coarse.survey()
	return coarse
}

type contraction struct {
	*search
	team         *sched.Team
	fine, coarse *level
	cluster      []uint32
	standings    []standing
	tables       *tables
	members      bucket.Groups
	// arcsBefore counts the fine arcs of all earlier clusters. It borrows the coarse
	// offsets, so an entry holds only until its cluster is placed.
	arcsBefore []int64
	tasks      []contractTask
}

// contractTask drafts the rows of the clusters from first up to last. A heavy
// cluster has several tasks, each for a part of its members, whose drafts are merged.
type contractTask struct {
	first, last int
	part, parts int
}

// measure sums each cluster's arcs and volumes.
func (c *contraction) measure() {
	count := c.coarse.vertices()
	c.arcsBefore = c.coarse.offsets
	grain := share(vertexGrain, count, c.fine.vertices()+1) + 1
	c.team.Ranges(count, grain, func(_, lo, hi int) {
		fine, own := c.fine, c.coarse.own
		for cluster := lo; cluster < hi; cluster++ {
			var arcs, out int64
			for _, v := range c.members.Of(cluster) {
				arcs += fine.offsets[v+1] - fine.offsets[v]
				out += fine.out(int(v))
			}
			c.arcsBefore[cluster], own.out[cluster] = arcs, out
			if own.in != nil {
				own.in[cluster] = sumOver(c.members.Of(cluster), fine.in)
			}
			if own.size != nil {
				own.size[cluster] = sumOver(c.members.Of(cluster), fine.size)
			}
		}
	})
	c.arcsBefore[count] = sched.Scan(c.team, c.arcsBefore[:count])
}

func sumOver(vertices []uint32, part func(v int) int64) (sum int64) {
	for _, v := range vertices {
		sum += part(int(v))
	}
	return sum
}

// arcsOf returns the fine arcs of the clusters from first up to last.
func (c *contraction) arcsOf(first, last int) int {
	return int(c.arcsBefore[last] - c.arcsBefore[first])
}

func (c *contraction) plan() {
	heavyArcs := max(len(c.fine.targets)/heavyShare, largestChunk)
	chunks := sched.Split(c.team, c.arcsBefore, max(c.fine.taskCost(), 2*leastTask))
	c.tasks = make([]contractTask, 0, len(chunks))
	for _, chunk := range chunks {
		last := chunk.Hi - 1 // a cluster that outweighs a chunk always ends one
		parts := min(c.arcsOf(last, last+1)/heavyArcs+1, len(c.members.Of(last)))
		if parts == 1 {
			c.tasks = append(c.tasks, contractTask{chunk.Lo, chunk.Hi, 0, 1})
			continue
		}
		c.tasks = append(c.tasks, contractTask{chunk.Lo, last, 0, 1})
		for part := range parts {
			c.tasks = append(c.tasks, contractTask{last, last + 1, part, parts})
		}
	}
}

// waveEnd returns where the wave that starts with a task ends, which is never
// among the parts of a cluster.
func (c *contraction) waveEnd(start int) int {
	end := min(start+waveTasks, len(c.tasks))
	for end < len(c.tasks) && c.tasks[end].part > 0 {
		end++
	}
	return end
}

// buildRows fills in the coarse offsets, and returns the targets and weights.
func buildRows[W weight](c *contraction) ([]uint32, []W) {
	d := newDrafter[W](c)
	var built rows[W]
	for placed, drafted, waiting := 0, 0, 0; drafted < len(c.tasks); {
		end := c.waveEnd(drafted)
		waiting += d.draftWave(drafted, end)
		if drafted = end; waiting >= leastPlaced || drafted == len(c.tasks) {
			built = d.place(d.roomFor(built, waiting, c.tasks[end-1].last), placed, drafted)
			placed, waiting = drafted, 0
			d.discard()
		}
	}
	c.coarse.offsets[c.coarse.vertices()] = int64(len(built.targets))
	return built.targets, built.weights
}

// roomFor returns built with room for more arcs, which complete the rows before a
// cluster. It reserves twice what the rest would need at the same rate: room that
// is never touched costs only addresses.
func (d *drafter[W]) roomFor(built rows[W], more, cluster int) rows[W] {
	needed := len(built.targets) + more
	if built.targets != nil && needed <= cap(built.targets) {
		return built
	}
	rate := min(2*float64(needed)/float64(d.arcsBefore[cluster]+1), 1)
	room := takeRows[W](&d.memory, needed+int(rate*float64(d.arcsOf(cluster, d.coarse.vertices()))))
	d.team.Ranges(len(built.targets), largestChunk, func(_, lo, hi int) { room.part(lo, hi).fill(built.part(lo, hi)) })
	return room.part(0, len(built.targets))
}

// place appends the drafts of the tasks from lo up to hi.
func (d *drafter[W]) place(built rows[W], lo, hi int) rows[W] {
	end := len(built.targets)
	for i := lo; i < hi; i++ {
		d.drafts[i].start, end = end, end+len(d.drafts[i].targets)
	}
	built = built.part(0, end)
	d.team.Ranges(hi-lo, 1, func(_, i, _ int) {
		draft, first := d.drafts[lo+i], d.tasks[lo+i].first
		built.part(draft.start, end).fill(draft.rows)
		at := int64(draft.start)
		for row, length := range draft.lengths {
			d.coarse.offsets[first+row] = at
			at += int64(length)
		}
	})
	return built
}

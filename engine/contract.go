package engine

// Contraction: each cluster becomes a vertex of the next level, and the edges
// between two clusters one edge of their summed weight.
//
// A row's length is known only once it is built. So each task builds some rows
// and stashes them, a prefix sum places them, and the stashes are copied in. A
// cluster too heavy for one task is built in parts, which a second pass merges.
// Tasks do not depend on the number of workers, so neither does the result.

import (
	"math"
	"sync"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/bucket"
	"github.com/plouvain/plouvain/internal/prefetch"
	"github.com/plouvain/plouvain/sched"
)

// heavyShare makes a cluster heavy when it has over 1/256 of the arcs: left whole,
// it would keep a large machine waiting.
const heavyShare = 256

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
// and writes how each of their members stands in its cluster.
func (s *search) contract(team *sched.Team, fine *level, clusters clusters, standings []standing) *level {
	cluster, count := clusters.of, clusters.linked
	defer s.scratch.Release(s.scratch.Mark())
	coarse := &level{offsets: arena.Take[int64](&s.memory, count+1), scale: unscaled, own: s.takeVolumes(count)}
	c := contraction{search: s, team: team, fine: fine, coarse: coarse, cluster: cluster, standings: standings}
	c.members = bucket.Group(team, &s.scratch, cluster, clusters.count)
	c.tables = s.tablesFor(team, fine, count)
	c.measure()
	c.plan()
	if s.problem.total <= math.MaxUint32 {
		coarse.counts = buildRows[uint32](&c)
	} else {
		coarse.reals = buildRows[float64](&c)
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
	arcsBefore   []int64 // the fine arcs of all earlier clusters
	tasks        []contractTask
	heavy        []sched.Chunk // the tasks of each heavy cluster
}

// contractTask builds the rows of the clusters from first up to last; or, if
// part is not nil, what those members of the cluster first add to its row.
type contractTask struct {
	first, last int
	part        []uint32
}

// measure sums each cluster's arcs and volumes.
func (c *contraction) measure() {
	count := c.coarse.vertices()
	c.arcsBefore = arena.Take[int64](&c.scratch, count+1)
	c.arcsBefore[count] = 0
	grain := count*vertexGrain/(c.fine.vertices()+1) + 1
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
	sched.Scan(c.team, c.arcsBefore)
}

func sumOver(vertices []uint32, part func(v int) int64) (sum int64) {
	for _, v := range vertices {
		sum += part(int(v))
	}
	return sum
}

func (c *contraction) arcsOf(cluster int) int {
	return int(c.arcsBefore[cluster+1] - c.arcsBefore[cluster])
}

func (c *contraction) plan() {
	heavyArcs := max(len(c.fine.targets)/heavyShare, largestChunk)
	for _, chunk := range sched.Split(c.team, c.arcsBefore, max(c.fine.taskCost(), leastTask)) {
		last := chunk.Hi - 1 // a cluster that outweighs a chunk always ends one
		members := c.members.Of(last)
		parts := min(c.arcsOf(last)/heavyArcs+1, len(members))
		if parts == 1 {
			c.tasks = append(c.tasks, contractTask{first: chunk.Lo, last: chunk.Hi})
			continue
		}
		c.tasks = append(c.tasks, contractTask{first: chunk.Lo, last: last})
		c.heavy = append(c.heavy, sched.Chunk{Lo: len(c.tasks), Hi: len(c.tasks) + parts})
		for i := range parts {
			c.tasks = append(c.tasks, contractTask{last, last + 1, members[i*len(members)/parts : (i+1)*len(members)/parts]})
		}
	}
}

// rows is some consecutive rows of the coarse level.
type rows[W weight] struct {
	targets []uint32
	weights []W
}

// rowBuilder holds the rows of every task until their place is known.
type rowBuilder[W weight] struct {
	*contraction
	buffers []rows[W] // by worker
	stashes []rows[W] // by task
	mutex   sync.Mutex
}

// buildRows fills in the coarse offsets and targets, and returns the weights.
func buildRows[W weight](c *contraction) []W {
	b := rowBuilder[W]{contraction: c, buffers: make([]rows[W], c.team.Workers()), stashes: make([]rows[W], len(c.tasks))}
	c.team.Ranges(len(c.tasks), 1, func(worker, task, _ int) { b.build(worker, task) })
	c.team.Chunks(c.heavy, b.merge)

	offsets := c.coarse.offsets
	offsets[len(offsets)-1] = 0
	arcs := int(sched.Scan(c.team, offsets))
	targets, weights := arena.Take[uint32](&c.memory, arcs), arena.Take[W](&c.memory, arcs)
	c.team.Ranges(len(c.tasks), 1, func(_, task, _ int) {
		at := offsets[c.tasks[task].first]
		copy(targets[at:], b.stashes[task].targets)
		copy(weights[at:], b.stashes[task].weights)
	})
	c.coarse.targets = targets
	return weights
}

func (b *rowBuilder[W]) build(worker, index int) {
	w, buffer, task := b.worker(worker), b.buffers[worker], b.tasks[index]
	t, fine := &w.use(b.tables).tally, b.fine
	coming, fetched := task.part, 0
	if coming == nil {
		coming = b.members.Items[b.members.Starts[task.first]:b.members.Starts[task.last]]
	}
	for cluster := task.first; cluster < task.last; cluster++ {
		members, arcs := task.part, b.arcsOf(cluster)
		if members == nil {
			members = b.members.Of(cluster)
		}
		t.begin(arcs)
		for _, v := range members {
			if fetched == 0 && fine.scattered {
				fetched = b.fetch(w, coming)
				coming = coming[fetched:]
			}
			fetched--
			inside, outside := t.gather(fine, fine.offsets[v], fine.offsets[v+1], b.cluster, uint32(cluster))
			b.standings[v] = standingOf(outside > 0, 3*outside > 2*inside) // loose from two fifths outside
		}
		if length := buffer.appendRow(t); task.part == nil {
			b.coarse.offsets[cluster] = int64(length)
		}
	}
	b.stash(worker, index, buffer)
}

// fetch asks for what the next batch of members will touch, and returns its size.
func (c *contraction) fetch(w *worker, members []uint32) int {
	prefetch.At(c.fine.offsets, members[:min(len(members), batchVertices)])
	count, _ := c.fine.batch(members, largestBatch)
	prefetch.ToWrite(c.standings, members[:count])
	c.fine.fetchLabels(c.fine.fetchRows(members[:count], w.spans[:0]), c.cluster)
	return count
}

// merge replaces the parts of a heavy cluster's row, the stashes from lo up to
// hi, by the whole row.
func (b *rowBuilder[W]) merge(worker, lo, hi int) {
	t, buffer, cluster := &b.worker(worker).use(b.tables).tally, b.buffers[worker], b.tasks[lo].first
	t.begin(b.arcsOf(cluster))
	for _, part := range b.stashes[lo:hi] {
		for i, target := range part.targets {
			t.add(target, int64(part.weights[i]))
		}
	}
	clear(b.stashes[lo:hi])
	b.coarse.offsets[cluster] = int64(buffer.appendRow(t))
	b.stash(worker, lo, buffer)
}

// appendRow empties a tally into a new row, and returns the row's length.
func (r *rows[W]) appendRow(t *tally) int {
	table := t.settle()
	slots := table.filled()
	length := len(slots)
	targets, weights := extend(&r.targets, length), extend(&r.weights, length)
	for i, at := range slots {
		target, weight := table.take(at)
		targets[i], weights[i] = target, W(weight)
	}
	t.finish()
	return length
}

// extend lengthens a slice by n elements and returns them.
func extend[T any](slice *[]T, n int) []T {
	old := len(*slice)
	if old+n > cap(*slice) {
		*slice = append(make([]T, 0, 2*(old+n)), *slice...)
	}
	*slice = (*slice)[:old+n]
	return (*slice)[old:]
}

// stash keeps a task's rows, and hands the emptied buffer back to its worker.
func (b *rowBuilder[W]) stash(worker, task int, buffer rows[W]) {
	kept := b.takeRows(len(buffer.targets))
	copy(kept.targets, buffer.targets)
	copy(kept.weights, buffer.weights)
	b.stashes[task] = kept
	b.buffers[worker] = rows[W]{buffer.targets[:0], buffer.weights[:0]}
}

func (b *rowBuilder[W]) takeRows(arcs int) rows[W] {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return rows[W]{arena.Take[uint32](&b.scratch, arcs), arena.Take[W](&b.scratch, arcs)}
}

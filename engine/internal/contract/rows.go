package contract

// Building the rows of a coarse level. A task writes only its own buffer, and the
// border states of its own members.

import (
	"math/bits"
	"sync"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/tally"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/prefetch"
)

const (
	// mostGrouped is the arcs of a group: so few that they seldom collide in a worker's table.
	mostGrouped = tally.MostPending / 2
	// A cluster with more than smallCluster arcs repays a tally of its own.
	smallCluster = mostGrouped / 8
	// uncachedLabels is the number of labels that outgrow the caches near a core.
	uncachedLabels = 1 << 20
	// spareArcs is the room that all workers take beyond a buffer, so that they seldom ask for more.
	spareArcs = leastPlaced / 8
)

// worker is what one worker needs for itself.
type worker struct {
	*tally.Tally
	number  int
	fetched int // the members that have been asked for and not yet read
	// rowFrom holds, for each pending arc that starts a member, the member's row in its group.
	rowFrom [tally.MostPending + 1]uint32
}

func (c *contraction) worker(number int) *worker {
	if c.workers[number] == nil {
		c.workers[number] = &worker{Tally: c.tables.For(number), number: number}
	}
	return c.workers[number]
}

// rows is some consecutive rows of the coarse level.
type rows[W weight] struct {
	targets []uint32
	weights []W
}

func takeRows[W weight](memory *arena.Arena, arcs int) rows[W] {
	return rows[W]{arena.Take[uint32](memory, arcs), arena.Take[W](memory, arcs)}
}

func (r rows[W]) part(lo, hi int) rows[W] { return rows[W]{r.targets[lo:hi], r.weights[lo:hi]} }

func (r rows[W]) fill(from rows[W]) {
	copy(r.targets, from.targets)
	copy(r.weights, from.weights)
}

// buffer is the rows of a task, until they are placed.
type buffer[W weight] struct {
	rows[W]
	lengths []uint32
	start   int
}

// builder holds the buffers of a contraction, in scratch from the mark on.
type builder[W weight] struct {
	*contraction
	buffers []buffer[W]     // by task
	hands   []tally.Hand[W] // by task, for heavy clusters
	spare   []rows[W]       // by worker: empty, with the room that its last buffer left
	mark    arena.Mark
	mutex   sync.Mutex // for the scratch
}

func newBuilder[W weight](c *contraction) *builder[W] {
	return &builder[W]{
		contraction: c, buffers: make([]buffer[W], len(c.tasks)), spare: make([]rows[W], c.team.Workers()), mark: c.scratch.Mark(),
	}
}

func (b *builder[W]) discard() {
	clear(b.spare)
	b.scratch.Release(b.mark)
}

// buildWave runs the tasks from lo up to hi, and returns how many arcs they came to.
func (b *builder[W]) buildWave(lo, hi int) (arcs int) {
	var heavy []int
	lengths := arena.Take[uint32](b.scratch, b.tasks[hi-1].last-b.tasks[lo].first)
	for i := lo; i < hi; i++ {
		task := b.tasks[i]
		if task.part == 0 {
			b.buffers[i].lengths, lengths = lengths[:task.last-task.first], lengths[task.last-task.first:]
		}
		if task.parts > 1 {
			if heavy = append(heavy, i); b.hands == nil {
				b.hands = make([]tally.Hand[W], len(b.tasks))
			}
			b.hands[i].Starts, b.buffers[i-task.part].lengths[0] = arena.Take[uint32](b.scratch, task.parts+1), 0
		}
	}
	b.team.Ranges(hi-lo, 1, func(worker, i, _ int) {
		if b.tasks[lo+i].parts > 1 {
			b.sumPart(b.worker(worker), lo+i)
		} else {
			b.buildTask(b.worker(worker), lo+i)
		}
	})
	b.team.Ranges(len(heavy), 1, func(worker, i, _ int) { b.mergeShare(b.worker(worker), heavy[i]) })
	for _, i := range heavy {
		b.buffers[i-b.tasks[i].part].lengths[0] += uint32(len(b.buffers[i].targets))
	}
	for _, buffer := range b.buffers[lo:hi] {
		arcs += len(buffer.targets)
	}
	return arcs
}

func (b *builder[W]) buildTask(w *worker, index int) {
	task, starts := b.tasks[index], b.members.Starts
	members := b.members.Items[starts[task.first]:starts[task.last]]
	buffered, lengths := b.spare[w.number], b.buffers[index].lengths
	clear(lengths)
	w.fetched = 0
	for first, last := task.first, 0; first < task.last; first = last {
		last = b.groupEnd(first, task.last)
		count := int(starts[last] - starts[first])
		w.Begin(b.arcsOf(first, last))
		b.gatherGroup(w, first, last, members, count)
		members = members[count:]
		if last > first+1 {
			buffered = b.appendRows(buffered, w, lengths[first-task.first:])
			continue
		}
		before := len(buffered.targets)
		buffered = b.appendRow(buffered, w)
		lengths[first-task.first] = uint32(len(buffered.targets) - before)
	}
	b.keep(w, index, buffered)
}

// labelBits is the low bits that a cluster's number needs.
func (c *contraction) labelBits() int { return bits.Len(uint(c.coarse.Vertices())) }

// groupEnd returns where the group of clusters that starts with first ends. Small
// clusters share one tally, because most of a short loop's time goes to its end.
// Their rows are told apart by the bits above a label.
func (c *contraction) groupEnd(first, limit int) int {
	last := first + 1
	if c.arcsOf(first, last) > smallCluster {
		return last
	}
	for limit = min(limit, first+(1<<(32-c.labelBits()))); last < limit && c.arcsOf(first, last+1) <= mostGrouped; {
		last++
	}
	return last
}

// gatherGroup tallies the arcs that leave the clusters from first up to last,
// whose members are the next count of the coming ones. It leaves out hubs.
func (c *contraction) gatherGroup(w *worker, first, last int, coming []uint32, count int) {
	t, fine, starts := w.Tally, c.fine, c.members.Starts[first:last+1]
	row := 0
	for i, v := range coming[:count] {
		if w.fetched == 0 {
			w.fetched = c.fetch(w, coming[i:])
		}
		w.fetched--
		w.Ahead.Before(fine.Degree(v))
		if fine.IsHub(fine.Degree(v)) {
			c.borders[v] = level.Loose
			continue
		}
		row += level.OneIf(starts[0]+uint32(i) == starts[row+1])
		w.rowFrom[len(t.Pending())] = uint32(row)
		inside, outside := t.Gather(fine, fine.Offsets[v], fine.Offsets[v+1], c.cluster, uint32(first+row))
		c.borders[v] = level.BorderOf(outside > 0, policy.IsLooseInCluster(inside, outside))
	}
}

// fetch asks for what the next batch of members will touch, and returns its size.
func (c *contraction) fetch(w *worker, members []uint32) int {
	prefetch.At(c.fine.Offsets, members[:min(len(members), tally.BatchVertices)])
	count, _ := tally.Batch(c.fine, members, policy.LargestBatch)
	prefetch.ToWrite(c.borders, members[:count])
	if c.fine.Scattered && len(c.cluster) >= uncachedLabels {
		w.Ahead.Start(c.fine, members[:count], tally.Reads{Labels: c.cluster})
	} else { // no branch here depends on a label, so short waits for them overlap unaided
		tally.FetchRows(c.fine, members[:count])
	}
	return count
}

// appendRow empties the tally of one cluster into a new row.
func (b *builder[W]) appendRow(buffered rows[W], w *worker) rows[W] {
	table := w.Settle()
	slots := table.Filled()
	buffered, added := b.extend(buffered, len(slots))
	for i, at := range slots {
		target, weight := table.Take(at)
		added.targets[i], added.weights[i] = target, W(weight)
	}
	w.Finish()
	return buffered
}

// appendRows empties the tally of a group into new rows, and counts their lengths.
// Slots are filled in the order of the arcs, and so row by row.
func (b *builder[W]) appendRows(buffered rows[W], w *worker, lengths []uint32) rows[W] {
	shift, row, labels := b.labelBits()%32, uint32(0), w.Pending()
	for i, from := range w.rowFrom[:len(labels)] {
		row = max(row, from)
		labels[i] |= row << shift
	}
	clear(w.rowFrom[:len(labels)+1])
	table := w.SettleHashed()
	slots := table.Filled()
	buffered, added := b.extend(buffered, len(slots))
	for i, at := range slots {
		key, weight := table.Take(at)
		added.targets[i], added.weights[i] = key&(1<<shift-1), W(weight)
		lengths[key>>shift]++
	}
	return buffered
}

// extend lengthens a buffer by some arcs, and returns them too.
func (b *builder[W]) extend(buffered rows[W], arcs int) (whole, added rows[W]) {
	old := len(buffered.targets)
	if old+arcs > cap(buffered.targets) {
		b.mutex.Lock()
		defer b.mutex.Unlock()
		larger := takeRows[W](b.scratch, 2*old+arcs+min(len(b.fine.Targets), spareArcs)/b.team.Workers())
		larger.fill(buffered)
		buffered = larger
	}
	return buffered.part(0, old+arcs), buffered.part(old, old+arcs)
}

// keep records a task's rows, and leaves the room after them to its worker.
func (b *builder[W]) keep(w *worker, task int, buffered rows[W]) {
	end := len(buffered.targets)
	b.buffers[task].rows, b.spare[w.number] = buffered, buffered.part(end, end)
}

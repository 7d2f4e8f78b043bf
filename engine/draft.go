package engine

// Drafting the rows of a coarse level. A task writes only its own draft, and the
// standings of its own members.

import (
	"math/bits"
	"sync"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/prefetch"
	"github.com/plouvain/plouvain/sched"
)

const (
	// mostGrouped is the arcs of a group: so few that they seldom collide in a worker's table.
	mostGrouped = batchSize / 2
	// A cluster with more than smallCluster arcs repays a tally of its own.
	smallCluster = mostGrouped / 8
	// spareArcs is the room that all workers take beyond a draft, so that they seldom ask for more.
	spareArcs = leastPlaced / 8
)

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

// draft is the rows of a task, until they are placed.
type draft[W weight] struct {
	rows[W]
	lengths []uint32
	start   int
}

// drafter holds the drafts of a contraction, in scratch from the mark on.
type drafter[W weight] struct {
	*contraction
	drafts []draft[W] // by task
	spare  []rows[W]  // by worker: empty, with the room that its last draft left
	mark   arena.Mark
	mutex  sync.Mutex // for the scratch
}

func newDrafter[W weight](c *contraction) *drafter[W] {
	return &drafter[W]{
		contraction: c, drafts: make([]draft[W], len(c.tasks)), spare: make([]rows[W], c.team.Workers()), mark: c.scratch.Mark(),
	}
}

func (d *drafter[W]) discard() {
	clear(d.spare)
	d.scratch.Release(d.mark)
}

// draftWave drafts the tasks from lo up to hi, and returns how many arcs they came to.
func (d *drafter[W]) draftWave(lo, hi int) (arcs int) {
	var heavy sched.Chunks
	lengths := arena.Take[uint32](&d.scratch, d.tasks[hi-1].last-d.tasks[lo].first)
	for i := lo; i < hi; i++ {
		if task := d.tasks[i]; task.part == 0 {
			d.drafts[i].lengths, lengths = lengths[:task.last-task.first], lengths[task.last-task.first:]
		} else if task.part == 1 {
			heavy = append(heavy, sched.Chunk{Lo: i - 1, Hi: i - 1 + task.parts})
		}
	}
	d.team.Ranges(hi-lo, 1, func(worker, i, _ int) { d.draftTask(d.worker(worker).use(d.tables), lo+i) })
	d.team.Chunks(heavy, d.merge)
	for _, draft := range d.drafts[lo:hi] {
		arcs += len(draft.targets)
	}
	return arcs
}

func (d *drafter[W]) draftTask(w *worker, index int) {
	task, starts := d.tasks[index], d.members.Starts
	members := d.members.Items[starts[task.first]:starts[task.last]]
	members = members[share(len(members), task.part, task.parts):share(len(members), task.part+1, task.parts)]
	drafted, lengths := d.spare[w.number], d.drafts[index].lengths
	clear(lengths)
	w.fetched = 0
	for first, last := task.first, 0; first < task.last; first = last {
		last = d.groupEnd(first, task.last)
		count := min(int(starts[last]-starts[first]), len(members))
		d.gatherGroup(w, first, last, members, count)
		members = members[count:]
		if last > first+1 {
			drafted = d.appendRows(drafted, w, lengths[first-task.first:])
			continue
		}
		before := len(drafted.targets)
		if drafted = d.appendRow(drafted, w); task.parts == 1 {
			lengths[first-task.first] = uint32(len(drafted.targets) - before)
		}
	}
	d.keep(w, index, drafted)
}

// labelBits is the low bits that a cluster's number needs.
func (c *contraction) labelBits() int { return bits.Len(uint(c.coarse.vertices())) }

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
// whose members are the next count of the coming ones.
func (c *contraction) gatherGroup(w *worker, first, last int, coming []uint32, count int) {
	t, fine, starts := &w.tally, c.fine, c.members.Starts[first:last+1]
	t.begin(c.arcsOf(first, last))
	row := 0
	for i, v := range coming[:count] {
		if w.fetched == 0 && fine.scattered {
			w.fetched = c.fetch(w, coming[i:])
		}
		w.fetched--
		w.ahead.before(fine.degree(v))
		row += oneIf(starts[0]+uint32(i) == starts[row+1])
		w.rowFrom[t.pending] = uint32(row)
		inside, outside := t.gather(fine, fine.offsets[v], fine.offsets[v+1], c.cluster, uint32(first+row))
		c.standings[v] = standingOf(outside > 0, 3*outside > 2*inside) // loose from two fifths outside
	}
}

// fetch asks for what the next batch of members will touch, and returns its size.
func (c *contraction) fetch(w *worker, members []uint32) int {
	prefetch.At(c.fine.offsets, members[:min(len(members), batchVertices)])
	count, _ := c.fine.batch(members, largestBatch)
	prefetch.ToWrite(c.standings, members[:count])
	w.ahead.start(c.fine, members[:count], reads{labels: c.cluster})
	return count
}

// appendRow empties the tally of one cluster into a new row.
func (d *drafter[W]) appendRow(drafted rows[W], w *worker) rows[W] {
	table := w.settle()
	slots := table.filled()
	drafted, added := d.extend(drafted, len(slots))
	for i, at := range slots {
		target, weight := table.take(at)
		added.targets[i], added.weights[i] = target, W(weight)
	}
	w.finish()
	return drafted
}

// appendRows empties the tally of a group into new rows, and counts their lengths.
// Slots are filled in the order of the arcs, and so row by row.
func (d *drafter[W]) appendRows(drafted rows[W], w *worker, lengths []uint32) rows[W] {
	shift, row := d.labelBits()%32, uint32(0)
	for i, from := range w.rowFrom[:w.pending] {
		row = max(row, from)
		w.labels[i] |= row << shift
	}
	clear(w.rowFrom[:w.pending+1])
	table := w.ownHashed(w.pending)
	table.addHashed(w.labels[:w.pending], &w.weights)
	slots := table.filled()
	drafted, added := d.extend(drafted, len(slots))
	for i, at := range slots {
		key, weight := table.take(at)
		added.targets[i], added.weights[i] = key&(1<<shift-1), W(weight)
		lengths[key>>shift]++
	}
	return drafted
}

// merge replaces the parts of a heavy cluster's row, the drafts from lo up to hi,
// by the whole row.
func (d *drafter[W]) merge(worker, lo, hi int) {
	w := d.worker(worker).use(d.tables)
	w.begin(d.arcsOf(d.tasks[lo].first, d.tasks[lo].last))
	for i := lo; i < hi; i++ {
		part := &d.drafts[i].rows
		for arc, target := range part.targets {
			w.add(target, int64(part.weights[arc]))
		}
		*part = rows[W]{}
	}
	whole := d.appendRow(d.spare[worker], w)
	d.drafts[lo].lengths[0] = uint32(len(whole.targets))
	d.keep(w, lo, whole)
}

// extend lengthens a draft by some arcs, and returns them too.
func (d *drafter[W]) extend(drafted rows[W], arcs int) (whole, added rows[W]) {
	old := len(drafted.targets)
	if old+arcs > cap(drafted.targets) {
		d.mutex.Lock()
		defer d.mutex.Unlock()
		larger := takeRows[W](&d.scratch, 2*old+arcs+min(len(d.fine.targets), spareArcs)/d.team.Workers())
		larger.fill(drafted)
		drafted = larger
	}
	return drafted.part(0, old+arcs), drafted.part(old, old+arcs)
}

// keep records a task's rows, and leaves the room after them to its worker.
func (d *drafter[W]) keep(w *worker, task int, drafted rows[W]) {
	end := len(drafted.targets)
	d.drafts[task].rows, d.spare[w.number] = drafted, drafted.part(end, end)
}

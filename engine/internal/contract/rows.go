package contract

// Building the rows of a coarse level. A task writes only its own buffer, and for
// its own members whether they are loose.

import (
	"github.com/plouvain/plouvain/engine/internal/tally"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/prefetch"
)

const (
	// spareArcs is the room that all workers take beyond a buffer, so that they seldom ask for more.
	spareArcs = leastPlaced / 8
)

// worker is what one worker needs for itself.
type worker struct {
	*tally.Table
	number  int
	fetched int // the members that have been asked for and not yet read
}

func (c *contraction) worker(number int) *worker {
	if c.workers[number] == nil {
		c.workers[number] = &worker{Table: c.tables.Table(number, c.fine, c.labels, false), number: number}
	}
	return c.workers[number]
}

// buffer is the rows of a task, until they are placed.
type buffer[W weight] struct {
	rows[W]
	lengths []uint32
	start   int
}

// builder holds the buffers of a contraction, and the rows that have been placed.
type builder[W weight] struct {
	*contraction
	buffers []buffer[W]     // by task
	hands   []tally.Hand[W] // by task, for heavy clusters
	spare   []rows[W]       // by worker: empty, with the room that its last buffer left
	// A wave's buffers lie in staging, which is in scratch from the mark on, and if that runs out in their workers' own memory.
	staging *staging[W]
	mark    arena.Mark
	placed  store[W]
}

func newBuilder[W weight](c *contraction) *builder[W] {
	return &builder[W]{
		contraction: c, buffers: make([]buffer[W], len(c.tasks)), spare: make([]rows[W], c.team.Workers()),
		mark: c.scratch.Mark(),
	}
}

func (b *builder[W]) discard() {
	clear(b.spare)
	b.scratch.Release(b.mark)
	for i := range b.private {
		b.private[i].Overflow.Release(arena.Mark{})
	}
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
			heavy = append(heavy, i)
			if b.hands == nil {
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
	w.fetched = 0
	for cluster := task.first; cluster < task.last; cluster++ {
		count := int(starts[cluster+1] - starts[cluster])
		w.Begin(b.arcsOf(cluster, cluster+1))
		b.addMembers(w, members, count)
		members, lengths[cluster-task.first] = members[count:], uint32(w.Distinct())
		b.appendRow(&buffered, w)
	}
	b.keep(w, index, buffered)
}

// addMembers tallies the rows of the next count of the coming members, and notes which are loose. It leaves out hubs.
func (c *contraction) addMembers(w *worker, coming []uint32, count int) {
	for count > 0 {
		if w.fetched == 0 {
			w.fetched = c.fetch(coming)
		}
		some := min(count, w.fetched)
		w.GatherRows(c.fine, coming[:some], c.cluster, c.loose)
		coming, count, w.fetched = coming[some:], count-some, w.fetched-some
	}
}

// fetch asks for what the next batch of members will touch, and returns its size.
func (c *contraction) fetch(members []uint32) int {
	const batch = tally.BatchVertices / 4
	part := func(number int) []uint32 {
		return members[min(number*batch, len(members)):min((number+1)*batch, len(members))]
	}
	prefetch.At(c.fine.Offsets, part(2))
	tally.FetchRows(c.fine, part(1))
	prefetch.ToWrite(c.loose, part(1))
	return len(part(0))
}

// appendRow empties a worker's tally into a new row.
func (b *builder[W]) appendRow(buffered *rows[W], w *worker) {
	old := b.extend(buffered, w)
	tally.Drain(w.Table, buffered.targets[old:], buffered.weights[old:])
}

// extend lengthens a buffer by a worker's tally, and returns its old length.
func (b *builder[W]) extend(buffered *rows[W], w *worker) int {
	old, arcs := len(buffered.targets), w.Distinct()
	if old+arcs > cap(buffered.targets) {
		wanted := 2*old + arcs + min(len(b.fine.Targets), spareArcs)/b.team.Workers()
		larger, found := b.staging.claim(wanted)
		if !found {
			larger = takeRows[W](&b.private[w.number].Overflow, wanted)
		}
		larger.fill(*buffered)
		*buffered = larger
	}
	buffered.targets, buffered.weights = buffered.targets[:old+arcs], buffered.weights[:old+arcs]
	return old
}

// keep records a task's rows, and leaves the room after them to its worker.
func (b *builder[W]) keep(w *worker, task int, buffered rows[W]) {
	end := len(buffered.targets)
	b.buffers[task].rows, b.spare[w.number] = buffered, buffered.part(end, end)
}

package move

// Vertices are visited in batches, so that the cache misses of a batch overlap:
// each vertex chooses while the labels and volumes of those after it are on their
// way, and last the moves are published together.

import (
	"sync/atomic"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/tally"
	"github.com/plouvain/plouvain/internal/prefetch"
)

// wakeBatch is how many neighbours are made active together.
const wakeBatch = 1 << 9

// worker is what one worker needs for itself.
type worker struct {
	*tally.Tally
	queue [tally.BatchVertices]uint32
	moves moves
	woken [2 * wakeBatch]uint32
	words [wakeBatch]uint32 // scratch for the active set
}

// worker returns a worker's scratch, which the worker itself is the first to touch.
func (p *phase) worker(number int) *worker {
	workers := p.mover.workers
	if workers[number] == nil {
		workers[number] = new(worker)
	}
	workers[number].Tally = p.tables.For(number)
	return workers[number]
}

// moves lists moves that have not been published yet.
type moves struct{ vertices, from, to []uint32 }

func (list *moves) add(v, from, to uint32) {
	list.vertices, list.from, list.to = append(list.vertices, v), append(list.from, from), append(list.to, to)
}

func (list *moves) part(lo, hi int) moves {
	return moves{list.vertices[lo:hi], list.from[lo:hi], list.to[lo:hi]}
}

// visit lets each of the vertices move, in order.
func (p *phase) visit(w *worker, vertices []uint32, done *policy.Effect) {
	if p.refining != nil && p.graph.Scattered {
		vertices = p.refining.keepFree(vertices)
	}
	for len(vertices) > 0 {
		count := p.prepareBatch(w, vertices, done)
		p.decide(w, vertices[:count], &w.moves, done)
		p.publish(w, &w.moves)
		vertices = vertices[count:]
	}
}

// prepareBatch returns how many of the vertices make the next batch, and asks for
// what they will read.
func (p *phase) prepareBatch(w *worker, vertices []uint32, done *policy.Effect) int {
	g := p.graph
	count, cost := tally.Batch(g, vertices, p.batchCost)
	done.Work += cost
	if last := vertices[count-1]; int(last-vertices[0]) < 2*count { // the next batch will follow on
		tally.FetchAfter(g, last, min(cost, 2*policy.LargestBatch))
	}
	if p.looksAhead {
		wanted := tally.Reads{Labels: p.labels, Volumes: p.volumes.Out}
		if p.refining != nil {
			wanted.Outer = p.refining.outer
		}
		w.Ahead.Start(g, vertices[:count], wanted)
		prefetch.Through(p.volumes.Out, p.labels, vertices[:count])
		if p.shared && !p.plan.Wakes && !p.frozen { // most of them will move
			prefetch.ToWrite(p.labels, vertices[:count])
		}
	}
	return count
}

// decide has each vertex choose, and lists the moves. Outside the colour schedule
// a label changes at once, and so do the volumes unless the phase defers them.
func (p *phase) decide(w *worker, vertices []uint32, list *moves, done *policy.Effect) {
	for _, v := range vertices {
		degree := p.graph.Degree(v)
		w.Ahead.Before(degree)
		if p.refining != nil && !p.refining.isFree(v) || degree < p.plan.First.SkipBelow && p.isJoined(v) {
			p.borders[v] = level.Loose
			continue
		}
		c := p.choose(w.Tally, v)
		p.borders[v] = c.border
		if c.to == c.from {
			continue
		}
		if c.gain > p.stage.Objective.HeavyGain {
			c.gain = p.stage.Objective.TypicalGain
		}
		done.Gain += c.gain
		done.Moved += degree + 1
		if p.frozen || p.relabel(v, c.from, c.to) {
			list.add(v, c.from, c.to)
			if p.defers && !p.frozen && p.graph.Out(int(v)) > p.heavy {
				p.publish(w, list)
			}
		}
	}
}

// isJoined reports whether another has joined v, in the first sweep from singletons.
func (p *phase) isJoined(v uint32) bool {
	return atomic.LoadInt64(&p.volumes.Out[v]) != p.graph.Out(int(v))
}

// relabel moves v, unless another worker's move has just ruled that out.
func (p *phase) relabel(v, from, to uint32) bool {
	if p.restricted && !p.reserve(v, from, to) {
		return false
	}
	if p.shared {
		atomic.StoreUint32(&p.labels[v], to)
		if !p.defers {
			p.transfer(v, from, to)
		}
		return true
	}
	p.labels[v] = to
	out := p.graph.Out(int(v))
	p.volumes.Out[from] -= out
	p.volumes.Out[to] += out
	if p.volumes.In != nil {
		p.volumes.In[from] -= p.graph.In(int(v))
		p.volumes.In[to] += p.graph.In(int(v))
	}
	return true
}

// reserve claims v's place in a community, where a limit makes that necessary.
func (p *phase) reserve(v, from, to uint32) bool {
	if p.refining != nil {
		return p.refining.join(v, to)
	}
	size := p.graph.Members(int(v))
	if atomic.AddInt64(&p.volumes.Members[to], size) > p.stage.Objective.MaxSize {
		atomic.AddInt64(&p.volumes.Members[to], -size)
		return false
	}
	atomic.AddInt64(&p.volumes.Members[from], -size)
	return true
}

// publish completes the moves of relabelled vertices, and empties the list.
func (p *phase) publish(w *worker, list *moves) {
	if p.defers {
		prefetch.ToWrite(p.volumes.Out, list.from)
		prefetch.ToWrite(p.volumes.Out, list.to)
		for i, v := range list.vertices {
			p.transfer(v, list.from[i], list.to[i])
		}
	}
	if p.plan.Wakes {
		p.wake(w, list)
	}
	*list = list.part(0, 0)
}

func (p *phase) transfer(v, from, to uint32) {
	out := p.graph.Out(int(v))
	atomic.AddInt64(&p.volumes.Out[from], -out)
	atomic.AddInt64(&p.volumes.Out[to], out)
	if p.volumes.In != nil {
		in := p.graph.In(int(v))
		atomic.AddInt64(&p.volumes.In[from], -in)
		atomic.AddInt64(&p.volumes.In[to], in)
	}
}

// wake activates the neighbours outside each vertex's new community: those inside
// have only gained a reason to stay.
func (p *phase) wake(w *worker, list *moves) {
	community, count := p.labels, uint(0)
	for i, v := range list.vertices {
		to := list.to[i]
		for row := p.graph.Row(v); len(row) > 0; row = row[min(len(row), wakeBatch):] {
			for _, u := range row[:min(len(row), wakeBatch)] {
				w.woken[count%uint(len(w.woken))] = u
				count += uint(level.OneIf(atomic.LoadUint32(&community[u]) != to))
			}
			if count >= wakeBatch {
				p.active.AddEach(w.woken[:count], w.words[:])
				count = 0
			}
		}
	}
	p.active.AddEach(w.woken[:count], w.words[:])
}

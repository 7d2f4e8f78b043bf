package move

// Vertices are visited in batches, so that the cache misses of a batch overlap:
// each vertex chooses while the labels and volumes of those after it are on their
// way, and last the moves are published together.

import (
	"math/bits"
	"sync/atomic"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/tally"
	"github.com/plouvain/plouvain/internal/prefetch"
)

// worker is what one worker needs for itself.
type worker struct {
	*tally.Tally
	queued int
	queue  [tally.BatchVertices]uint32
	done   policy.Effect // in the task in hand

	moves    moves      // of a batch, or under the colour schedule of a step
	gains    []float64  // of the moves of a step
	doubtful []proposal // those that may not fit
	held     heldChanges

	woken [2 * wakeBatch]uint32
	words [wakeBatch]uint32 // scratch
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

// enqueue has the active ones among some vertices of a word visited, sooner or later.
func (p *phase) enqueue(w *worker, word int, wanted uint64) {
	if active := p.active.TakeWord(word, wanted); !p.plan.All {
		wanted = active
	}
	count := w.queued
	for ; wanted != 0; wanted &= wanted - 1 {
		w.queue[count] = uint32(64*word + bits.TrailingZeros64(wanted))
		count++
	}
	if w.queued = count; len(w.queue)-count < 64 {
		p.visitQueue(w)
	}
}

// endTask returns the effect of a worker's task.
func (p *phase) endTask(w *worker) (done policy.Effect) {
	p.visitQueue(w)
	p.release(w)
	done, w.done = w.done, policy.Effect{}
	return done
}

// visitQueue lets each of the queued vertices move, in order.
func (p *phase) visitQueue(w *worker) {
	vertices := w.queue[:w.queued]
	if w.queued = 0; p.refining != nil && p.graph.Scattered {
		vertices = p.refining.keepFree(vertices)
	}
	for len(vertices) > 0 {
		count := p.prepareBatch(w, vertices)
		if p.decide(w, vertices[:count]); !p.frozen {
			p.endBatch(w)
		}
		vertices = vertices[count:]
	}
}

// prepareBatch returns how many of the vertices make the next batch, and asks for
// what they will read.
func (p *phase) prepareBatch(w *worker, vertices []uint32) int {
	g := p.graph
	count, cost := tally.Batch(g, vertices, p.batchCost)
	w.done.Work += cost
	if last := vertices[count-1]; int(last-vertices[0]) < 2*count { // the next batch will follow on
		tally.FetchAfter(g, last, min(cost, 2*policy.LargestBatch))
	}
	if p.looksAhead {
		wanted := tally.Reads{Labels: p.labels, Volumes: p.volumes.Out}
		if p.refining != nil {
			wanted.Outer = p.refining.outer
		}
		if p.descends { // the labels are those of the top level, and their volumes lie together
			wanted.Volumes = nil
		} else {
			prefetch.Through(p.volumes.Out, p.labels, vertices[:count])
		}
		w.Ahead.Start(g, vertices[:count], wanted)
		if p.shared && !p.plan.Wakes && !p.frozen && !p.descends { // most of them will move
			prefetch.ToWrite(p.labels, vertices[:count])
		}
	}
	return count
}

// decide has each vertex choose, and records the moves.
func (p *phase) decide(w *worker, vertices []uint32) {
	g, t := p.graph, w.Tally
	for _, v := range vertices {
		lo, hi := g.Offsets[v], g.Offsets[v+1]
		degree := int(hi - lo)
		t.Ahead.Before(degree)
		if p.refining != nil && !p.refining.isFree(v) || degree < p.plan.First.SkipBelow && p.isJoined(v) {
			p.borders[v] = level.Loose
			continue
		}
		if degree >= p.hubDegree {
			p.borders[v] = level.Loose
			p.active.Add(v)
			continue
		}
		own := atomic.LoadUint32(&p.labels[v]) // choose, written out, as the call would cost 2% on short rows
		t.Begin(degree)
		inside, outside := t.Gather(g, lo, hi, p.labels, own)
		c := p.chooseAmong(t, v, own, inside, outside)
		if p.borders[v] = c.border; c.to != own {
			p.record(w, v, c)
		}
	}
}

// isJoined reports whether another has joined v, in the first sweep from singletons.
func (p *phase) isJoined(v uint32) bool {
	return atomic.LoadInt64(&p.volumes.Out[v]) != p.graph.Out(int(v))
}

// record lists a move. Outside the colour schedule the label changes at once, and so
// do the volumes unless the phase defers them.
func (p *phase) record(w *worker, v uint32, c choice) {
	w.done.Gain += p.counted(c.gain)
	w.done.Moved += p.graph.Degree(v) + 1
	switch {
	case p.frozen:
		w.moves.add(v, c.from, c.to)
		w.gains = append(w.gains, c.gain)
		if p.refining != nil {
			p.refining.announce(v)
		}
		if p.demand != nil {
			p.addDemand(int(v), c.to, 1)
		}
	case p.relabel(w, v, c.from, c.to) && (p.defers || p.plan.Wakes):
		w.moves.add(v, c.from, c.to)
		if p.defers && p.graph.Out(int(v)) > p.large {
			p.endBatch(w)
		}
	}
}

// counted returns what a gain counts for in the rules for stopping.
func (p *phase) counted(gain float64) float64 {
	if gain > p.stage.Objective.HeavyGain {
		return p.stage.Objective.TypicalGain
	}
	return gain
}

func (p *phase) endBatch(w *worker) {
	p.publish(w, w.moves)
	w.forgetMoves()
}

func (w *worker) forgetMoves() { w.moves, w.gains = w.moves.part(0, 0), w.gains[:0] }

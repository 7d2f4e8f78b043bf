package move

// Vertices are visited in batches, so that the cache misses of a batch overlap.

import (
	"math"
	"math/bits"
	"slices"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/tally"
	"github.com/plouvain/plouvain/internal/prefetch"
	"github.com/plouvain/plouvain/internal/relaxed"
	"github.com/plouvain/plouvain/sched"
)

// worker is what one worker needs for itself.
type worker struct {
	*tally.Table // whose moves have not been published yet
	queue        [tally.BatchVertices]uint32
	done         policy.Effect // in the task in hand; its gain is in units of weight

	doubtful []*tally.Move // those that may overfill a community
	held     heldChanges
	woken    [2 * wakeBatch]uint32
	words    [wakeBatch]uint32 // scratch
}

// worker returns a worker's scratch, which the worker itself is the first to touch.
func (m *Mover) worker(number int, c *chooser, overlaid bool) *worker {
	if m.workers[number] == nil {
		m.workers[number] = new(worker)
	}
	w := m.workers[number]
	w.Table = m.tables.Table(number, c.graph, len(c.Out), overlaid)
	return w
}

// startTask returns a worker that is ready for the sweep in hand.
func (p *Phase) startTask(number int) *worker {
	w := p.mover.worker(number, &p.chooser, p.frozen)
	w.Visits = tally.Visits{
		Labels: p.Labels, Out: p.Out, Price: p.price / p.objective.Total, TieBreak: p.tieBreak,
		SkipBelow: int64(p.plan.SkipBelow), GrowBelow: int64(p.plan.GrowBelow), Favoured: p.favoured,
		Total: max(p.objective.Total, p.objective.Volume), Refinement: p.refining, Alone: p.alone, Large: math.MaxInt64, Moves: w.Moves,
	}
	if !p.frozen && !p.alone {
		w.Large = p.large * int64(level.OneIf(!p.objective.HighResolution))
	}
	return w
}

// endTask returns the effect of a worker's task.
func (w *worker) endTask() policy.Effect {
	done := w.done
	w.done = policy.Effect{}
	return done
}

// visitBlock visits the active vertices of a block in order, in batches of about the given cost.
func (p *Phase) visitBlock(w *worker, block sched.Chunk, batchCost int) {
	for word := block.Lo / 64; 64*word < block.Hi; {
		queued := 0
		for ; 64*word < block.Hi && len(w.queue)-queued >= 64; word++ {
			wanted := level.Within(word, block.Lo, block.Hi)
			if active := p.active.TakeWord(word, wanted); !p.plan.All {
				wanted = active
			}
			for ; wanted != 0; wanted &= wanted - 1 {
				w.queue[queued&(tally.BatchVertices-1)] = uint32(64*word + bits.TrailingZeros64(wanted))
				queued++
			}
		}
		vertices := w.queue[:queued]
		if p.plan.Stranded {
			vertices = slices.DeleteFunc(vertices, func(v uint32) bool { return !p.isStranded(v) })
		}
		for len(vertices) > 0 {
			count, cost := tally.Batch(p.graph, vertices, batchCost)
			w.done.Visits += count
			w.done.Work += cost
			p.visitBatch(w, vertices[:count])
			vertices = vertices[count:]
		}
	}
}

// lookAhead asks for what a batch will read.
func (c *chooser) lookAhead(t *tally.Table, batch []uint32) {
	targets := t.Ahead.Targets(c.graph, batch)
	prefetch.At(c.Labels, targets)
	if c.refining != nil {
		prefetch.At(c.refining.Outer, targets)
	}
	if len(c.Out) >= len(c.Labels) { // else the labels are few, and their volumes in the cache
		prefetch.Through(c.Out, c.Labels, targets)
	}
}

// visitBatch has each vertex choose. Unless the labels are frozen, it publishes the moves.
func (p *Phase) visitBatch(w *worker, batch []uint32) {
	p.lookAhead(w.Table, batch)
	batch = p.screen(batch)
	w.Moves = slices.Grow(w.Moves, len(batch))
	counted := len(w.Moves)
	for len(batch) > 0 {
		done := 0
		if !p.exact && p.Members == nil {
			done = w.Visit(batch)
		}
		if done == 0 {
			p.visit(w, batch[0])
			done++
		}
		batch = batch[done:]
		if len(w.Moves) > 0 && p.graph.Out(int(w.Moves[len(w.Moves)-1].Vertex)) > w.Large {
			p.endBatch(w, counted)
			p.release(w)
		}
	}
	p.endBatch(w, counted)
}

// endBatch counts a worker's moves from one on. Unless the labels are frozen, it publishes them.
func (p *Phase) endBatch(w *worker, from int) {
	for _, m := range w.Moves[from:] {
		w.done.Gain += p.counted(m.Gain)
	}
	w.done.Moves += len(w.Moves) - from
	if !p.frozen {
		p.publish(w, w.Moves)
		w.Moves = w.Moves[:0]
	}
}

// visit does for any one vertex what [tally.Table.Visit] does for most.
func (p *Phase) visit(w *worker, v uint32) {
	degree := p.graph.Degree(v)
	switch {
	case degree < p.plan.SkipBelow && (w.IsJoined(v) || p.isJoined(v)):
	case degree >= p.graph.HubDegree && p.hubs != nil:
		p.active.Add(v)
	default:
		p.decide(w, v, p.choose(w.Table, v))
	}
}

// decide acts on a choice.
func (p *Phase) decide(w *worker, v uint32, c choice) {
	move := tally.Move{Vertex: v, From: c.from, To: c.to, Gain: c.gain / p.objective.Total}
	if c.to == c.from || !p.refining.Leave(v) || !p.frozen && !p.reserve(move) {
		return
	}
	switch out := p.graph.Out(int(v)); {
	case p.frozen:
		w.Overlay(move, out)
	case p.alone:
		p.Communities.Move(p.graph, v, c.to)
	default:
		relaxed.Store(&p.Labels[v], c.to)
		move.Done = p.In == nil && p.transferSmall(move)
	}
	w.Moves = append(w.Moves, move)
}

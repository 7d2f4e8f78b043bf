package move

// The colour schedule. A sweep is a few steps. In each, a slice of every chunk chooses while
// all labels and volumes stand still, and then the moves are applied. So nothing depends on
// which worker does what, or when.
//
// A chunk is sliced in the order of its colour classes, which keeps neighbours that are numbered
// alike out of one step. Any other two meet only by chance, as each chunk starts at a slice of its own.

import (
	"math/bits"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/sched"
)

// colour returns the vertices, with those of each chunk in the order of their colours.
func (m *Mover) colour(team *sched.Team, g *level.Graph, chunks sched.Chunks) []uint32 {
	defer m.work.Scratch.Release(m.work.Scratch.Mark())
	byColour, colours := arena.Take[uint32](&m.work.Memory, g.Vertices()), arena.Take[uint8](&m.work.Scratch, g.Vertices())
	team.Chunks(chunks, func(_, lo, hi int) {
		next, at := paint(g, uint32(lo), colours[lo:hi]), lo
		for colour, size := range next {
			next[colour], at = at, at+size
		}
		for v := lo; v < hi; v++ {
			byColour[next[colours[v]]] = uint32(v)
			next[colours[v]]++
		}
	})
	return byColour
}

// paint gives each vertex from first on the lowest colour, from 1, that no earlier neighbour among
// them has, and counts the colours. A long row is read in part, and the last colour is shared.
func paint(g *level.Graph, first uint32, colours []uint8) (sizes [policy.Colours]int) {
	for i := range uint32(len(colours)) {
		row, taken := g.Row(first+i), uint64(1)
		colours[i] = 0 // stands for all but the earlier ones
		for _, u := range row[:min(len(row), policy.MostArcsSampled)] {
			taken |= 1 << (colours[min(u-first, i)] % 64)
		}
		colours[i] = uint8(min(bits.TrailingZeros64(^taken), policy.Colours-1))
		sizes[colours[i]]++
	}
	return sizes
}

// turn moves the start of every chunk on by fewer than so many slices. A short way keeps the time
// between two visits to a vertex even, which a sample relies on.
func (o *order) turn(source *random.Source, slices int) {
	for i := range o.tasks {
		o.tasks[i].turn += uint8(source.Below(slices))
	}
}

// visitInSteps visits a portion of the one chunk of some tasks, and adds the effect of each to p.effects.
func (p *phase) visitInSteps(tasks []task, part portion) {
	width := p.slicesPerStep
	for from := part.from; from < part.to; from += width {
		p.team.Ranges(len(tasks), 1, func(worker, i, _ int) {
			w, chunk := p.worker(worker), p.stage.order.chunks[tasks[i].first]
			for slice := from; slice < min(from+width, part.to); slice++ {
				at := (slice + int(tasks[i].turn)) % policy.Slices
				some := portion{at, at + 1}.of(chunk)
				p.enqueueListed(w, p.stage.order.byColour[some.Lo:some.Hi])
			}
			p.effects[i] = p.effects[i].Plus(p.endTask(w))
		})
		p.endStep()
	}
}

// enqueueListed has the active ones among some vertices visited.
func (p *phase) enqueueListed(w *worker, vertices []uint32) {
	for i := 0; i < len(vertices); {
		word, wanted := vertices[i]/64, uint64(0)
		for ; i < len(vertices) && vertices[i]/64 == word; i++ {
			wanted |= 1 << (vertices[i] % 64)
		}
		p.enqueue(w, int(word), wanted)
	}
}

// endStep applies the moves that the workers have chosen.
func (p *phase) endStep() {
	const leastShared = 1 << 7 // moves that repay a loop
	p.movers = p.movers[:0]
	team, count := p.team, 0
	for _, w := range p.mover.workers {
		if w != nil && len(w.moves.vertices) > 0 {
			p.movers, count = append(p.movers, w), count+len(w.moves.vertices)
		}
	}
	if count < leastShared {
		team = team.Solo()
	}
	if p.demand != nil {
		p.turnAwayExcess(team)
	}
	team.Ranges(len(p.movers), 1, func(_, i, _ int) { p.apply(p.movers[i]) })
	if p.refining != nil {
		p.refining.leaving++
	}
}

// apply makes the moves that a worker has chosen. Each of their vertices stays active: it has not seen
// the other moves of its step, and whether those wake it would depend on the order of the workers.
func (p *phase) apply(w *worker) {
	const batch = 1 << 7
	for lo := 0; lo < len(w.moves.vertices); lo += batch {
		list, count := w.moves.part(lo, min(lo+batch, len(w.moves.vertices))), 0
		if p.plan.Wakes {
			p.active.AddEach(append(w.woken[:0], list.vertices...), w.words[:])
		}
		if p.demand != nil {
			p.demand.forget(list.to)
		}
		for i, v := range list.vertices {
			from, to := list.from[i], list.to[i]
			list.vertices[count], list.from[count], list.to[count] = v, from, to
			count += level.OneIf(from != to && p.relabel(w, v, from, to))
		}
		p.publish(w, list.part(0, count))
	}
	p.release(w)
	w.forgetMoves()
}

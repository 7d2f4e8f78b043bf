package move

// Making a move known: the two volumes, and the neighbours that it wakes.
//
// Every worker would write the volume of a large community all the time. So each holds
// its changes to those back, for as long as they are small beside that volume.

import (
	"sync/atomic"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/tally"
	"github.com/plouvain/plouvain/internal/prefetch"
	"github.com/plouvain/plouvain/internal/relaxed"
)

// wakeBatch is how many neighbours are made active together.
const wakeBatch = 1 << 9

// heldChanges is a worker's changes to large communities, by the low byte of their labels.
type heldChanges struct {
	changes [1 << 8]change
	filled  []uint8
}

type change struct {
	label   uint32
	filled  bool
	out, in int64
}

// reserve claims a place in a community under a size limit, and fails if there is none left.
func (p *Phase) reserve(m tally.Move) bool {
	if p.Members == nil {
		return true
	}
	size := p.graph.Members(int(m.Vertex))
	if p.add(&p.Members[m.To], size) > p.objective.MaxSize {
		p.add(&p.Members[m.To], -size)
		return false
	}
	p.add(&p.Members[m.From], -size)
	return true
}

// publish completes up to a batch of moves.
func (p *Phase) publish(w *worker, moves []tally.Move) {
	if p.refining != nil && !p.alone || p.frozen {
		moves = p.confirm(w, moves)
	}
	if !p.alone {
		p.transfer(w, moves)
	}
	if p.plan.Wakes {
		p.wake(w, moves)
	}
}

// confirm returns, in place, the moves that no other has ruled out, and gives every vertex its label.
func (p *Phase) confirm(w *worker, moves []tally.Move) []tally.Move {
	if p.refining != nil {
		prefetch.ToWrite(p.refining.States, w.destinations(moves))
	}
	confirmed := moves[:0]
	for _, m := range moves {
		if m.To == m.From || p.refining != nil && !p.refining.Bind(m.To) || p.frozen && !p.reserve(m) {
			relaxed.Store(&p.Labels[m.Vertex], m.From)
			if m.Done {
				p.transferSlowly(w, tally.Move{Vertex: m.Vertex, From: m.To, To: m.From})
			}
			continue
		}
		confirmed = append(confirmed, m)
		if p.frozen {
			relaxed.Store(&p.Labels[m.Vertex], m.To)
		}
	}
	return confirmed
}

func (w *worker) destinations(moves []tally.Move) []uint32 {
	for i, m := range moves {
		w.words[i] = m.To
	}
	return w.words[:len(moves)]
}

// transfer changes the volumes.
func (p *Phase) transfer(w *worker, moves []tally.Move) {
	if p.frozen && len(w.held.filled) == 0 { // else large communities are about, whose cache lines should stay shared
		prefetch.ToWrite(p.Out, w.destinations(moves))
	}
	for i := range moves {
		if m := &moves[i]; !m.Done && (p.In != nil || !p.transferSmall(*m)) {
			p.transferSlowly(w, *m)
		}
	}
	for i := 0; i < len(moves) && p.Layers != nil; i++ {
		p.Layers.Transfer(p.graph.Parts.Of(moves[i].Vertex), moves[i].From, moves[i].To)
	}
}

// transferSmall changes Out at once if neither community is large, and reports whether it has.
func (p *Phase) transferSmall(m tally.Move) bool {
	left, joined := &p.Out[m.From], &p.Out[m.To]
	if max(atomic.LoadInt64(left), atomic.LoadInt64(joined)) >= p.large {
		return false
	}
	out := p.graph.Out(int(m.Vertex))
	p.add(left, -out)
	p.add(joined, out)
	return true
}

func (p *Phase) transferSlowly(w *worker, m tally.Move) {
	out, in := p.graph.Out(int(m.Vertex)), int64(0)
	if p.In != nil {
		in = p.graph.In(int(m.Vertex))
	}
	p.change(w, change{label: m.From, out: -out, in: -in})
	p.change(w, change{label: m.To, out: out, in: in})
}

func (p *Phase) change(w *worker, c change) {
	volume := atomic.LoadInt64(&p.Out[c.label])
	if volume < p.large {
		p.addVolumes(&c)
		return
	}
	slot := uint8(c.label)
	held := &w.held.changes[slot]
	if !held.filled {
		w.held.filled = append(w.held.filled, slot)
	} else if held.label != c.label {
		p.addVolumes(held)
	}
	*held = change{c.label, true, held.out + c.out, held.in + c.in}
	if !p.frozen && !policy.MayHoldBack(max(held.out, -held.out, held.in, -held.in), volume, p.team.Workers()) {
		p.addVolumes(held)
	}
}

// release publishes all that a worker has held back.
func (p *Phase) release(w *worker) {
	for _, slot := range w.held.filled {
		p.addVolumes(&w.held.changes[slot])
		w.held.changes[slot].filled = false
	}
	w.held.filled = w.held.filled[:0]
}

// addVolumes publishes a change, and empties it.
func (p *Phase) addVolumes(c *change) {
	if c.out != 0 {
		p.add(&p.Out[c.label], c.out)
	}
	if c.in != 0 {
		p.add(&p.In[c.label], c.in)
	}
	c.out, c.in = 0, 0
}

func (p *Phase) add(total *int64, amount int64) int64 {
	p.team.Wrote(total)
	return atomic.AddInt64(total, amount)
}

// wake activates the neighbours outside each vertex's new community.
// Those inside have only gained a reason to stay, unless edges may be negative.
func (p *Phase) wake(w *worker, moves []tally.Move) {
	labels, count := p.Labels, uint(0)
	for _, m := range moves {
		v, to := m.Vertex, m.To
		if p.graph.Scale.IsSigned() {
			to = level.NoLabel
		}
		for row := p.graph.Row(v); len(row) > 0; row = row[min(len(row), wakeBatch):] {
			for _, u := range row[:min(len(row), wakeBatch)] {
				w.woken[count%uint(len(w.woken))] = u
				count += uint(level.OneIf(atomic.LoadUint32(&labels[u]) != to))
			}
			if count >= wakeBatch {
				p.active.AddEach(w.woken[:count], w.words[:])
				count = 0
			}
		}
	}
	p.active.AddEach(w.woken[:count], w.words[:])
}

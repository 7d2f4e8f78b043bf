package move

// Making a move known: its label, the two volumes, and the neighbours that it wakes.
//
// Every worker would write the volume of a large community all the time. So each holds
// its changes to those back, for as long as they are small beside that volume.

import (
	"sync/atomic"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/prefetch"
	"github.com/plouvain/plouvain/internal/relaxed"
)

// wakeBatch is how many neighbours are made active together.
const wakeBatch = 1 << 9

// moves lists moves that have not been published yet.
type moves struct{ vertices, from, to []uint32 }

func (list *moves) add(v, from, to uint32) {
	list.vertices, list.from, list.to = append(list.vertices, v), append(list.from, from), append(list.to, to)
}

func (list moves) part(lo, hi int) moves {
	return moves{list.vertices[lo:hi], list.from[lo:hi], list.to[lo:hi]}
}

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

// relabel moves v, unless another worker's move has just ruled that out.
func (p *phase) relabel(w *worker, v, from, to uint32) bool {
	if p.restricted && !p.reserve(v, from, to) {
		return false
	}
	if p.shared {
		relaxed.Store(&p.labels[v], to)
		if !p.defers {
			p.transfer(w, v, from, to)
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
	if p.add(&p.volumes.Members[to], size) > p.stage.Objective.MaxSize {
		p.add(&p.volumes.Members[to], -size)
		return false
	}
	p.add(&p.volumes.Members[from], -size)
	return true
}

// publish completes the moves of relabelled vertices.
func (p *phase) publish(w *worker, list moves) {
	if p.defers {
		p.claimLines(w, list.from)
		p.claimLines(w, list.to)
		for i, v := range list.vertices {
			p.transfer(w, v, list.from[i], list.to[i])
		}
	}
	if p.plan.Wakes {
		p.wake(w, list)
	}
}

// claimLines asks for the volumes that will be written. Those of large communities stay shared.
func (p *phase) claimLines(w *worker, labels []uint32) {
	if len(w.held.filled) == 0 { // none has been met
		prefetch.ToWrite(p.volumes.Out, labels)
		return
	}
	count := 0
	for _, label := range labels {
		w.words[count] = label
		count += level.OneIf(atomic.LoadInt64(&p.volumes.Out[label]) < p.large)
	}
	prefetch.ToWrite(p.volumes.Out, w.words[:count])
}

func (p *phase) transfer(w *worker, v, from, to uint32) {
	out, in := p.graph.Out(int(v)), int64(0)
	if p.volumes.In != nil {
		in = p.graph.In(int(v))
	} else if left, joined := &p.volumes.Out[from], &p.volumes.Out[to]; max(atomic.LoadInt64(left), atomic.LoadInt64(joined)) < p.large {
		p.add(left, -out) // the usual case makes no call, as an atomic add waits for all that a call stores
		p.add(joined, out)
		return
	}
	p.change(w, from, -out, -in)
	p.change(w, to, out, in)
}

func (p *phase) change(w *worker, label uint32, out, in int64) {
	volume := atomic.LoadInt64(&p.volumes.Out[label])
	if volume < p.large {
		p.addVolumes(label, out, in)
		return
	}
	slot := uint8(label)
	held := &w.held.changes[slot]
	if !held.filled {
		w.held.filled = append(w.held.filled, slot)
	} else if held.label != label {
		p.flush(held)
	}
	*held = change{label, true, held.out + out, held.in + in}
	if !p.frozen && !policy.MayHoldBack(max(held.out, -held.out, held.in, -held.in), volume, p.team.Workers()) {
		p.flush(held)
	}
}

func (p *phase) flush(held *change) {
	p.addVolumes(held.label, held.out, held.in)
	held.out, held.in = 0, 0
}

// release publishes all that a worker has held back.
func (p *phase) release(w *worker) {
	for _, slot := range w.held.filled {
		p.flush(&w.held.changes[slot])
		w.held.changes[slot].filled = false
	}
	w.held.filled = w.held.filled[:0]
}

func (p *phase) addVolumes(label uint32, out, in int64) {
	if out != 0 {
		p.add(&p.volumes.Out[label], out)
	}
	if in != 0 {
		p.add(&p.volumes.In[label], in)
	}
}

func (p *phase) add(total *int64, amount int64) int64 {
	p.team.Wrote(total)
	return atomic.AddInt64(total, amount)
}

// wake activates the neighbours outside each vertex's new community: those inside
// have only gained a reason to stay.
func (p *phase) wake(w *worker, list moves) {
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

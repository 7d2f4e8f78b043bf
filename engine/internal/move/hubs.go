package move

// A hub's row would keep all other workers waiting. So a sweep passes over the hubs, and then
// visits each with the whole team: every worker sums a piece of the row, and then ranks a share of the labels.

import (
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/tally"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

// visitHubs visits the hubs that the sweep has left active. Their work is counted already.
func (p *phase) visitHubs() policy.Effect {
	w := p.worker(0)
	p.clearEffects(1)
	for _, v := range p.stage.hubs {
		if p.active.TakeWord(int(v/64), 1<<(v%64)) == 0 || p.refining != nil && !p.refining.isFree(v) {
			continue
		}
		c := p.chooseTogether(v)
		if p.borders[v] = c.border; c.to != c.from {
			p.record(w, v, c)
		}
		if p.frozen {
			p.endStep()
		} else {
			p.endBatch(w)
		}
	}
	return p.inQuality(p.endTask(w))
}

// chooseTogether is choose by the whole team, and has the same result.
func (p *phase) chooseTogether(v uint32) choice {
	g, scratch, own := p.graph, &p.mover.work.Scratch, p.labels[v]
	defer scratch.Release(scratch.Mark())
	shares := tally.SharesFor(g.Degree(v))
	hands := make([]tally.Hand[int64], shares)
	for i := range hands {
		arcs := g.Degree(v)/shares + 1
		hands[i] = tally.Hand[int64]{
			Labels: arena.Take[uint32](scratch, arcs), Weights: arena.Take[int64](scratch, arcs), Starts: arena.Take[uint32](scratch, shares+1),
		}
	}
	type weights struct{ inside, outside int64 }
	all := sched.Reduce(p.team, shares, 1, weights{}, func(worker, piece, _ int) (some weights) {
		t := p.worker(worker).Tally
		lo, hi := g.Piece(v, piece, shares)
		t.Begin(int(hi - lo))
		some.inside, some.outside = t.Gather(g, lo, hi, p.labels, own)
		hands[piece].Deal(t)
		return some
	}, func(a, b weights) weights { return weights{a.inside + b.inside, a.outside + b.outside} })

	choices := make([]choice, shares)
	p.team.Ranges(shares, 1, func(worker, share, _ int) {
		t := p.worker(worker).Tally
		tally.Collect(t, hands, share)
		choices[share] = p.chooseAmong(t, v, own, all.inside, all.outside)
	})
	best := choices[0]
	for _, c := range choices[1:] {
		if c.gain > best.gain || c.gain == best.gain && c.to^p.tieBreak < best.to^p.tieBreak {
			best = c
		}
	}
	return best
}

package move

// A hub's row would keep all other workers waiting. So a sweep passes over the hubs, and then
// visits each with the whole team: every worker sums a piece of the row, and then ranks a share of the labels.

import (
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/tally"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

// visitHubs visits the hubs that the sweep has left active.
func (p *Phase) visitHubs() policy.Effect {
	w := p.startTask(0)
	w.StartBlock(0, 0)
	for _, v := range p.hubs {
		if p.active.TakeWord(int(v/64), 1<<(v%64)) == 0 || p.refining != nil && p.isJoined(v) {
			continue
		}
		p.decide(w, v, p.chooseTogether(v))
		p.endBatch(w, 0)
		p.schedule.flush(w)
	}
	return w.endTask()
}

// chooseTogether is choose by the whole team. Its result does not depend on the workers.
func (p *Phase) chooseTogether(v uint32) choice {
	g, scratch, own := p.graph, &p.mover.work.Scratch, p.Labels[v]
	defer scratch.Release(scratch.Mark())
	shares := tally.SharesFor(g.Degree(v))
	hands := make([]tally.Hand[int64], shares)
	for i := range hands {
		arcs := g.Degree(v)/shares + 1
		hands[i] = tally.Hand[int64]{
			Labels: arena.Take[uint32](scratch, arcs), Weights: arena.Take[int64](scratch, arcs), Starts: arena.Take[uint32](scratch, shares+1),
		}
	}
	type weights struct{ inside, all int64 }
	row := sched.Reduce(p.team, shares, 1, weights{}, func(worker, piece, _ int) weights {
		t := p.mover.worker(worker, &p.chooser, false).Table
		lo, hi := g.Piece(v, piece, shares)
		t.Begin(int(hi - lo))
		inside, all := t.Gather(g, lo, hi, p.Labels, own)
		hands[piece].Deal(t)
		return weights{inside, all}
	}, func(a, b weights) weights { return weights{a.inside + b.inside, a.all + b.all} })

	return sched.Reduce(p.team, shares, 1, choice{gain: -1}, func(worker, share, _ int) choice {
		t := p.mover.worker(worker, &p.chooser, false).Table
		tally.Collect(t, hands, share)
		return p.chooseAmong(t, v, own, row.inside, row.all)
	}, func(best, c choice) choice {
		if c.gain > best.gain || c.gain == best.gain && c.to^p.tieBreak < best.to^p.tieBreak {
			return c
		}
		return best
	})
}

package move

// Under a size limit or at a high resolution, the vertices of one step may together overfill a
// community that had room for each. So each adds itself to the demand for its choice. Where
// the demand is too high, they are turned away in their order until the rest fit.

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/sched"
)

// demand holds, by label, the volumes of the vertices that want to join in this step.
type demand struct{ level.Volumes }

func (d *demand) forget(labels []uint32) {
	for _, totals := range [...][]int64{d.Out, d.In, d.Members} {
		for i := 0; totals != nil && i < len(labels); i++ {
			if total := &totals[labels[i]]; atomic.LoadInt64(total) != 0 {
				atomic.StoreInt64(total, 0)
			}
		}
	}
}

// addDemand adds v to the demand for a community, or with a sign of -1 takes it out.
func (p *phase) addDemand(v int, to uint32, sign int64) {
	p.add(&p.demand.Out[to], sign*p.graph.Out(v))
	if p.demand.In != nil {
		p.add(&p.demand.In[to], sign*p.graph.In(v))
	}
	if p.demand.Members != nil {
		p.add(&p.demand.Members[to], sign*p.graph.Members(v))
	}
}

// proposal is the i-th move that a worker has chosen.
type proposal struct {
	*worker
	i int
}

func (m proposal) vertex() int { return int(m.moves.vertices[m.i]) }

// fits reports whether a move is allowed, and still gains, after all others into its community.
func (p *phase) fits(m proposal) bool {
	g, v, to := p.graph, m.vertex(), m.moves.to[m.i]
	if p.demand.Members != nil && p.refining == nil && g.Members(v) > 0 && p.volumes.Members[to]+p.demand.Members[to] > p.stage.Objective.MaxSize {
		return false
	}
	out := g.Out(v)
	others := float64(p.demand.Out[to] - out)
	loss := float64(float64(out) * others)
	if p.demand.In != nil {
		loss = float64(float64(out)*float64(p.demand.In[to]-g.In(v))) + float64(float64(g.In(v))*others)
	}
	return loss == 0 || float64(p.price*loss) < m.gains[m.i]
}

// turnAwayExcess turns the moves that do not fit into moves to where their vertices are.
func (p *phase) turnAwayExcess(team *sched.Team) {
	team.Ranges(len(p.movers), 1, func(_, mover, _ int) {
		w := p.movers[mover]
		w.doubtful = w.doubtful[:0]
		for i := range w.moves.vertices {
			if !p.fits(proposal{w, i}) {
				w.doubtful = append(w.doubtful, proposal{w, i})
			}
		}
	})
	var doubtful []proposal
	for _, w := range p.movers {
		doubtful = append(doubtful, w.doubtful...)
	}
	slices.SortFunc(doubtful, func(a, b proposal) int { return cmp.Compare(a.vertex(), b.vertex()) })
	for _, m := range doubtful {
		if !p.fits(m) {
			p.addDemand(m.vertex(), m.moves.to[m.i], -1)
			m.moves.to[m.i], p.borders[m.vertex()] = m.moves.from[m.i], level.Loose
			p.effects[0] = p.effects[0].Plus(policy.Effect{Gain: -p.counted(m.gains[m.i])})
		}
	}
}

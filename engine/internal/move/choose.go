package move

// One vertex's decision: the community that raises the quality most. Choosing
// only reads shared state.

import (
	"sync/atomic"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/tally"
)

// choice is a decision to move a vertex, or to leave it where it is.
type choice struct {
	from, to uint32
	gain     float64 // over staying
	border   level.Border
}

// choose returns the best community for v; of equal ones its own, or else the
// label that is lowest under p.tieBreak.
func (p *phase) choose(t *tally.Tally, v uint32) choice {
	g, own := p.graph, atomic.LoadUint32(&p.labels[v])
	t.Begin(g.Degree(v))
	inside, outside := t.Gather(g, g.Offsets[v], g.Offsets[v+1], p.labels, own)
	return p.chooseAmong(t, v, own, inside, outside)
}

// chooseAmong is choose for the communities in a tally, given the weight of v's edges
// inside and outside its own.
func (p *phase) chooseAmong(t *tally.Tally, v, own uint32, inside, outside int64) choice {
	g := p.graph
	out := g.Out(int(v))
	gains := tally.Gains{Total: p.total, Out: p.price * float64(out), TieBreak: p.tieBreak}
	var penalty float64
	if p.volumes.In == nil {
		penalty = gains.Out * float64(atomic.LoadInt64(&p.volumes.Out[own])-out)
	} else {
		in := g.In(int(v))
		gains.In = p.price * float64(in)
		penalty = gains.TwoSidedPenalty(&p.volumes, own, out, in)
	}
	gains.Stay = float64(p.total*float64(inside)) - float64(penalty)
	result := choice{from: own, to: own, border: level.BorderOf(outside != 0, false)}
	if (p.total*float64(outside) <= gains.Stay || p.plan.Stranded && inside > 0) && !t.IsSettled() {
		return result // not even all foreign edges together could win, or v is not wanted
	}

	if p.restricted {
		limit := p.limitFor(v)
		t.Restrict(&limit)
	} else if first := &p.plan.First; first.GrowBelow > 0 && g.Degree(v) < first.GrowBelow {
		gains.GrowthLimit = policy.Growth * out
		gains.LeastReward = gains.Out * float64(gains.GrowthLimit) / first.Negligible
	}
	var best uint32
	var gain float64
	if p.names == nil {
		best, gain = t.Best(&p.volumes, &gains)
	} else {
		best, gain = t.BestByName(&p.volumes, p.names, &gains)
	}
	if gain > 0 {
		result.to, result.gain = best, gain
	}
	if gains.Stay+result.gain < 0 && p.refining == nil && !p.stage.policy.Sequential {
		if label, found := p.emptyLabel(v); found {
			result.to, result.gain = label, -gains.Stay
		}
	}
	result.border = level.BorderOf(true, policy.IsLooseAfterVisit(gains.Stay+result.gain, p.total*float64(inside+outside)))
	return result
}

// emptyLabel returns a label under which v would be alone: its own number if it can. While
// v has company there is one, and the search meets it after vertices/empty steps on average.
func (p *phase) emptyLabel(v uint32) (label uint32, found bool) {
	const prime = 2654435761 // above any number of vertices, so its multiples reach every label
	if p.names != nil {      // another rank may take any other label at the same moment
		return v, p.volumes.Out[v] == 0
	}
	n := uint64(len(p.labels))
	for i := range n {
		label = uint32((uint64(v) + i*prime) % n)
		isEmpty := atomic.LoadInt64(&p.volumes.Out[label]) == 0 && (p.volumes.In == nil || atomic.LoadInt64(&p.volumes.In[label]) == 0)
		if isEmpty && p.admits(v, label) {
			return label, true
		}
	}
	return 0, false
}

// limitFor returns which communities v may join in a restricted phase.
func (p *phase) limitFor(v uint32) tally.Limit {
	if p.refining != nil {
		return tally.Limit{Outer: p.refining.outer, Within: p.refining.outer[v]}
	}
	return tally.Limit{Members: p.volumes.Members, Room: p.stage.Objective.MaxSize - p.graph.Members(int(v))}
}

// admits reports whether the size limit and a refinement let v join a community.
func (p *phase) admits(v, community uint32) bool {
	if !p.restricted {
		return true
	}
	limit := p.limitFor(v)
	return limit.Admits(community)
}

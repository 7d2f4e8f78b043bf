package move

// One vertex's decision: the community that raises the quality most. Choosing only reads shared state.

import (
	"slices"
	"sync/atomic"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/tally"
)

// chooser is all that a decision depends on.
type chooser struct {
	vertices  int // of the level, on all ranks
	graph     *level.Graph
	objective level.Objective
	level.Communities
	refining *tally.Refinement // nil outside Leiden's refinement
	names    []uint32          // what the labels stand for across ranks, else nil
	exact    bool              // see [tally.Table.BestExactly]
	probes   int               // how many labels a vertex tries when it wants to be alone

	plan       policy.Sweep      // of the sweep in hand
	attraction *level.Attraction // nil without negative weights
	favoured   int64             // see [policy.Favoured]
	price      float64
	tieBreak   uint32
}

// choice is a decision to move a vertex, or to leave it where it is.
type choice struct {
	from, to uint32
	gain     float64 // over staying
}

func (c *chooser) follow(plan policy.Sweep, tieBreak uint32) {
	c.plan, c.price, c.tieBreak = plan, plan.Factor*c.objective.Price, tieBreak
	mean := c.objective.Volume / float64(c.vertices)
	if c.Layers == nil {
		c.favoured = policy.Favoured(mean, c.price*mean/(c.objective.Total*c.objective.MeanWeight))
	}
}

// choose returns the best community for v; of equal ones its own.
func (c *chooser) choose(t *tally.Table, v uint32) choice {
	g, own := c.graph, atomic.LoadUint32(&c.Labels[v])
	t.Begin(g.Degree(v))
	inside, all := t.Gather(g, g.Offsets[v], g.Offsets[v+1], c.Labels, own)
	chosen := c.chooseAmong(t, v, own, inside, all)
	if c.attraction == nil || c.refining != nil {
		return chosen
	}
	// The negative layers reward a vertex for joining others with negative edges, even if it has no edge to them.
	parts := g.Parts.Of(v)
	score := float64(c.objective.Total*float64(inside)) - c.Layers.Penalty(own, parts, c.price, true) + chosen.gain
	if reward := c.attraction.MostReward(parts); reward == 0 || reward <= score {
		return chosen
	}
	t.Begin(g.Degree(v) + len(c.attraction.Labels))
	t.Gather(g, g.Offsets[v], g.Offsets[v+1], c.Labels, own)
	t.Meet(c.attraction.Labels, own)
	return c.chooseAmong(t, v, own, inside, all)
}

// chooseAmong ends a tally and chooses among its communities, given the weight of v's edges into its own and of all.
func (c *chooser) chooseAmong(t *tally.Table, v, own uint32, inside, all int64) choice {
	g, total := c.graph, c.objective.Total
	out, in := g.Out(int(v)), int64(0)
	gains := tally.Gains{Total: total, Out: c.price * float64(out), TieBreak: c.tieBreak}
	if c.In != nil {
		in = g.In(int(v))
		gains.In = c.price * float64(in)
	}
	if c.Layers != nil {
		gains.Parts, gains.Factor = g.Parts.Of(v), c.price
	}
	if c.attraction != nil {
		gains.MostReward = c.attraction.MostReward(gains.Parts)
	}
	gains.Stay = float64(total*float64(inside)) - gains.Penalty(&c.Volumes, own, out, in)
	result := choice{from: own, to: own}
	if total*float64(all-inside) <= gains.Stay && !g.Scale.IsSigned() { // not even all foreign edges together could win
		t.Discard()
		return result
	}

	if c.refining != nil {
		t.KeepWithin(c.refining.Outer, c.refining.Outer[v])
	} else if c.Members != nil {
		t.KeepSmall(c.Members, c.objective.MaxSize-g.Members(int(v)))
	}
	if g.Degree(v) < c.plan.GrowBelow && c.In == nil {
		gains.Favoured = c.favoured
	}
	var best uint32
	if c.exact {
		best, result.gain = t.BestExactly(&c.Volumes, c.names, &gains)
	} else {
		gains.TieBreak = (2*v + 1) * c.tieBreak
		best, result.gain = t.Best(c.Out, &gains)
	}
	if gains.Favoured > 0 && result.gain > 0 { // the move must gain without the favour too
		result.gain += gains.Penalty(&c.Volumes, best, 0, 0)
		gains.Favoured = 0
		result.gain = max(result.gain-gains.Penalty(&c.Volumes, best, 0, 0), 0)
	}
	if result.gain > 0 {
		result.to = best
	}
	if gains.Stay+result.gain < 0 && c.refining == nil {
		if label, found := c.emptyLabel(v); found {
			result.to, result.gain = label, -gains.Stay
		}
	}
	return result
}

// emptyLabel returns a label under which v would be alone. Across ranks that can only be v's
// own, as another rank may take any other at the same moment.
func (c *chooser) emptyLabel(v uint32) (label uint32, found bool) {
	const prime = 2654435761 // above any number of labels, so its multiples reach every one
	for i := range uint64(c.probes) {
		label = uint32((uint64(v) + i*prime) % uint64(len(c.Out)))
		isEmpty := atomic.LoadInt64(&c.Out[label]) == 0 && (c.In == nil || atomic.LoadInt64(&c.In[label]) == 0)
		if isEmpty && (c.Members == nil || atomic.LoadInt64(&c.Members[label]) == 0) {
			return label, true
		}
	}
	return 0, false
}

// isJoined reports whether another vertex is known to have joined v, in a sweep from singletons.
func (c *chooser) isJoined(v uint32) bool {
	return atomic.LoadInt64(&c.Out[v]) != c.graph.Out(int(v)) || c.In != nil && atomic.LoadInt64(&c.In[v]) != c.graph.In(int(v))
}

// isStranded reports whether v has no edge into its own community.
func (c *chooser) isStranded(v uint32) bool {
	own := atomic.LoadUint32(&c.Labels[v])
	return !slices.ContainsFunc(c.graph.Row(v), func(u uint32) bool { return atomic.LoadUint32(&c.Labels[u]) == own })
}

// counted returns what a gain counts for in the rules for stopping.
func (c *chooser) counted(gain float64) float64 {
	if gain > c.objective.HeavyWeight {
		return c.objective.TypicalWeight
	}
	return gain
}

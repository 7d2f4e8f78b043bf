package move

// Simulated annealing: sweeps in which a vertex moves to the best other community even at
// a loss, if that is below a random allowance. The allowance shrinks from sweep to sweep. It grows
// with the root of the vertex's weight, as the chance differences between its ties to communities
// do, so that one cooling serves a graph of both single vertices and large blocks.
//
// Most vertices are far from moving. Each remembers its margin, which its neighbours' moves wear
// down, and is visited only when its allowance exceeds that. Hence one worker does it all.

import (
	"math"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/tally"
	"github.com/plouvain/plouvain/internal/arena"
)

// exponential holds evenly spaced quantiles of the exponential distribution.
var exponential = func() (quantiles [1 << 10]float64) {
	for i := range quantiles {
		quantiles[i] = -math.Log((float64(i) + 0.5) / float64(len(quantiles)))
	}
	return quantiles
}()

// annealing counts all gains in the terms of [level.Objective].
type annealing struct {
	level.Communities
	graph     *level.Graph
	objective level.Objective
	tally     *tally.Table
	tieBreak  uint32
	scales    []float64 // by vertex: its mean allowance at a heat of 1
	margins   []float64 // by vertex: what its best move would lose at least, if volumes stood still
	sizes     []uint32  // by label: the vertices of this graph
	unused    []uint32  // the labels of size 0
}

// Anneal cools a labelling from a random heat, in place. The result may be worse, and its communities in pieces.
func (m *Mover) Anneal(g *level.Graph, labels []uint32) {
	defer m.work.Scratch.Release(m.work.Scratch.Mark())
	a, source := m.newAnnealing(g, m.Objective, labels), &m.work.Seeds
	for sweep, lot := 0, source.Float64(); sweep < policy.AnnealingSweeps; sweep++ {
		if sweep%(policy.AnnealingSweeps/2) == 0 { // by halfway the volumes have drifted
			clear(a.margins)
		}
		a.Layers.MakeRoom(m.work.TeamFor(g), g, labels)
		heat := policy.Heat(lot, sweep)
		a.tieBreak = uint32(source.Uint64())
		m.work.Team.Solo().Ranges(len(labels), level.VertexGrain, func(_, lo, hi int) {
			for v := lo; v < hi; v++ {
				if allowance := heat * a.scales[v] * exponential[source.Uint64()%uint64(len(exponential))]; allowance > a.margins[v] {
					a.visit(v, allowance)
				}
			}
		})
	}
}

// newAnnealing takes its arrays from the scratch.
func (m *Mover) newAnnealing(g *level.Graph, o level.Objective, labels []uint32) *annealing {
	team, scratch, n := m.work.TeamFor(g), &m.work.Scratch, len(labels)
	a := &annealing{
		Communities: level.Communities{Labels: labels, Volumes: o.TakeVolumes(scratch, n)},
		graph:       g, objective: o, tally: m.tables.Table(0, g, n, false),
		scales: arena.Take[float64](scratch, n), margins: arena.Take[float64](scratch, n),
		sizes: arena.Take[uint32](scratch, n), unused: arena.Take[uint32](scratch, n)[:0],
	}
	a.Layers = o.TakeLayerVolumes(scratch, g, n)
	a.SumVolumes(team, g)
	level.EachVertex(team, n, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			var weight int64
			for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
				weight += max(g.Weight(arc), -g.Weight(arc))
			}
			a.scales[v], a.sizes[v] = o.Total*math.Sqrt(o.MeanWeight*float64(weight)), 0
		}
	})
	for _, label := range labels {
		a.sizes[label]++
	}
	for label, size := range a.sizes {
		if size == 0 {
			a.unused = append(a.unused, uint32(label))
		}
	}
	return a
}

// visit moves v to the best other community, or into one of its own, if that loses less than the allowance.
func (a *annealing) visit(v int, allowance float64) {
	g, own := a.graph, a.Labels[v]
	a.tally.Begin(g.Degree(uint32(v)))
	inside, _ := a.tally.Gather(g, g.Offsets[v], g.Offsets[v+1], a.Labels, own)
	if a.Members != nil {
		a.tally.KeepSmall(a.Members, a.objective.MaxSize-g.Members(v))
	}
	gains := tally.Gains{Total: a.objective.Total, Out: a.objective.Price * float64(g.Out(v)), TieBreak: a.tieBreak}
	var in int64
	if a.In != nil {
		in = g.In(v)
		gains.In = a.objective.Price * float64(in)
	}
	if a.Layers != nil {
		gains.Parts, gains.Factor = g.Parts.Of(uint32(v)), 1
	}
	if g.Scale.IsSigned() {
		gains.MostReward = math.Inf(1)
	}
	stay := float64(gains.Total*float64(inside)) - gains.Penalty(&a.Volumes, own, g.Out(v), in)
	// The ranking returns only what beats gains.Stay. At 0 that is going alone, unless v is alone already.
	if a.sizes[own] == 1 {
		gains.Stay = -allowance
	}
	to, gain := a.tally.BestExactly(&a.Volumes, nil, &gains)
	loss := stay - gains.Stay - gain
	a.margins[v] = loss
	if loss >= allowance {
		return
	}
	if gain == 0 {
		to, a.unused = a.unused[len(a.unused)-1], a.unused[:len(a.unused)-1]
	}
	a.margins[v] = -loss
	a.move(v, own, to)
}

func (a *annealing) move(v int, from, to uint32) {
	g := a.graph
	a.Move(g, uint32(v), to)
	if a.Members != nil {
		a.Members[from], a.Members[to] = a.Members[from]-g.Members(v), a.Members[to]+g.Members(v)
	}
	a.sizes[from], a.sizes[to] = a.sizes[from]-1, a.sizes[to]+1
	if a.sizes[from] == 0 {
		a.unused = append(a.unused, from)
	}
	// The edge now draws a neighbour towards the new community, and no longer holds one in the old. A negative one does the reverse.
	for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
		u := g.Targets[arc]
		times := level.OneIf(a.Labels[u] != to) + level.OneIf(a.Labels[u] == from)
		a.margins[u] -= float64(a.objective.Total * float64(max(g.Weight(arc)*int64(times), -2*g.Weight(arc))))
	}
}

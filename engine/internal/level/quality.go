package level

import (
	"sync/atomic"

	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/bucket"
	"github.com/plouvain/plouvain/internal/unchecked"
	"github.com/plouvain/plouvain/sched"
)

// Terms is the sums of a labelling that its quality follows from.
type Terms struct {
	Inside, Cut int64   // the weight of the level's arcs within communities, and between them
	Expected    float64 // the sum of the products of volumes that the price multiplies
	Largest     float64 // the largest part of that sum that one community has
}

// Plus returns the terms of two parts of a level together.
func (t Terms) Plus(other Terms) Terms {
	return Terms{t.Inside + other.Inside, t.Cut + other.Cut, t.Expected + other.Expected, max(t.Largest, other.Largest)}
}

// Quality returns that of a labelling with these terms. On a subgraph it lacks a part that no labelling changes.
func (o Objective) Quality(t Terms) float64 {
	return o.Constant - float64(t.Cut)/o.Total - o.Penalty(t.Expected)
}

// Penalty returns what communities pay for so much of the products of their volumes.
func (o Objective) Penalty(expected float64) float64 { return o.Price * expected / (o.Total * o.Total) }

// Terms measures a labelling of a level, with one pass over its edges.
func (w *Workspace) Terms(o Objective, g *Graph, labels []uint32) Terms {
	team := w.TeamFor(g)
	return g.WeighRows(team, labels, sched.Split(team, g.Offsets, policy.LargestTask)).Plus(w.expected(o, g, labels))
}

// WeighRows returns the weights of the terms, for some of the rows.
func (g *Graph) WeighRows(team *sched.Team, labels []uint32, rows sched.Chunks) Terms {
	return sched.Reduce(team, len(rows), 1, Terms{}, func(_, task, _ int) (t Terms) {
		for v := rows[task].Lo; v < rows[task].Hi; v++ {
			inside, outside := g.Weigh(uint32(v), labels)
			t.Inside, t.Cut = t.Inside+inside, t.Cut+outside
		}
		return t
	}, Terms.Plus)
}

// Weigh returns the weight from v into its community, and into the others.
func (g *Graph) Weigh(v uint32, labels []uint32) (inside, outside int64) {
	lo, hi := *unchecked.At(g.Offsets, v), *unchecked.At(g.Offsets, int64(v)+1)
	targets, own, all := g.Targets, atomic.LoadUint32(&labels[v]), hi-lo
	isInside := func(arc int64) int64 {
		return (int64(atomic.LoadUint32(unchecked.At(labels, *unchecked.At(targets, arc)))^own) - 1) >> 63
	}
	switch {
	case g.Counts != nil:
		all = 0
		for counts, arc := g.Counts, lo; arc < hi; arc++ {
			weight := int64(*unchecked.At(counts, arc))
			inside, all = inside+weight&isInside(arc), all+weight
		}
	case g.Reals != nil:
		all = 0
		for i, real := range g.Reals[lo:hi] {
			weight := g.Scale.Fix(real)
			inside, all = inside+weight&isInside(lo+int64(i)), all+weight
		}
	default:
		for arc := lo; arc < hi; arc++ {
			inside -= isInside(arc)
		}
	}
	return inside, all - inside
}

func (w *Workspace) expected(o Objective, g *Graph, labels []uint32) Terms {
	defer w.Scratch.Release(w.Scratch.Mark())
	team := w.TeamFor(g)
	if o.Prices != nil {
		members := bucket.Group(team, &w.Scratch, labels, Bound(team, labels))
		return o.expectedInLayers(team, g.Parts.Sum(team, &w.Scratch, len(members.Starts)-1, members.Of))
	}
	c := Communities{Labels: labels, Volumes: o.TakeVolumes(&w.Scratch, Bound(team, labels))}
	c.SumVolumes(team, g)
	out, in, sides := c.Out, c.Out, 1.0
	if o.TwoSided {
		in, sides = c.In, 2
	}
	return sched.Reduce(team, len(out), VertexGrain, Terms{}, func(_, lo, hi int) (t Terms) {
		for c := lo; c < hi; c++ {
			product := float64(sides * float64(out[c]) * float64(in[c]))
			t.Expected, t.Largest = t.Expected+product, max(t.Largest, product)
		}
		return t
	}, Terms.Plus)
}

func (o Objective) expectedInLayers(team *sched.Team, communities *Parts) Terms {
	return sched.Reduce(team, len(communities.Starts)-1, VertexGrain, Terms{}, func(_, lo, hi int) (t Terms) {
		for c := lo; c < hi; c++ {
			product := 0.0
			for _, part := range communities.Of(uint32(c)) {
				product += float64(o.Prices[part.Layer] * float64(part.Volume) * float64(part.Volume))
			}
			t.Expected, t.Largest = t.Expected+product, max(t.Largest, product)
		}
		return t
	}, Terms.Plus)
}

package cocluster

// Where descents start. A vertex gets the same draw as a source and as a target,
// so on an undirected graph both sides start alike.
//
// With m arcs, a grid of more than about √m clusters a side has more cells than
// arcs to fill them and cannot pay for itself. That scales the starts.

import (
	"context"
	"math"
	"slices"

	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/partition"
)

// fromScratch is the index-th descent of the first round. One starts from a
// random grid, which assumes nothing. The others start from Louvain's last level
// at resolutions from high to low: which is best varies with the graph.
func (d descent) fromScratch(ctx context.Context, index int) (snapshot, error) {
	const (
		randomIndex = 1 // not the first, as it is the last to give a useful model
		randomScale = 0.5
		// Louvain gives a mesh several times more communities than its resolution.
		resolutionScale = 0.125
	)
	scale := math.Sqrt(float64(d.distinctArcs()))
	if index == randomIndex {
		return d.from(d.byMember(d.draw(min(2+int(scale*randomScale), crowded/2)))), nil
	}
	exponent := [descentsPerRound]float64{0: 2. / 3, 2: 1, 3: 1. / 3}[index]
	result, err := engine.Detect(ctx, d.graph, engine.Options{
		Schedule: engine.Colour, Threads: d.team.Workers(), Seed: d.random.Uint64(),
		Quality: partition.Quality{Resolution: math.Pow(max(1, scale*resolutionScale), exponent)},
	})
	if err != nil {
		return snapshot{}, err
	}
	return d.from(d.thin(d.byMember(result.Communities))), nil
}

// crowded bounds the cells that a sweep of a starting grid reads for each arc.
// Noise fills the lines of a fine grid, and sweeps would then take time m√m to
// move vertices among clusters that cannot last. Where such a grid is the right
// one, halving reaches it.
const crowded = 128

// thin merges clusters, without moves, until the grid is not crowded.
func (d descent) thin(start labels) labels {
	d.load(start)
	for d.offer(d.grid); max(d.meanLine(source), d.meanLine(target)) > crowded; {
		side := d.finerSide()
		d.merge(side, d.portion(side, longStride), d.portion(side, longStride))
	}
	return d.snapshot().labels
}

// meanLine returns the length of the line that the average arc lies in.
func (g *grid) meanLine(side int) (length float64) {
	for cluster, cells := range g.axes[side].lines {
		length += float64(float64(len(cells)) * float64(g.axes[side].masses[cluster].volume))
	}
	return length / float64(g.arcs)
}

// fromNeighbour is the index-th descent of a later round. The first halves every
// cluster of model, again and again while most halves survive; each of the
// others halves a third as many as the one before.
func (d descent) fromNeighbour(model snapshot, index int) snapshot {
	if index > 0 {
		return d.from(d.halve(model.labels, math.Pow(3, -float64(index))))
	}
	for {
		next := d.from(d.halve(model.labels, 1))
		if next.cost >= model.cost {
			return model
		}
		if next.labels.cells() < 2*model.labels.cells() {
			return next
		}
		model = next
	}
}

// halve cuts about the given share of the clusters in two at random. Both the
// choice and the cut follow from one draw for each vertex, so a source and a
// target cluster that mostly agree are mostly treated alike.
func (d descent) halve(model labels, share float64) labels {
	const values = 1 << 30
	cut := d.byMember(d.draw(values))
	for side, draws := range cut {
		sizes := partition.Partition(model[side]).Sizes()
		least, most := slices.Repeat([]uint32{values}, len(sizes)), make([]uint32, len(sizes))
		for member, cluster := range model[side] {
			least[cluster], most[cluster] = min(least[cluster], draws[member]), max(most[cluster], draws[member])
		}
		for cluster, size := range sizes {
			// The chance of so high a least draw is itself uniform, whatever the size.
			if chance := math.Pow(1-float64(float64(least[cluster])/values), float64(size)); chance < 1-share {
				least[cluster] = most[cluster] // no draw is above the middle
			}
		}
		for member, cluster := range model[side] {
			upper := draws[member] > (least[cluster]+most[cluster])/2
			if cut[side][member] = 2 * cluster; upper {
				cut[side][member]++
			}
		}
	}
	return cut
}

// draw gives every vertex of the graph a random label below count.
func (d descent) draw(count int) []uint32 {
	byVertex := make([]uint32, d.graph.Vertices())
	for v := range byVertex {
		byVertex[v] = uint32(d.random.Below(count))
	}
	return byVertex
}

// byMember gives the members of both sides their vertex's label.
func (p *problem) byMember(byVertex []uint32) (l labels) {
	for side, e := range p.sides {
		l[side] = make([]uint32, e.members())
		for member, v := range e.vertex {
			l[side][member] = byVertex[v]
		}
	}
	return l
}

func (l labels) cells() int {
	return partition.Partition(l[source]).Count() * partition.Partition(l[target]).Count()
}

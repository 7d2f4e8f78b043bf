package spectral

import (
	"cmp"
	"math"
	"slices"

	"github.com/plouvain/plouvain/engine/internal/dendro"
	"github.com/plouvain/plouvain/sched"
)

// bisect finds the halves of a part of two or more vertices, and their gain.
func (d *division) bisect(team *sched.Team, worker int, p *part) {
	if d.positions[worker] == nil {
		d.positions[worker] = make([]uint32, d.graph.Vertices())
	}
	g := d.graph.Induced(team, p.members, d.positions[worker])
	side := make([]uint8, g.Vertices())
	for _, v := range oneSide(team, g) {
		side[v] = 1
	}
	var volume [2]float64
	var cut float64
	p.halves = []*part{{}, {}}
	for v, member := range p.members {
		half := p.halves[side[v]]
		half.members = append(half.members, member)
		volume[side[v]] += d.degrees[member] / d.total
		neighbours, weights := g.Row(v)
		for i, u := range neighbours {
			if side[u] != side[v] {
				cut += weights[i]
			}
		}
	}
	p.gain = float64(d.gamma*volume[0]*volume[1]*2) - cut/d.total
}

// oneSide returns some of g's vertices, but not all.
func oneSide(team *sched.Team, g *dendro.Graph) []uint32 {
	degrees, _ := g.Degrees()
	if components := dendro.Components(team, g.Offsets, g.Targets); len(components) > 1 {
		return slices.MaxFunc(components, func(a, b []uint32) int { return cmp.Compare(len(a), len(b)) })
	}
	fiedler := fiedlerVector(team, g, degrees)
	order := dendro.Order(team, len(fiedler), func(v int) float64 { return fiedler[v] })
	return order[:sweep(team, g, degrees, order)]
}

// sweep returns the length of the prefix of order with the lowest normalised cut.
func sweep(team *sched.Team, g *dendro.Graph, degrees []float64, order []uint32) (length int) {
	rest := make([]float64, len(order)+1) // the volume of each suffix; a subtraction could cancel
	for i, v := range slices.Backward(order) {
		rest[i] = rest[i+1] + degrees[v]
	}
	inside := make([]bool, len(order))
	var cut, volume float64
	lowest, length := math.Inf(1), 1
	for i, v := range order[:len(order)-1] {
		team.Check()
		inside[v] = true
		volume += degrees[v]
		neighbours, weights := g.Row(int(v))
		for j, u := range neighbours {
			if inside[u] {
				cut -= weights[j]
			} else {
				cut += weights[j]
			}
		}
		// A cut that rounding has worn away must not make a light side look free.
		least := max(cut, roundingError*volume)
		if normalised := least/volume + least/rest[i+1]; normalised < lowest {
			lowest, length = normalised, i+1
		}
	}
	return length
}

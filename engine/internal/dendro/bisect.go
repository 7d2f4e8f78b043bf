package dendro

import (
	"cmp"
	"math"
	"slices"

	"github.com/plouvain/plouvain/sched"
)

// bisect finds the halves of a part of two or more vertices, and their gain.
func (d *division) bisect(team *sched.Team, p *part) {
	g := d.graph.Induced(team, p.members)
	side := make([]uint8, g.Vertices())
	for _, v := range d.oneSide(team, g) {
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
	p.gain = 2*float64(d.gamma*volume[0]*volume[1]) - cut/d.total
}

// oneSide returns some of g's vertices, but not all.
func (d *division) oneSide(team *sched.Team, g *Graph) []uint32 {
	if components := Components(team, g.Offsets, g.Targets); len(components) > 1 {
		return slices.MaxFunc(components, func(a, b []uint32) int { return cmp.Compare(len(a), len(b)) })
	}
	degrees, _ := g.Degrees()
	return d.bisector(team, g, degrees)
}

// Sweep orders the vertices by rising value, and returns the prefix with the lowest
// normalised cut, cut/volume(left) + cut/volume(right), and that figure.
func (g *Graph) Sweep(team *sched.Team, degrees, values []float64) (side []uint32, lowest float64) {
	order := Order(team, len(values), func(v int) float64 { return values[v] })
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
	return order[:length], lowest
}

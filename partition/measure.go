package partition

import (
	"context"
	"fmt"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/unionfind"
	"github.com/plouvain/plouvain/sched"
)

// Measures describes how well a partition fits a graph, apart from any quality
// function. Weights count; direction does not.
type Measures struct {
	// Coverage is the share of the edge weight that lies inside communities, or
	// NaN without edges.
	Coverage float64
	// Communities is indexed by community number.
	Communities []Community
}

// Community holds the measures of one community.
type Community struct {
	Size int
	// Conductance is the weight that leaves the community over its volume, or over
	// the volume of the rest if that is less: 0 is sealed, 1 has no inner edge. It
	// is NaN if either volume is 0.
	Conductance float64
	// Pieces counts the connected parts: more than 1 means disconnected.
	Pieces int
}

// Measure measures every community of p in one pass over the edges, on the given
// number of threads (0 means all cores). Its result does not depend on that
// number. Community numbers must be below the number of vertices; see [FromLabels].
func Measure(ctx context.Context, g *csr.Graph, p Partition, threads int) (Measures, error) {
	if err := p.fits(g); err != nil {
		return Measures{}, err
	}
	var measures Measures
	err := sched.Run(ctx, threads, func(team *sched.Team) error {
		count := p.countIn(team)
		if count > len(p) {
			return fmt.Errorf("community number %d is not below the number of vertices, %d", count-1, len(p))
		}
		s := measurement{graph: g, partition: p, unit: heaviestEdge(team, g), pieces: make(unionfind.Forest, len(p))}
		team.Ranges(len(p), vertexGrain, func(_, lo, hi int) {
			for v := lo; v < hi; v++ {
				s.pieces[v] = uint32(v)
			}
		})
		measures = measuresOf(team, sumOverRows(team, g, count*measureKeys, s.visit))
		return nil
	})
	return measures, err
}

type measurement struct {
	graph     *csr.Graph
	partition Partition
	unit      float64          // weights are divided by it so that no sum overflows
	pieces    unionfind.Forest // over the inner edges
}

// The keys of a community. Weights count edge ends, so its volume is inner + outer.
const (
	sizeKey  = iota
	linksKey // inner edges that joined two pieces: which do varies, but not how many
	innerKey
	outerKey
	measureKeys
)

func (s *measurement) visit(part *stretch, sums *adder) {
	p, directed := s.partition, s.graph.Directed()
	for v, end := part.vertices(); v < end; v++ {
		var own [measureKeys]float64
		if part.holds(v) {
			own[sizeKey], own[innerKey] = 1, 2*(s.graph.Loop(v)/s.unit)
		}
		neighbours, weights := part.row(v)
		for i, u := range neighbours {
			switch weight := weightAt(weights, i, s.unit); {
			case p[u] != p[v]:
				if own[outerKey] += weight; directed { // no row holds the far end of an arc
					sums.add(int(p[u])*measureKeys+outerKey, weight)
				}
			case int(u) < v || directed:
				if own[innerKey] += 2 * weight; s.pieces.Link(u, uint32(v)) {
					own[linksKey]++
				}
			}
		}
		for key, value := range own {
			sums.add(int(p[v])*measureKeys+key, value)
		}
	}
}

func measuresOf(team *sched.Team, sums []float64) Measures {
	count := len(sums) / measureKeys
	overAll := func(key int) float64 {
		return sched.Sum(team, count, vertexGrain, func(_, lo, hi int) (sum float64) {
			for community := lo; community < hi; community++ {
				sum += sums[community*measureKeys+key]
			}
			return sum
		})
	}
	inner := overAll(innerKey)
	total := inner + overAll(outerKey)
	m := Measures{Coverage: inner / total, Communities: make([]Community, count)}
	team.Ranges(count, vertexGrain, func(_, lo, hi int) {
		for community := lo; community < hi; community++ {
			own := sums[community*measureKeys:]
			volume := own[innerKey] + own[outerKey]
			rest := max(total-volume, own[outerKey]) // rounding may lose a light rest
			m.Communities[community] = Community{
				Size: int(own[sizeKey]), Conductance: own[outerKey] / min(volume, rest), Pieces: int(own[sizeKey] - own[linksKey]),
			}
		}
	})
	return m
}

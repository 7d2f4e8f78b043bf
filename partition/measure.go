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
	if p.Count() > len(p) {
		return Measures{}, fmt.Errorf("community number %d is not below the number of vertices, %d", p.Count()-1, len(p))
	}
	var measures Measures
	err := sched.Run(ctx, threads, func(team *sched.Team) error {
		members := p.Members()
		s := measurement{
			team: team, graph: g, partition: p, unit: heaviestEdge(team, g),
			pieces: unionfind.New(len(p)), tallies: make([]tally, len(members)),
		}
		team.Each(len(members), func(_, community int) { s.tallies[community] = s.visit(members[community]) })
		if g.Directed() {
			s.addIncomingArcs()
		}
		measures = s.measures()
		return nil
	})
	return measures, err
}

// measurement gives each community to one worker, which alone writes its tally and
// its members' entries of pieces.
type measurement struct {
	team      *sched.Team
	graph     *csr.Graph
	partition Partition
	unit      float64          // weights are divided by it so that no sum overflows
	pieces    unionfind.Forest // over the inner edges
	tallies   []tally
}

// tally counts edge ends, so a community's volume is inner + outer.
type tally struct {
	size, pieces int
	inner, outer float64
}

func (s *measurement) visit(members []uint32) tally {
	t := tally{size: len(members), pieces: len(members)}
	for i, v := range members {
		if i%scoreGrain == 0 {
			s.team.Check()
		}
		s.visitRow(v, &t)
	}
	return t
}

func (s *measurement) visitRow(v uint32, t *tally) {
	t.inner += 2 * (s.graph.Loop(int(v)) / s.unit)
	neighbours, weights := s.graph.Row(int(v))
	for i, u := range neighbours {
		switch {
		case s.partition[u] != s.partition[v]:
			t.outer += s.weight(weights, i)
		case u < v || s.graph.Directed():
			t.inner += 2 * s.weight(weights, i)
			if s.pieces.Link(u, v) {
				t.pieces--
			}
		}
	}
}

func (s *measurement) weight(weights []float64, i int) float64 {
	if weights == nil {
		return 1
	}
	return weights[i] / s.unit
}

// addIncomingArcs counts the far end of each crossing arc, which no row holds.
func (s *measurement) addIncomingArcs() {
	for v, own := range s.partition {
		if v%scoreGrain == 0 {
			s.team.Check()
		}
		neighbours, weights := s.graph.Row(v)
		for i, u := range neighbours {
			if other := s.partition[u]; other != own {
				s.tallies[other].outer += s.weight(weights, i)
			}
		}
	}
}

func (s *measurement) measures() Measures {
	var inner, total float64
	for _, t := range s.tallies {
		inner += t.inner
		total += t.inner + t.outer
	}
	m := Measures{Coverage: inner / total, Communities: make([]Community, len(s.tallies))}
	for community, t := range s.tallies {
		volume := t.inner + t.outer
		rest := max(total-volume, t.outer) // rounding may lose a light rest
		m.Communities[community] = Community{Size: t.size, Conductance: t.outer / min(volume, rest), Pieces: t.pieces}
	}
	return m
}

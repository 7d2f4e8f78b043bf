package overlap

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/sorted"
	"github.com/plouvain/plouvain/internal/unionfind"
	"github.com/plouvain/plouvain/sched"
)

// personas is a graph after ego-splitting.
type personas struct {
	graph  *csr.Graph // an edge that is typical of its neighbourhood weighs 1
	owners []uint32   // each persona's vertex
	// egoDensity is the mean share of joined pairs in the ego-nets that have pairs:
	// the clustering coefficient of Watts and Strogatz.
	egoDensity float64
}

const (
	// arcsPerTask is small because an arc costs a pass over a row.
	arcsPerTask = 1 << 11
	// noPersona marks an arc that is in no triangle.
	noPersona = math.MaxUint32
	// heaviestWeight, in typical edges, keeps every sum finite.
	heaviestWeight = 1e100
)

// splitter numbers the personas. The worker that has a vertex writes its entry of
// first and its row of pieces.
type splitter struct {
	team   *sched.Team
	graph  *csr.Graph
	pieces []uint32 // for each arc, its persona among those of its source
	first  []int64  // each vertex's first persona; its number of them until the scan
}

func splitEgos(ctx context.Context, team *sched.Team, g *csr.Graph) (p personas, err error) {
	offsets, targets, _ := g.Rows()
	s := splitter{team, g, make([]uint32, len(targets)), make([]int64, g.Vertices()+1)}
	chunks := sched.Split(team, offsets, arcsPerTask)
	type mean struct{ sum, count float64 }
	density := sched.Reduce(team, len(chunks), 1, mean{}, func(_, chunk, _ int) (m mean) {
		for v := chunks[chunk].Lo; v < chunks[chunk].Hi; v++ {
			if edges, degree := s.split(v), float64(offsets[v+1]-offsets[v]); degree > 1 {
				m = mean{m.sum + float64(2*edges)/degree/(degree-1), m.count + 1}
			}
		}
		return m
	}, func(a, b mean) mean { return mean{a.sum + b.sum, a.count + b.count} })

	count := sched.Scan(team, s.first)
	if count > csr.MaxVertices {
		return p, fmt.Errorf("the vertices split into %d personas, more than the limit of %d", count, csr.MaxVertices)
	}
	p = personas{owners: make([]uint32, count), egoDensity: density.sum / density.count}
	batches, units := make([]csr.Batch, len(chunks)), s.typicalWeights(chunks, int(count))
	team.Each(len(chunks), func(_, chunk int) {
		for v := chunks[chunk].Lo; v < chunks[chunk].Hi; v++ {
			for persona := s.first[v]; persona < s.first[v+1]; persona++ {
				p.owners[persona] = uint32(v)
			}
			s.appendEdges(&batches[chunk], v, units)
		}
	})
	p.graph, _, err = csr.Build(ctx, batches, csr.Options{Vertices: int(count), Threads: team.Workers()})
	return p, err
}

// split gives v a persona for each connected piece of its ego-net that has an edge,
// and returns the number of edges in the ego-net.
func (s *splitter) split(v int) (edges int) {
	neighbours, _ := s.graph.Row(v)
	pieces, forest := s.piecesOf(v), unionfind.New(len(neighbours))
	for i, u := range neighbours {
		if i%arcsPerTask == arcsPerTask-1 {
			s.team.Check()
		}
		pieces[i] = noPersona
		theirs, _ := s.graph.Row(int(u))
		for j := range sorted.Common(neighbours[:i], theirs) {
			forest.Link(uint32(i), uint32(j))
			pieces[i], pieces[j] = 0, 0
			edges++
		}
	}
	for i := range pieces {
		if root := forest.Root(uint32(i)); int(root) < i {
			pieces[i] = pieces[root]
		} else if pieces[i] != noPersona {
			pieces[i] = uint32(s.first[v])
			s.first[v]++
		}
	}
	return edges
}

func (s *splitter) piecesOf(v int) []uint32 {
	offsets, _, _ := s.graph.Rows()
	return s.pieces[offsets[v]:offsets[v+1]]
}

// appendEdges appends v's edges to lower vertices, as edges between personas. A weight counts in the lower
// unit of its two ends, so that a light group stays one beside heavy ones.
func (s *splitter) appendEdges(batch *csr.Batch, v int, units []float64) {
	neighbours, weights := s.graph.Row(v)
	for i, piece := range s.piecesOf(v) {
		u := int(neighbours[i])
		if u > v || piece == noPersona {
			continue
		}
		theirs, _ := s.graph.Row(u)
		back, _ := slices.BinarySearch(theirs, uint32(v))
		edge := csr.Edge{From: uint32(s.first[v]) + piece, To: uint32(s.first[u]) + s.piecesOf(u)[back]}
		batch.Edges = append(batch.Edges, edge)
		if weights != nil {
			batch.Weights = append(batch.Weights, min(weights[i]/min(units[edge.From], units[edge.To]), heaviestWeight))
		}
	}
}

// typicalWeights returns the geometric mean of each persona's weights, which a few very heavy edges do not sway.
// It is nil for a graph without weights.
func (s *splitter) typicalWeights(chunks sched.Chunks, personas int) []float64 {
	if !s.graph.Weighted() {
		return nil
	}
	units, degrees := make([]float64, personas), make([]uint32, personas)
	s.team.Chunks(chunks, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			_, weights := s.graph.Row(v)
			for i, piece := range s.piecesOf(v) {
				if piece != noPersona {
					units[s.first[v]+int64(piece)] += math.Log(weights[i])
					degrees[s.first[v]+int64(piece)]++
				}
			}
		}
		for persona := s.first[lo]; persona < s.first[hi]; persona++ {
			units[persona] = math.Exp(units[persona] / float64(degrees[persona]))
		}
	})
	return units
}

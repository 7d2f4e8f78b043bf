package linkage

import (
	"math"
	"slices"

	"github.com/plouvain/plouvain/engine/internal/dendro"
	"github.com/plouvain/plouvain/sched"
)

// table holds a distance for each pair of vertices, by the higher and then the lower.
type table []float64

func pairs(vertices int) int { return vertices * (vertices - 1) / 2 }

func (t table) at(u, v uint32) *float64 { return &t[pairs(int(max(u, v)))+int(min(u, v))] }

// fill sets the lengths of the shortest paths in a connected graph.
func (t table) fill(team *sched.Team, g *dendro.Graph) {
	const arcsPerTask = 1 << 16
	hops := !slices.ContainsFunc(g.Weights, func(weight float64) bool { return weight != g.Weights[0] })
	searches := make([]search, team.Workers())
	team.Ranges(g.Vertices(), 1+arcsPerTask/len(g.Targets), func(worker, lo, hi int) {
		s := &searches[worker]
		if s.distance == nil {
			*s = search{graph: g, distance: make([]float64, g.Vertices()), nearest: dendro.NewQueue(g.Vertices())}
		}
		for source := lo; source < hi; source++ {
			for v := range s.distance {
				s.distance[v] = unreached
			}
			if s.distance[source] = 0; hops {
				s.breadthFirst(uint32(source), 1/g.Weights[0])
			} else {
				s.dijkstra(uint32(source))
			}
			copy(t[pairs(source):], s.distance[:source])
		}
	})
}

const unreached = math.MaxFloat64

// search is one worker's scratch for the distances from a source.
type search struct {
	graph    *dendro.Graph
	distance []float64
	reached  []uint32
	nearest  *dendro.Queue
}

// breadthFirst is for edges that all have the same length.
func (s *search) breadthFirst(source uint32, length float64) {
	distance, reached := s.distance, s.reached[:0]
	reached = append(reached, source)
	for head := 0; len(reached) < len(distance); head++ {
		neighbours, _ := s.graph.Row(int(reached[head]))
		further := distance[reached[head]] + length
		for _, u := range neighbours {
			if distance[u] == unreached {
				distance[u], reached = further, append(reached, u)
			}
		}
	}
	s.reached = reached
}

func (s *search) dijkstra(source uint32) {
	for s.nearest.Set(source, 0); s.nearest.Len() > 0; {
		v := s.nearest.First()
		s.nearest.Remove(v)
		neighbours, weights := s.graph.Row(int(v))
		for i, u := range neighbours {
			if through := s.distance[v] + 1/weights[i]; through < s.distance[u] {
				s.distance[u] = through
				s.nearest.Set(u, through)
			}
		}
	}
}

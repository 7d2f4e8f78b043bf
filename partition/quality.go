package partition

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/sched"
)

// Function is a kind of quality function. In the formulas m is the total edge
// weight, γ the resolution, and the sum runs over communities; "inside" is the
// weight of the edges within one.
type Function int

// The quality functions.
const (
	// Modularity is Σ inside/m − γ (volume/2m)² (Newman and Girvan), and on a
	// directed graph Σ inside/m − γ out·in/m² (Leicht and Newman).
	Modularity Function = iota
	// Bipartite is Σ inside/m − γ left·right/m², where left and right are the
	// community's volumes on the two sides (Barber). It ignores direction.
	Bipartite
	// CPM is the constant Potts model, Σ (inside − γ size(size−1)/2) / m (Traag,
	// Van Dooren and Nesterov). A directed graph has size(size−1) pairs.
	CPM
)

// Quality is a quality function at a resolution. The zero value is plain modularity.
type Quality struct {
	Function Function
	// Resolution is γ: higher gives smaller communities. 0 means 1.
	Resolution float64
}

// Gamma returns the resolution in force.
func (q Quality) Gamma() float64 {
	if q.Resolution == 0 {
		return 1
	}
	return q.Resolution
}

// Validate reports why q cannot be evaluated on g, or nil.
func (q Quality) Validate(g *csr.Graph) error {
	switch {
	case g == nil:
		return errNilGraph
	case q.Function < Modularity || q.Function > CPM:
		return fmt.Errorf("unknown quality function %d", q.Function)
	case !(q.Resolution >= 0 && q.Resolution <= math.MaxFloat64):
		return fmt.Errorf("resolution %v must be finite and positive", q.Resolution)
	case q.Function == Bipartite && g.Sides() == nil:
		return errors.New("bipartite modularity needs a graph that is declared bipartite")
	}
	return nil
}

// Score returns the quality of p, or NaN if g has no edges. It takes one pass
// over the edges on the given number of threads (0 means all cores), and its
// result does not depend on that number.
func (q Quality) Score(ctx context.Context, g *csr.Graph, p Partition, threads int) (float64, error) {
	if err := cmp.Or(q.Validate(g), p.fits(g)); err != nil {
		return 0, err
	}
	score := math.NaN()
	err := sched.Run(ctx, threads, func(team *sched.Team) error {
		if g.Edges() > 0 {
			s := sumWeights(team, g, p)
			score = s.inside/s.total - q.Gamma()*q.expected(g, p, s)
		}
		return nil
	})
	return score, err
}

var errNilGraph = errors.New("the graph is nil")

func (p Partition) fits(g *csr.Graph) error {
	if g == nil {
		return errNilGraph
	}
	if len(p) != g.Vertices() {
		return fmt.Errorf("the partition has %d vertices and the graph %d", len(p), g.Vertices())
	}
	return nil
}

// weightSums holds sums of weights, in units of the heaviest edge so that none
// overflows.
type weightSums struct {
	unit          float64
	inside, total float64   // over row entries: an undirected edge counts twice
	degree        []float64 // the out-degree if directed
}

// scoreGrain is a number of vertices that makes a task worth claiming.
const scoreGrain = 1 << 10

func sumWeights(team *sched.Team, g *csr.Graph, p Partition) weightSums {
	s := weightSums{unit: heaviestEdge(team, g), degree: make([]float64, len(p))}
	loopEnds := 2.0
	if g.Directed() {
		loopEnds = 1
	}
	s.inside = sched.Sum(team, len(p), scoreGrain, func(_, lo, hi int) (inside float64) {
		for v := lo; v < hi; v++ {
			loop := loopEnds * (g.Loop(v) / s.unit)
			within, all := rowWeights(g, p, v, s.unit)
			inside += loop + within
			s.degree[v] = loop + all
		}
		return inside
	})
	for _, degree := range s.degree {
		s.total += degree
	}
	return s
}

// rowWeights returns the weight from v into its own community, and in all.
func rowWeights(g *csr.Graph, p Partition, v int, unit float64) (within, all float64) {
	neighbours, weights := g.Row(v)
	own := p[v]
	if weights == nil {
		count := 0
		for _, u := range neighbours {
			if p[u] == own {
				count++
			}
		}
		return float64(count), float64(len(neighbours))
	}
	for i, u := range neighbours {
		weight := weights[i] / unit
		all += weight
		if p[u] == own {
			within += weight
		}
	}
	return within, all
}

func heaviestEdge(team *sched.Team, g *csr.Graph) float64 {
	if !g.Weighted() {
		return 1
	}
	return sched.Reduce(team, g.Vertices(), scoreGrain, 0, func(_, lo, hi int) (heaviest float64) {
		for v := lo; v < hi; v++ {
			heaviest = max(heaviest, g.Loop(v))
			_, weights := g.Row(v)
			for _, weight := range weights {
				heaviest = max(heaviest, weight)
			}
		}
		return heaviest
	}, math.Max)
}

// expected returns the term that the resolution multiplies.
func (q Quality) expected(g *csr.Graph, p Partition, s weightSums) (sum float64) {
	if p.Count() > len(p) {
		p = FromLabels(p) // sparse numbers must not size an array
	}
	if q.Function == CPM {
		for _, size := range p.Sizes() {
			sum += float64(size) * float64(size-1)
		}
		return sum / s.total / s.unit
	}
	out, in := q.volumes(g, p, s)
	for community := range out {
		sum += float64(out[community] / s.total * (in[community] / s.total))
	}
	return sum
}

// volumes returns the two factors of each community's expected weight.
func (q Quality) volumes(g *csr.Graph, p Partition, s weightSums) (out, in []float64) {
	outDegree, inDegree := s.degree, s.degree
	if g.Directed() {
		inDegree = inDegrees(g, s.unit)
	}
	out, in = make([]float64, p.Count()), make([]float64, p.Count())
	for v, community := range p {
		switch {
		case q.Function == Modularity:
			out[community] += outDegree[v]
			in[community] += inDegree[v]
		case g.Sides()[v] == 0:
			out[community] += outDegree[v] + inDegree[v]
		default:
			in[community] += outDegree[v] + inDegree[v]
		}
	}
	return out, in
}

func inDegrees(g *csr.Graph, unit float64) []float64 {
	degree := make([]float64, g.Vertices())
	for v := range degree {
		degree[v] += g.Loop(v) / unit
		neighbours, weights := g.Row(v)
		for i, u := range neighbours {
			if weights == nil {
				degree[u]++
			} else {
				degree[u] += weights[i] / unit
			}
		}
	}
	return degree
}

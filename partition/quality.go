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
	inside, expected, err := q.Terms(ctx, g, p, threads)
	if err != nil {
		return 0, err
	}
	return inside - float64(q.Gamma()*expected), nil
}

// Terms is [Quality.Score] for every resolution at once: at γ the quality of p is
// inside − γ·expected. Under modularity these are the share of the weight that lies
// inside communities, and the share that chance would put there.
func (q Quality) Terms(ctx context.Context, g *csr.Graph, p Partition, threads int) (inside, expected float64, err error) {
	if err := cmp.Or(q.Validate(g), p.fits(g)); err != nil {
		return 0, 0, err
	}
	inside, expected = math.NaN(), math.NaN()
	err = sched.Run(ctx, threads, func(team *sched.Team) error {
		if g.Edges() > 0 {
			inside, expected = q.terms(team, g, p)
		}
		return nil
	})
	return inside, expected, err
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

// A task is worth claiming with scoreGrain rows, or with vertexGrain plain numbers.
const scoreGrain, vertexGrain = 1 << 10, 1 << 13

// scoring sums weights, in units of the heaviest edge so that none overflows. Each
// community has one key, or two if its expected weight is the product of two sums.
type scoring struct {
	Quality
	graph     *csr.Graph
	partition Partition
	unit      float64
	factors   int
}

// The keys of a scoring. Both sums are over row entries: an undirected edge counts twice.
const (
	insideKey = iota
	totalKey
	firstCommunityKey
)

func (q Quality) terms(team *sched.Team, g *csr.Graph, p Partition) (inside, expected float64) {
	count := p.countIn(team)
	if count > len(p) {
		p = FromLabels(p) // sparse numbers must not size an array
		count = p.Count()
	}
	s := scoring{Quality: q, graph: g, partition: p, unit: heaviestEdge(team, g), factors: 1}
	if q.Function == Bipartite || q.Function == Modularity && g.Directed() {
		s.factors = 2
	}
	sums := sumOverRows(team, g, firstCommunityKey+s.factors*count, s.visit)
	total := sums[totalKey]
	expected = sched.Sum(team, count, vertexGrain, func(_, lo, hi int) (sum float64) {
		for community := uint32(lo); community < uint32(hi); community++ {
			sum += s.expected(sums[s.key(community, 0)], sums[s.key(community, s.factors-1)], total)
		}
		return sum
	})
	return sums[insideKey] / total, expected
}

func (s *scoring) key(community uint32, factor int) int {
	return firstCommunityKey + s.factors*int(community) + factor
}

// expected returns a community's part of the term that the resolution multiplies.
func (s *scoring) expected(first, second, total float64) float64 {
	switch {
	case s.Function == CPM:
		return first * (first - 1) / total / s.unit
	case s.Function == Bipartite && !s.graph.Directed():
		total /= 2
	}
	return float64(first / total * (second / total))
}

func (s *scoring) visit(part *stretch, sums *adder) {
	p, directed, sides := s.partition, s.graph.Directed(), s.graph.Sides()
	loopEnds := 2.0
	if directed {
		loopEnds = 1
	}
	var inside, total float64
	for v, end := part.vertices(); v < end; v++ {
		var size, loop float64
		if part.holds(v) {
			size, loop = 1, loopEnds*(s.graph.Loop(v)/s.unit)
		}
		part.prefetch(p, v)
		neighbours, weights := part.row(v)
		within, all := rowWeights(p, p[v], neighbours, weights, s.unit)
		inside, total = inside+(loop+within), total+(loop+all)
		switch s.Function {
		case CPM:
			sums.add(s.key(p[v], 0), size)
		case Bipartite:
			sums.add(s.key(p[v], int(sides[v])), loop+all)
		default:
			sums.add(s.key(p[v], 0), loop+all)
		}
		if directed && s.factors == 2 {
			s.addHeads(v, loop, neighbours, weights, sums)
		}
	}
	sums.add(insideKey, inside)
	sums.add(totalKey, total)
}

// addHeads counts the far end of each of v's arcs, which no row holds.
func (s *scoring) addHeads(v int, loop float64, neighbours []uint32, weights []float64, sums *adder) {
	sums.add(s.headKey(uint32(v)), loop)
	for i, u := range neighbours {
		sums.add(s.headKey(u), weightAt(weights, i, s.unit))
	}
}

func (s *scoring) headKey(v uint32) int {
	if s.Function == Bipartite {
		return s.key(s.partition[v], int(s.graph.Sides()[v]))
	}
	return s.key(s.partition[v], 1)
}

func weightAt(weights []float64, i int, unit float64) float64 {
	if weights == nil {
		return 1
	}
	return weights[i] / unit
}

// rowWeights returns the weight from a row into a community, and in all.
func rowWeights(p Partition, own uint32, neighbours []uint32, weights []float64, unit float64) (within, all float64) {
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

// Package scale finds the resolutions at which a graph has communities. [Auto] estimates one, [Scan] lists
// the partitions that are best anywhere in a range, and [ProbablyMerged] tells cheaply whether either is needed.
//
// All rest on the degree-corrected planted partition model, in which edges fall at one rate inside communities and at
// another between them. Its likelihood is highest where modularity is, at a resolution that the rates decide (Newman 2016).
package scale

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// rounding is a difference of modularity that the order of additions explains.
const rounding = 1e-12

// fit is the share of the weight that lies inside a partition's communities, and the share that chance would put there.
type fit struct{ inside, expected float64 }

// modularity returns that of the partition at a resolution.
func (f fit) modularity(resolution float64) float64 { return f.inside - float64(resolution*f.expected) }

// isAssortative is false without edges, for one community, and for communities no denser than chance.
func (f fit) isAssortative() bool {
	return f.expected > 0 && f.inside > f.expected+rounding
}

// model holds what the planted partition model needs to know of a graph.
type model struct {
	graph    *csr.Graph
	function partition.Function
	threads  int
	// observations is the number of equal edges that tell as much as the weighted ones: (Σw)²/Σw², Kish's effective sample size.
	observations float64
}

func newModel(ctx context.Context, g *csr.Graph, options engine.Options) (*model, error) {
	switch {
	case g == nil:
		return nil, errors.New("the graph is nil")
	case options.Quality.Function == partition.CPM:
		return nil, errors.New("scales are estimated for modularity, not for CPM")
	}
	if err := errors.Join(options.Validate(), options.Quality.Validate(g)); err != nil {
		return nil, err
	}
	m := &model{graph: g, function: options.Quality.Function, threads: options.Threads, observations: float64(g.Edges())}
	_, _, weights := g.Rows()
	if len(weights) == 0 {
		return m, nil
	}
	return m, sched.Run(ctx, m.threads, func(team *sched.Team) error {
		m.observations *= evenness(team, weights)
		return nil
	})
}

// evenness returns the square of the mean weight over the mean square: 1 for equal weights, and 1/2 for exponential ones.
func evenness(team *sched.Team, weights []float64) float64 {
	const grain = 1 << 14
	heaviest := sched.Reduce(team, len(weights), grain, 0, func(_, lo, hi int) float64 { return slices.Max(weights[lo:hi]) }, math.Max)
	sums := sched.Reduce(team, len(weights), grain, [2]float64{}, func(_, lo, hi int) (sums [2]float64) {
		for _, weight := range weights[lo:hi] {
			weight /= heaviest // so that no square overflows
			sums = [2]float64{sums[0] + weight, sums[1] + float64(weight*weight)}
		}
		return sums
	}, func(a, b [2]float64) [2]float64 { return [2]float64{a[0] + b[0], a[1] + b[1]} })
	return sums[0] * sums[0] / sums[1] / float64(len(weights))
}

// hasUnevenWeights reports whether the weights' standard deviation is above their mean. Counts of independent edges spread less.
func (m *model) hasUnevenWeights() bool { return 2*m.observations < float64(m.graph.Edges()) }

func (m *model) measure(ctx context.Context, p partition.Partition) (f fit, err error) {
	f.inside, f.expected, err = partition.Quality{Function: m.function}.Terms(ctx, m.graph, p, m.threads)
	return f, err
}

// rates returns how many times likelier than chance an edge is inside a community, and between two.
// At least half an edge counts as between, because a rate of 0 would give a resolution of 0.
func (m *model) rates(f fit) (inside, between float64) {
	return f.inside / f.expected, max(1-f.inside, 0.5/float64(m.graph.Edges())) / (1 - f.expected)
}

// resolution returns the one at which modularity is the likelihood of an assortative fit: the logarithmic mean of its rates.
func (m *model) resolution(f fit) float64 {
	inside, between := m.rates(f)
	if inside == between {
		return inside
	}
	return (inside - between) / math.Log(inside/between)
}

// evidence returns the nats by which p shortens a description of the graph: the likelihood that it gains over a random graph
// with the same degrees, less the cost of stating it. No partition of a random graph is likely to have any.
func (m *model) evidence(p partition.Partition, f fit) float64 {
	if !f.isAssortative() {
		return 0
	}
	inside, between := m.rates(f)
	gain := float64(m.observations * (float64(f.inside*math.Log(inside)) + float64((1-f.inside)*math.Log(between))))
	sizes, joined := p.Sizes(), 0.0
	sizes = slices.DeleteFunc(sizes, func(size int) bool { return size < 2 }) // most such vertices have no edges to describe
	for _, size := range sizes {
		joined += float64(size)
	}
	for _, size := range sizes {
		gain -= float64(float64(size) * math.Log(joined/float64(size)))
	}
	return gain
}

// supports reports whether p has evidence, in the weights or else in the edges alone.
func (m *model) supports(ctx context.Context, p partition.Partition, f fit) (bool, error) {
	supported := m.evidence(p, f) > 0
	if supported || !m.graph.Weighted() {
		return supported, nil
	}
	plain := &model{m.graph.WithoutWeights(), m.function, m.threads, float64(m.graph.Edges())}
	f, err := plain.measure(ctx, p)
	return err == nil && plain.evidence(p, f) > 0, err
}

// rounded keeps three digits of a resolution, so that the user can give it again.
func rounded(resolution float64) float64 {
	resolution, _ = strconv.ParseFloat(strconv.FormatFloat(resolution, 'e', 2, 64), 64)
	return resolution
}

package scale

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/engine/null"
	"github.com/plouvain/plouvain/partition"
)

const (
	// smallEdges is the size up to which a fast search costs about a quarter of a full one. On a large graph they cost nearly the same.
	smallEdges = 20_000
	// The most fast searches of a large graph and of a small one, and the most full ones after them.
	mostPilots, mostSmallPilots, mostRuns = 2, 6, 2
	// The searches end when the estimate is within the ratio closeEnough of the resolution that led to it.
	// If they run out first, it still counts as settled within tolerance.
	closeEnough, tolerance = 1.05, 1.1
	// steepestSlope bounds an extrapolation to 1/(1 − steepestSlope) plain steps.
	steepestSlope = 0.5
	// warmSlack is the modularity that staying near an initial partition may cost.
	warmSlack = 0.003
	// nullSamples is the number of random graphs that a small graph is compared with.
	nullSamples = 10
)

// Estimate is the outcome of [Auto].
type Estimate struct {
	// Run is the search at Resolution, which has three significant digits.
	Run        *engine.Result
	Resolution float64
	// Next is the resolution that Run's communities point to. Settled says that it is within 10% of Resolution.
	Next    float64
	Settled bool
	// Runs counts the searches that led to the estimate, Run included.
	Runs int
	// Structured says that the communities of some search fit the edges better than those of a random graph with the same degrees would.
	// Without that the estimate means little.
	Structured bool
	// UnevenWeights says that the weights spread too widely to be the counts of edges that the model takes them for.
	UnevenWeights bool
}

// Auto partitions g at a resolution that its own communities point to. It searches, estimates the resolution from
// the result, and searches again (Newman 2016), starting from the resolution of options.Quality, which cannot be CPM.
//
// Two fast searches come near the resolution, and one or two with the given options follow. The last is the one that
// [engine.Detect] makes at that resolution, and it is as repeatable. A graph of up to 20,000 edges gets up to six fast ones.
// The estimate ignores options.Initial, but for its fixed vertices. One more search starts there, and is kept if it is about as good.
// Auto refuses [engine.Best]: run that at the resolution found.
func Auto(ctx context.Context, g *csr.Graph, options engine.Options) (*Estimate, error) {
	m, err := newModel(ctx, g, options)
	if err != nil {
		return nil, err
	}
	if options.Effort == engine.Best {
		return nil, errBestEffort
	}
	it := &iteration{model: m, ahead: options.Quality.Gamma()}
	warm := options
	options.Initial = fixedOnly(options)
	pilots := mostPilots
	if m.isSmall() {
		pilots = mostSmallPilots
	}
	if err := it.settle(ctx, pilotOptions(options), pilots); err != nil {
		return nil, err
	}
	if err := it.settle(ctx, options, mostRuns); err != nil {
		return nil, err
	}
	if !slices.Equal(warm.Initial, options.Initial) {
		if err := it.tryWarmStart(ctx, warm); err != nil {
			return nil, err
		}
	}
	it.UnevenWeights = m.hasUnevenWeights()
	if !it.Structured {
		options.Quality.Resolution = it.Resolution
		if it.Structured, err = m.isStructure(ctx, it.Run.Communities, it.fit, options); err != nil {
			return nil, err
		}
	}
	return &it.Estimate, nil
}

var errBestEffort = errors.New("the best effort is too slow for several searches: run it at the resolution found")

func (m *model) isSmall() bool { return m.graph.Edges() <= smallEdges }

// pilotOptions returns the cheapest search under the same constraints.
func pilotOptions(options engine.Options) engine.Options {
	options.Method, options.Effort, options.Iterations, options.Threshold = engine.Louvain, engine.Fast, 0, 0
	return options
}

// fixedOnly returns a start in which only fixed vertices are together, or nil if there are none.
// A search keeps most of a good start, so other communities would hold the estimate at their own scale.
func fixedOnly(options engine.Options) partition.Partition {
	if options.Fixed == nil {
		return nil
	}
	labels := make([]int, len(options.Fixed))
	for v, isFixed := range options.Fixed {
		labels[v] = -1 - v
		if isFixed {
			labels[v] = int(options.Initial[v])
		}
	}
	return partition.FromLabels(labels)
}

// iteration is the search for a fixed point.
type iteration struct {
	*model
	Estimate
	fit   fit     // of Run
	ahead float64 // the resolution of the next search
}

// settle searches until the estimate agrees with the resolution, but at most so many times.
func (it *iteration) settle(ctx context.Context, options engine.Options, runs int) (err error) {
	for range runs {
		before := it.Estimate
		it.Resolution, it.Next, options.Quality.Resolution = it.ahead, it.ahead, it.ahead
		if it.Run, err = engine.Detect(ctx, it.graph, options); err != nil {
			return err
		}
		if it.fit, err = it.measure(ctx, it.Run.Communities); err != nil {
			return err
		}
		if it.fit.isAssortative() {
			it.Next = rounded(it.resolution(it.fit))
		}
		it.Structured = it.Structured || it.evidence(it.Run.Communities, it.fit) > 0
		it.Runs, it.Settled, it.ahead = it.Runs+1, isNear(it.Next, it.Resolution, tolerance), it.Next
		if isNear(it.Next, it.Resolution, closeEnough) {
			return nil
		}
		if before.Runs > 1 && !it.isSmall() { // the first step says little of the slope, as it spans so much
			it.ahead = rounded(extrapolate(before, it.Estimate))
		}
	}
	return nil
}

// tryWarmStart searches from options.Initial at the resolution found, and keeps the result unless it is clearly worse.
func (it *iteration) tryWarmStart(ctx context.Context, options engine.Options) error {
	options.Quality.Resolution = it.Resolution
	run, err := engine.Detect(ctx, it.graph, options)
	if err != nil {
		return err
	}
	f, err := it.measure(ctx, run.Communities)
	if err != nil {
		return err
	}
	it.Runs++
	if f.modularity(it.Resolution) >= it.fit.modularity(it.Resolution)-warmSlack {
		it.Run, it.fit = run, f
	}
	return nil
}

func isNear(a, b, ratio float64) bool { return max(a, b) <= ratio*min(a, b) }

// extrapolate returns where the estimate would meet the resolution if it went on as between two searches, on logarithmic axes.
func extrapolate(before, last Estimate) float64 {
	if before.Resolution == last.Resolution {
		return last.Next
	}
	slope := math.Log(last.Next/before.Next) / math.Log(last.Resolution/before.Resolution)
	return last.Resolution * math.Pow(last.Next/last.Resolution, 1/(1-min(slope, steepestSlope)))
}

// isStructure reports whether p fits the graph better than chance allows. A small graph seldom has enough
// edges to pay for stating a partition, so it is also compared with rewired copies of itself.
func (m *model) isStructure(ctx context.Context, p partition.Partition, f fit, options engine.Options) (bool, error) {
	supported, err := m.supports(ctx, p, f)
	if err != nil || supported || !m.isSmall() || !f.isAssortative() {
		return supported, err
	}
	options.Initial, options.Fixed = nil, nil
	test, err := null.Test(ctx, m.graph, p, nullSamples, pilotOptions(options))
	return test.Significant, err
}

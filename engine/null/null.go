// Package null tests whether communities are stronger than chance. Sparse random
// graphs reach a high modularity too (Guimerà, Sales-Pardo and Amaral 2004), so a
// score means something only beside those of random graphs with the same degrees.
// [Test] makes that comparison, and [Stability] asks whether each community returns.
package null

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/internal/repeat"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// MinSamples is the fewest random graphs that have a spread.
const MinSamples = 2

const (
	// level is the chance of calling a random graph significant that we accept.
	level = 0.01
	// leastExcess is the share of the random graphs' mean by which a score must
	// pass it. The spread vanishes as graphs grow, until any trifle would count;
	// and good heuristics differ by a few per cent on one and the same graph.
	leastExcess = 0.05
	// edgesInFlight bounds the memory of the random graphs that exist at one time
	// to some gigabytes. Larger graphs take turns and share the workers instead.
	edgesInFlight = 1 << 26
)

// Result is the outcome of a [Test].
type Result struct {
	// Observed is the quality of the partition under test.
	Observed float64
	// Control is the quality that the detection reached on the real graph.
	Control float64
	// Samples holds the quality that the detection reached on each random graph.
	Samples []float64
	// Mean and Deviation are the samples' mean and standard deviation.
	Mean, Deviation float64
	// Z is (Observed − Mean) / Deviation, or NaN if the samples are all equal.
	Z float64
	// Significant says that Observed and Control both pass Mean by at least 5%, and
	// at the 1% level of Student's one-sided test for a new observation. Control
	// keeps a longer search than the random graphs got from passing for structure.
	// It rules out only the degrees as the cause: any graph of points in space passes.
	Significant bool
}

// Test rewires g the given number of times, runs the detection that options
// describe on each random graph, and compares p's quality with theirs.
//
// Every vertex keeps its number of edges (of arcs in and out, if g is directed),
// its self-loop and its side; the weights are shuffled with the edges. The result
// is repeatable for options.Seed whenever the detection is.
func Test(ctx context.Context, g *csr.Graph, p partition.Partition, samples int, options engine.Options) (Result, error) {
	switch {
	case samples < MinSamples:
		return Result{}, fmt.Errorf("the null test needs at least %d random graphs, not %d", MinSamples, samples)
	case g.Edges() == 0:
		return Result{}, errors.New("the null test needs a graph with edges")
	case options.Initial != nil:
		return Result{}, errors.New("the null test cannot start from a partition, which only the real graph has")
	}
	options.Progress = nil // runs overlap
	var r Result
	var err error
	if r.Observed, err = options.Quality.Score(ctx, g, p, options.Threads); err != nil {
		return Result{}, err
	}
	if r.Control, err = detectedQuality(ctx, g, options); err != nil {
		return Result{}, err
	}
	if r.Samples, err = sample(ctx, g, samples, options); err != nil {
		return Result{}, err
	}
	r.judge()
	return r, nil
}

func sample(ctx context.Context, g *csr.Graph, samples int, options engine.Options) ([]float64, error) {
	workers := sched.Workers(options.Threads)
	run := func(ctx context.Context, index, threads int) (float64, error) {
		one := options
		one.Threads = threads
		return rewiredQuality(ctx, g, uint64(index), one)
	}
	var scores []float64
	for score, err := range repeat.SideBySide(ctx, workers, edgesInFlight/g.Edges(), samples, run) {
		if err != nil {
			return nil, err
		}
		scores = append(scores, score)
	}
	return scores, nil
}

func rewiredQuality(ctx context.Context, g *csr.Graph, index uint64, options engine.Options) (float64, error) {
	rewired, err := rewire(ctx, g, random.Derive(options.Seed, 2*index), options.Threads)
	if err != nil {
		return 0, err
	}
	options.Seed = random.Derive(options.Seed, 2*index+1)
	return detectedQuality(ctx, rewired, options)
}

func detectedQuality(ctx context.Context, g *csr.Graph, options engine.Options) (float64, error) {
	result, err := engine.Detect(ctx, g, options)
	if err != nil {
		return 0, err
	}
	return options.Quality.Score(ctx, g, result.Communities, options.Threads)
}

// roundingSpread is a deviation that only the order of additions explains.
const roundingSpread = 1e-12

func (r *Result) judge() {
	r.Mean, r.Deviation = stat.MeanStdDev(r.Samples, nil)
	r.Z = (r.Observed - r.Mean) / r.Deviation
	if !(r.Deviation > roundingSpread*math.Abs(r.Mean)) {
		r.Deviation, r.Z = 0, math.NaN()
	}
	r.Significant = r.standsOut(r.Observed) && r.standsOut(r.Control)
}

func (r Result) standsOut(score float64) bool {
	n := float64(len(r.Samples))
	critical := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(1 - level)
	return r.wellAbove(score) && r.Deviation > 0 && score-r.Mean > critical*r.Deviation*math.Sqrt(1+1/n)
}

func (r Result) wellAbove(score float64) bool {
	return score-r.Mean > float64(leastExcess*math.Abs(r.Mean))+roundingSpread
}

// String gives the verdict in plain words, with what it does not show.
func (r Result) String() string {
	figures := fmt.Sprintf("the %.4f of %d random graphs with the same degrees", r.Mean, len(r.Samples))
	if !math.IsNaN(r.Z) {
		figures += fmt.Sprintf(" (z = %.1f)", r.Z)
	}
	verdict := "The communities are not significant: their score of %.4f is "
	switch {
	case r.Significant:
		verdict = "The score of %.4f is well above %s, so degrees alone do not explain it. " +
			"That does not show distinct groups: a lattice, or the neighbour graph of one cloud of points, passes too."
	case !r.wellAbove(r.Observed) && r.standsOut(r.Control):
		verdict += "not clearly above %s, although a fresh detection's is."
	case !r.wellAbove(r.Observed):
		verdict += "not clearly above %s."
	case r.standsOut(r.Observed):
		verdict += "above %s, but the detection that those got does not do clearly better on this graph."
	default:
		verdict += "above %s, but chance cannot be ruled out with this number of them."
	}
	return fmt.Sprintf(verdict, r.Observed, figures)
}

// Package walktrap is the method of Pons and Latapy (2005). Two communities are
// close when short random walks from them end in the same places, and adjacent
// communities merge by Ward's rule.
//
// With P the transition matrix, t the number of steps, d the degrees and n the
// number of vertices,
//
//	r²(A, B) = Σₖ (Pᵗ(A, k) − Pᵗ(B, k))² / d(k)
//	Δσ(A, B) = |A||B| / (|A|+|B|) · r²(A, B) / n
//
// where a walk from a community starts at a uniformly random member. As in the
// authors' program, each vertex gets a self-loop of the mean weight of its edges,
// so that walks do not oscillate.
package walktrap

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/internal/dendro"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// Options configures [Cluster].
type Options struct {
	// Steps is the length of the walks; 0 means 4.
	Steps int
	// MaxMemory is the number of bytes of walk vectors to keep; 0 means 2 GiB. The
	// others are recomputed when needed, which changes only their rounding. Vectors
	// that await the garbage collector take about a quarter more.
	MaxMemory int64
	// Threads is the number of workers, 0 for all cores. It does not change the result.
	Threads int
}

const (
	defaultSteps  = 4
	defaultMemory = 2 << 30
	// lightest keeps the square of a vector's entry within a float32.
	lightest = 1e-30
)

func (o Options) steps() int    { return cmp.Or(o.Steps, defaultSteps) }
func (o Options) memory() int64 { return cmp.Or(o.MaxMemory, defaultMemory) }

// Cluster merges until each component of the undirected graph g is one community.
// The height of a merge is σ after it: the mean squared distance from a vertex to
// its community, with weights in units of the heaviest. It takes time O(tmn) at
// worst, and memory O(m) plus O(n) for each worker beyond MaxMemory.
func Cluster(ctx context.Context, g *csr.Graph, options Options) (d *partition.Dendrogram, err error) {
	switch {
	case options.Steps < 0:
		return nil, fmt.Errorf("walks cannot have %d steps", options.Steps)
	case options.MaxMemory < 0:
		return nil, fmt.Errorf("the memory limit of %d bytes is negative", options.MaxMemory)
	}
	err = sched.Run(ctx, options.Threads, func(team *sched.Team) error {
		scaled, err := dendro.Scale(team, g, "walktrap", lightest)
		if err != nil {
			return err
		}
		w := newWard(team, newChain(team, scaled, options.steps()), options.memory())
		w.measureEdges()
		d = w.agglomerate()
		return nil
	})
	return d, err
}

// Estimate projects the running time of [Cluster], to an order of magnitude, from
// how far the walks from a few vertices reach.
func Estimate(g *csr.Graph, options Options) time.Duration {
	const (
		repeats             = 8 // of a walk, mostly serial, when the vectors exceed the memory
		growth              = 8 // of a vector, from a vertex to a typical community
		nanosecondsPerEntry = 2 // for each edge, over all the distances that it causes
	)
	n := float64(g.Vertices())
	reached, crossed := dendro.Reach(g, options.steps())
	walking := n * crossed / float64(sched.Workers(options.Threads))
	if 4*reached*n > float64(options.memory()) {
		walking = repeats * n * crossed
	}
	return dendro.Nanoseconds(walking + float64(nanosecondsPerEntry*min(n, growth*reached)*float64(g.Edges())))
}

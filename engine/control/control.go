// Package control steers Louvain and Leiden: to a given number of communities, to
// a least size, around vertices whose communities are known, and down to nested
// groups of a bounded size. It works on the results of [engine.Detect], so it
// takes the engine's options and is as repeatable as they are.
package control

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/partition"
)

// Options configures [Detect]. With only Engine set, it does what [engine.Detect] does.
type Options struct {
	// Engine configures each run. Its MaxSize and Fixed bind the merges too.
	Engine engine.Options
	// Communities, if positive, is the exact number of communities wanted. The
	// search for a resolution starts from that of Engine.Quality.
	Communities int
	// MinSize, if positive, has each community of fewer vertices join the
	// neighbour that costs the least quality, smallest first.
	MinSize int
}

// Validate reports an option that is out of range, or that the others cannot honour.
func (o Options) Validate() error {
	switch {
	case o.Communities < 0:
		return fmt.Errorf("the number of communities, %d, must be positive", o.Communities)
	case o.MinSize < 0:
		return fmt.Errorf("the least size, %d, must be positive", o.MinSize)
	case o.Engine.MaxSize > 0 && o.MinSize > o.Engine.MaxSize:
		return fmt.Errorf("the least size, %d, is above the size limit, %d", o.MinSize, o.Engine.MaxSize)
	}
	return o.Engine.Validate()
}

// Result is the outcome of [Detect].
type Result struct {
	// Communities is the partition found, in canonical form.
	Communities partition.Partition
	// Run is the engine's result, whose communities were merged into those above.
	Run *engine.Result
	// Resolution is that of Run.
	Resolution float64
	// SmallComponents counts the communities below MinSize that have no neighbour.
	// Blocked counts those that MaxSize or Fixed keeps from joining one.
	SmallComponents, Blocked int
}

// Hierarchy returns the levels of Run and, if any communities were merged,
// Communities as one more level.
func (r *Result) Hierarchy(ctx context.Context) (partition.Hierarchy, error) {
	hierarchy, err := r.Run.Hierarchy(ctx)
	if err == nil && r.Communities.Count() < r.Run.Communities.Count() {
		hierarchy = append(hierarchy, slices.Clone(r.Communities))
	}
	return hierarchy, err
}

// Detect partitions g under the controls in options. Only neighbours merge, so
// communities are connected wherever the engine's are, and there cannot be fewer
// of them than g has components.
//
// MinSize adds about one pass over the edges to a run of the engine. Communities
// takes several runs, usually under ten. Under [engine.Best] a cancelled search
// returns its best result so far, if there is one, with ctx's error.
func Detect(ctx context.Context, g *csr.Graph, options Options) (*Result, error) {
	if g == nil {
		return nil, errors.New("the graph is nil")
	}
	if err := options.Validate(); err != nil {
		return nil, err
	}
	if options.Communities > 0 {
		return detectExactly(ctx, g, options)
	}
	run, stopped := engine.Detect(ctx, g, options.Engine)
	if run == nil {
		return nil, stopped
	}
	if options.MinSize <= 1 {
		return &Result{Communities: run.Communities, Run: run, Resolution: options.Engine.Quality.Gamma()}, stopped
	}
	if stopped != nil {
		ctx = context.WithoutCancel(ctx)
	}
	m, err := newMerger(ctx, g, run, options)
	if err != nil {
		return nil, err
	}
	return m.result(), stopped
}

// withoutBest returns options for the many runs that cannot each have the best
// effort's time.
func withoutBest(options engine.Options) engine.Options {
	if options.Effort == engine.Best {
		options.Method, options.Effort, options.TimeLimit, options.Rounds = engine.Leiden, engine.Default, 0, 0
	}
	return options
}

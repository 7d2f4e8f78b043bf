// Package engine finds communities with the Louvain method (Blondel, Guillaume,
// Lambiotte and Lefebvre 2008) and the Leiden method (Traag, Waltman and van Eck
// 2019), in parallel. Start with [Detect]. Other methods are in sub-packages.
package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/ablation"
	"github.com/plouvain/plouvain/internal/multilayer"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/internal/usage"
	"github.com/plouvain/plouvain/layers"
	"github.com/plouvain/plouvain/sched"
)

// Detect partitions g into communities of high quality. Unless the schedule is
// [Sequential], each community is connected (weakly, in a directed graph; and
// through its [Options.Fixed] vertices, if it has any).
//
// It takes time about linear in the edges, and memory for a few arrays of
// vertices and the contracted graphs. It returns ctx's error soon after ctx is
// done; under [Best] the best partition so far, if there is one, comes with it.
func Detect(ctx context.Context, g *csr.Graph, options Options) (*Result, error) {
	return detect(ctx, g, nil, nil, options)
}

// detect searches a plain graph if the network and its model are nil.
func detect(ctx context.Context, g *csr.Graph, network *layers.Network, model *multilayer.Model, options Options) (*Result, error) {
	start := time.Now()
	if err := options.validateFor(g); err != nil {
		return nil, err
	}
	undirected, err := g.Undirected(ctx, options.threads())
	if err != nil {
		return nil, err
	}

	var result *Result
	work := &level.Workspace{Seeds: random.New(options.Seed)}
	defer work.Free()
	err = sched.Run(ctx, options.workersFor(undirected), func(team *sched.Team) error {
		work.Start(team)
		var preparing usage.Counts
		prepared := team.Loops().Watch(team.Workers(), &preparing)
		s := newSolver(work, level.NewProblem(team, &work.Memory, g, undirected, options.spec(model)), options, ablation.Of(ctx))
		initial, isolated := s.initialLabels(), s.problem.Graph.Isolated
		expand := func(_ *sched.Team, found level.Solution) level.Solution { return found }
		if slices.Contains(options.Fixed, true) {
			s, initial, expand = s.aroundFixed(initial)
		}
		prepared()
		s.Times.Prepare, s.Usage[usage.Prepare] = time.Since(start), preparing
		defer usage.Report(ctx, &s.Usage)
		resultOf := func(team *sched.Team, found level.Solution) *Result {
			found = expand(team, found)
			r := &Result{Communities: found.Labels, Phases: Phases(s.Times), graph: g, network: network, options: options}
			r.setLevels(found, isolated)
			return r
		}
		if options.Effort == Best {
			return s.evolve(ctx, initial, func(team *sched.Team, found level.Solution) { result = resultOf(team, found) })
		}
		r := resultOf(team, s.solve(initial, &work.Clusters))
		r.takeOver(work)
		result = r
		return nil
	})
	return result, err
}

var errNilGraph = errors.New("the graph is nil")

func (o Options) validateFor(g *csr.Graph) error {
	if g == nil {
		return errNilGraph
	}
	if o.Initial != nil && len(o.Initial) != g.Vertices() {
		return fmt.Errorf("the initial partition has %d vertices and the graph %d", len(o.Initial), g.Vertices())
	}
	return errors.Join(o.Validate(), o.Quality.Validate(g))
}

func (o Options) threads() int {
	if o.Schedule == Sequential {
		return 1
	}
	return o.Threads
}

// workersFor spares a small graph the start of workers that it would not use.
func (o Options) workersFor(g *csr.Graph) int {
	if o.Effort != Best && (policy.Size{Vertices: g.Vertices(), Arcs: 2 * g.Edges()}).IsSmall() {
		return 1
	}
	return o.threads()
}

func (o Options) spec(model *multilayer.Model) level.Spec {
	return level.Spec{Layers: model, Quality: o.Quality, MaxSize: o.MaxSize, HasFixed: o.Fixed != nil}
}

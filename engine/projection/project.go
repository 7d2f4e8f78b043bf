// Package projection compares the vertices of one side of a bipartite graph by
// their neighbours on the other. It builds the one-mode graph, and recommends
// items from it.
//
// The vertices that are compared are called owners, and their neighbours items.
// If the graph has declared sides, [Rows] is side 0 and [Columns] side 1, and edges
// within a side are ignored. Otherwise the graph is read as its adjacency matrix:
// the rows are the sources of arcs and the columns their targets. So a directed
// graph of nearest neighbours projects to the graph of shared neighbours.
//
// Every result is the same at any number of threads.
package projection

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/sched"
)

// Side is one of the two sets of vertices.
type Side int

// The sides.
const (
	Rows Side = iota
	Columns
)

// Similarity is how two owners are compared.
type Similarity int

// The similarities. Only Cosine uses the graph's weights.
const (
	Count   Similarity = iota // the number of items that both hold
	Cosine                    // the cosine between their vectors of weights
	Jaccard                   // the items that both hold, over those that either does
)

// DefaultMaxEdges is the default of [Options.MaxEdges]. So many take about 2 GiB to build.
const DefaultMaxEdges = 50_000_000

// ErrTooLarge is wrapped by the error of a projection that exceeds [Options.MaxEdges].
var ErrTooLarge = errors.New("the projection is too large")

var errNoGraph = errors.New("no graph was given")

// Options configures [Project]. The zero value counts the items that rows share, on all cores.
type Options struct {
	Side       Side
	Similarity Similarity
	// Top, unless 0, keeps an edge only if it is among the Top heaviest of one of
	// its ends. Ties go to the lower vertex.
	Top int
	// MinSimilarity leaves out lighter edges.
	MinSimilarity float64
	// IncludeSelf puts each vertex on its own list of neighbours, as heavy as the
	// heaviest there. It needs a graph without declared sides.
	IncludeSelf bool
	// MaxEdges refuses a larger result; 0 means DefaultMaxEdges. With Top, an edge
	// that both ends keep counts twice.
	MaxEdges int64
	// Threads is the number of workers; 0 means all cores.
	Threads int
	// Progress, if not nil, is told how many owners are done. Any worker may call it.
	Progress func(done, total int)
}

func (o Options) validate(g *csr.Graph) error {
	switch {
	case g == nil:
		return errNoGraph
	case o.Side != Rows && o.Side != Columns:
		return fmt.Errorf("unknown side %d", o.Side)
	case o.Similarity < Count || o.Similarity > Jaccard:
		return fmt.Errorf("unknown similarity %d", o.Similarity)
	case o.Top < 0 || o.MaxEdges < 0 || !(o.MinSimilarity >= 0):
		return fmt.Errorf("none of Top (%d), MaxEdges (%d) and MinSimilarity (%v) may be below 0", o.Top, o.MaxEdges, o.MinSimilarity)
	case o.IncludeSelf && g.Sides() != nil:
		return errors.New("a vertex cannot be its own neighbour in a graph with two sides")
	}
	return nil
}

// Forecast is what the degrees alone tell about a projection.
type Forecast struct {
	// Pairs sums, over the items, the pairs of owners that hold them. The time of
	// [Project] and [Recommend] is in proportion to it.
	Pairs float64
	// MostEdges is an upper bound on the edges of the result.
	MostEdges float64
	// Popular is the name of the item with the most owners, and PopularOwners their number.
	Popular       string
	PopularOwners int
}

// Estimate forecasts [Project] in time linear in the edges.
func Estimate(ctx context.Context, g *csr.Graph, options Options) (Forecast, error) {
	if err := options.validate(g); err != nil {
		return Forecast{}, err
	}
	m, err := newMatrix(ctx, g.WithoutWeights(), options.Side, options.IncludeSelf, options.Threads)
	if err != nil {
		return Forecast{}, err
	}
	return m.forecast(options.Top), nil
}

func (m *matrix) forecast(top int) (f Forecast) {
	pairs := func(n int) float64 { return float64(n) * float64(n-1) / 2 }
	popular := 0
	for item := m.owners; item < m.Vertices(); item++ {
		owners, _ := m.Row(item)
		if f.Pairs += float64(pairs(len(owners))); len(owners) > f.PopularOwners {
			popular, f.PopularOwners = item, len(owners)
		}
	}
	if f.PopularOwners > 0 {
		f.Popular = m.names(popular, popular+1)[0]
	}
	if f.MostEdges = min(f.Pairs, pairs(m.owners)); top > 0 {
		f.MostEdges = min(2*f.MostEdges, float64(top)*float64(m.owners))
	}
	return f
}

// Project returns the undirected graph that joins two owners if they share an
// item, weighted by their similarity. The owners keep their order and their names,
// less the prefix "row:" or "col:" that a reader gave them.
//
// Its memory is linear in the input and the output, plus up to 24 bytes an owner for
// each thread. A result that might exceed MaxEdges is counted before it is stored.
func Project(ctx context.Context, g *csr.Graph, options Options) (*csr.Graph, error) {
	if err := options.validate(g); err != nil {
		return nil, err
	}
	m, err := newMatrix(ctx, g, options.Side, options.IncludeSelf, options.Threads)
	if err != nil {
		return nil, err
	}
	p := projector{newComparison(m, options.Similarity), options}
	var batches []csr.Batch
	err = sched.Run(ctx, options.Threads, func(team *sched.Team) error {
		if limit := cmp.Or(options.MaxEdges, DefaultMaxEdges); m.forecast(options.Top).MostEdges > float64(limit) && p.exceeds(team, limit) {
			return fmt.Errorf("%w: it has more than %d edges", ErrTooLarge, limit)
		}
		batches = p.edges(team)
		return nil
	})
	if err != nil {
		return nil, err
	}
	projected, _, err := csr.Build(ctx, batches, csr.Options{
		Vertices: m.owners, Names: csr.TextNames(m.names(0, m.owners)), Duplicates: csr.DuplicatesCollapse, Threads: options.Threads,
	})
	return projected, err
}

type projector struct {
	comparison
	options Options
}

// kept returns the edges that an owner contributes: its Top, or else those to lower owners.
func (p projector) kept(owner uint32, scratch *accumulator) []scored {
	tooLight := func(s scored) bool { return s.score < p.options.MinSimilarity }
	if p.options.Top == 0 {
		return slices.DeleteFunc(p.similar(owner, owner, scratch), tooLight)
	}
	return slices.DeleteFunc(best(p.similar(owner, uint32(p.owners), scratch), p.options.Top), tooLight)
}

// exceeds counts the edges, but only as far as limit.
func (p projector) exceeds(team *sched.Team, limit int64) bool {
	var edges atomic.Int64
	eachRange(team, p.owners, p.owners, p.options.Progress, func(scratch *accumulator, lo, hi int) {
		for owner := lo; owner < hi && edges.Load() <= limit; owner++ {
			edges.Add(int64(len(p.kept(uint32(owner), scratch))))
		}
	})
	return edges.Load() > limit
}

func (p projector) edges(team *sched.Team) []csr.Batch {
	batches := make([]csr.Batch, (p.owners+ownersPerTask-1)/ownersPerTask)
	eachRange(team, p.owners, p.owners, p.options.Progress, func(scratch *accumulator, lo, hi int) {
		var batch csr.Batch
		for owner := uint32(lo); owner < uint32(hi); owner++ {
			kept := p.kept(owner, scratch)
			batch.Edges, batch.Weights = slices.Grow(batch.Edges, len(kept)), slices.Grow(batch.Weights, len(kept))
			for _, s := range kept {
				batch.Edges, batch.Weights = append(batch.Edges, csr.Edge{From: owner, To: s.vertex}), append(batch.Weights, s.score)
			}
		}
		batches[lo/ownersPerTask] = batch
	})
	return batches
}

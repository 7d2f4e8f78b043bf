// Package spectral is recursive normalised-cut bisection (Shi and Malik 2000).
//
// A community is taken as a graph of its own. Its vertices are ordered by its
// Fiedler vector, the solution of (D − A)x = λDx with the second smallest λ, and
// the order is cut where cut/volume(left) + cut/volume(right) is lowest. A
// community that is not connected loses its largest component instead. Of the
// communities, the one whose bisection raises modularity most is divided next.
package spectral

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/internal/dendro"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// Options configures [Cluster].
type Options struct {
	// Communities is the number at which to stop; 0 divides while modularity rises.
	Communities int
	// Resolution is modularity's γ; 0 means 1.
	Resolution float64
	// Threads is the number of workers, 0 for all cores. It does not change the result.
	Threads int
}

const (
	// lightest keeps the product of two volumes from underflowing.
	lightest = 1e-150
	// roundingError is a rise in modularity too small to count.
	roundingError = 1e-14
	// largePart is a number of vertices at which a part is worth the whole team.
	largePart = 4 * verticesPerTask
)

// Cluster divides the components of the undirected graph g, and returns the splits
// as merges at heights 1, 2, ..., last split first. Below them, at height 0, are
// the Uncut merges that assemble the final communities. If Communities is out of
// reach, so is that cut of the dendrogram, and its Cut method says why.
//
// A bisection takes O(m) for each Lanczos step, and memory O(m).
func Cluster(ctx context.Context, g *csr.Graph, options Options) (d *partition.Dendrogram, err error) {
	quality := partition.Quality{Resolution: options.Resolution}
	if err := quality.Validate(g); err != nil {
		return nil, err
	}
	if options.Communities < 0 {
		return nil, fmt.Errorf("cannot divide a graph into %d communities", options.Communities)
	}
	err = sched.Run(ctx, options.Threads, func(team *sched.Team) error {
		scaled, err := dendro.Scale(team, g, "spectral", lightest)
		if err != nil {
			return err
		}
		div := division{team: team, graph: scaled, gamma: quality.Gamma(), positions: make([][]uint32, team.Workers())}
		div.degrees, div.total = scaled.Degrees()
		d = div.run(options.Communities)
		return nil
	})
	return d, err
}

// Estimate projects the running time of [Cluster], to an order of magnitude. It
// supposes that Lanczos steps grow as √n, as they do on a mesh.
func Estimate(g *csr.Graph, options Options) time.Duration {
	const nanosecondsPerEdge = 200 // times √n, over all the bisections that an edge is in
	steps := math.Sqrt(float64(g.Vertices()))
	return dendro.Nanoseconds(nanosecondsPerEdge * steps * float64(g.Edges()) / float64(sched.Workers(options.Threads)))
}

// part is a community and, once it has been examined, its best bisection.
type part struct {
	members []uint32 // in increasing order; only the first is kept once it is divided
	halves  []*part
	gain    float64 // in modularity
}

type division struct {
	team         *sched.Team
	graph        *dendro.Graph
	degrees      []float64
	gamma, total float64
	positions    [][]uint32 // each worker's scratch for subgraphs
}

// run divides parts, best first, until there are so many or, for 0, while it pays.
func (d *division) run(communities int) *partition.Dendrogram {
	n := d.graph.Vertices()
	var fresh []*part
	for _, members := range dendro.Components(d.team, d.graph.Offsets, d.graph.Targets) {
		fresh = append(fresh, &part{members: members})
	}
	if communities == 0 {
		d.examineWhileRising(fresh)
	}
	parts, queue := make([]*part, n), dendro.NewQueue(n) // each under its first member
	var splits []dendro.Split
	for count := len(fresh); ; count++ {
		done := communities > 0 && count >= communities
		if communities > 0 && !done {
			d.examine(fresh)
		}
		for _, p := range fresh {
			if parts[p.members[0]] = p; p.halves != nil {
				queue.Set(p.members[0], -p.gain)
			}
		}
		if done || queue.Len() == 0 {
			return assemble(parts, splits)
		}
		fresh = parts[queue.First()].halves
		queue.Remove(queue.First())
		splits = append(splits, dendro.Split{fresh[0].members[0], fresh[1].members[0]})
	}
}

// examineWhileRising finds all the splits that pay, a generation at a time: they
// do not depend on each other, so the small parts of one can run side by side.
func (d *division) examineWhileRising(generation []*part) {
	for len(generation) > 0 {
		d.examine(generation)
		var next []*part
		for _, p := range generation {
			if p.gain > roundingError {
				next, p.members = append(next, p.halves...), []uint32{p.members[0]}
			} else {
				p.halves = nil
			}
		}
		generation = next
	}
}

func (d *division) examine(parts []*part) {
	var small []*part
	for _, p := range parts {
		if len(p.members) >= largePart {
			d.bisect(d.team, 0, p)
		} else if len(p.members) > 1 {
			small = append(small, p)
		}
	}
	d.team.Each(len(small), func(worker, i int) { d.bisect(d.team.Solo(), worker, small[i]) })
}

// assemble builds each final part as a balanced tree, and the splits above them.
func assemble(parts []*part, splits []dendro.Split) *partition.Dendrogram {
	forest := dendro.NewForest(len(parts))
	for _, p := range parts {
		for stride := 1; p != nil && stride < len(p.members); stride *= 2 {
			for i := stride; i < len(p.members); i += 2 * stride {
				forest.Join(p.members[i-stride], p.members[i], 0)
			}
		}
	}
	forest.Uncut = len(forest.Merges)
	forest.Undo(splits)
	return forest.Finish()
}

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

// Cluster divides the components of the undirected graph g, and returns the splits
// as merges at heights 1, 2, ..., last split first. Below them, at height 0, are
// the Uncut merges that assemble the final communities. If Communities is out of
// reach, so is that cut of the dendrogram, and its Cut method says why.
//
// A bisection takes O(m) for each Lanczos step, and memory O(m).
func Cluster(ctx context.Context, g *csr.Graph, options Options) (*partition.Dendrogram, error) {
	return dendro.Divide(ctx, g, "spectral", bisect, dendro.DivideOptions(options))
}

func bisect(team *sched.Team, g *dendro.Graph, degrees []float64) []uint32 {
	side, _ := g.Sweep(team, degrees, fiedlerVector(team, g, degrees))
	return side
}

// Estimate projects the running time of [Cluster], to an order of magnitude. It
// supposes that Lanczos steps grow as √n, as they do on a mesh.
func Estimate(g *csr.Graph, options Options) time.Duration {
	const nanosecondsPerEdge = 200 // times √n, over all the bisections that an edge is in
	steps := math.Sqrt(float64(g.Vertices()))
	return dendro.Nanoseconds(nanosecondsPerEdge * steps * float64(g.Edges()) / float64(sched.Workers(options.Threads)))
}

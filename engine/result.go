package engine

// A search keeps its solutions in mapped memory, because on the heap one thread would clear
// them, page by page. The result moves its communities to the heap, where the caller may
// keep them, and takes over the clusters.

import (
	"slices"
	"time"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/layers"
	"github.com/plouvain/plouvain/partition"
)

// Result is the outcome of [Detect]. [partition.Quality.Score] gives its modularity.
type Result struct {
	// Communities is the partition found, in canonical form.
	Communities partition.Partition
	// Levels describes the levels that led to it, finest first. There is at least one.
	// A level that hardly differs from the next is counted with it, unless the schedule is [Sequential].
	Levels []Level
	Phases Phases

	graph    *csr.Graph
	network  *layers.Network // nil for a plain graph
	options  Options
	records  []level.Record // of every level of the search
	clusters *arena.Lease   // keeps their clusters mapped; nil if those are on the heap
}

// Level describes the work on one level, in coarsening and uncoarsening.
type Level struct {
	Vertices int // of the graph whose vertices were moved
	Sweeps   int
	Duration time.Duration
}

// Phases divides the time of a run. Where several searches ran at once, it holds
// their mean.
type Phases struct {
	Prepare  time.Duration // degrees and the start
	Move     time.Duration // local moving while coarsening
	Refine   time.Duration // Leiden's refinement, and taking communities out to divide them
	Contract time.Duration // building the meta-graphs
	Descend  time.Duration // projecting and moving while uncoarsening
	Finish   time.Duration // splitting disconnected communities, and numbering
}

// leastLeased is the number of vertices from which the clusters fill half of a huge page.
const leastLeased = 1 << 17

// takeOver makes r independent of the search whose solution it holds.
func (r *Result) takeOver(work *level.Workspace) {
	work.FreeScratch() // first, which lowers the peak
	labels := arena.MakeExact[uint32](len(r.Communities))
	level.Copy(work.Team, labels, r.Communities)
	r.Communities = labels
	work.Empty()
	if len(labels) >= leastLeased {
		r.clusters = work.Clusters.Lease()
		return
	}
	for i := range r.records {
		r.records[i].Clusters = slices.Clone(r.records[i].Clusters)
	}
}

package level

import (
	"time"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/sched"
)

// scratchPerVertex is the bytes that [Pieces] needs, and as a rule enough for any phase.
const scratchPerVertex = 12

// Workspace is the workers, the random numbers and the memory of one search. The
// arenas are stacks: whoever takes a mark releases it.
type Workspace struct {
	Team    *sched.Team
	Seeds   random.Source
	Memory  arena.Arena // what lasts as long as a level
	Scratch arena.Arena // what lasts as long as a phase
	Tables  arena.Arena // the workers' tables
	// Clusters holds those of the levels that a result keeps.
	Clusters arena.Arena
}

// Reserve lays the scratch out in one piece, so that all phases use the same pages.
func (w *Workspace) Reserve(g *Graph) { w.Scratch.Reserve(scratchPerVertex * g.Vertices()) }

// Free returns the memory.
func (w *Workspace) Free() {
	w.Memory.Free()
	w.Scratch.Free()
	w.Tables.Free()
	w.Clusters.Free()
}

// TeamFor returns the workers that share g.
func (w *Workspace) TeamFor(g *Graph) *sched.Team {
	if g.Size().IsSmall() {
		return w.Team.Solo()
	}
	return w.Team
}

// Solution is a labelling, and the levels that led to it.
type Solution struct {
	Labels []uint32
	// Count and Singletons count the communities, and those of one vertex, once the labels are canonical.
	Count, Singletons int
	Levels            []Record
}

// Record describes the work on one level, in coarsening and uncoarsening.
type Record struct {
	Vertices, Sweeps int
	Lone             int // see [Graph.LoneCount]
	Duration         time.Duration
	// Clusters gives each vertex's vertex on the next level, if there is one.
	Clusters []uint32
	Hidden   bool // no level of the hierarchy
}

// Timed adds the time until its result is called to a sum.
func Timed(sum *time.Duration) (stop func() time.Duration) {
	start := time.Now()
	return func() time.Duration {
		elapsed := time.Since(start)
		*sum += elapsed
		return elapsed
	}
}

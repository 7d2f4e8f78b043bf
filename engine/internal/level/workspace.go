package level

import (
	"time"

	"golang.org/x/sys/cpu"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/sched"
)

// scratchPerVertex is the bytes that [Pieces] needs, and as a rule enough for any phase.
const scratchPerVertex = 12

// fewWorkers is how many do not yet repay the measures for a large machine.
const fewWorkers = 4

// Workspace is the workers, the random numbers and the memory of one search. The
// arenas are stacks: whoever takes a mark releases it.
type Workspace struct {
	Team    *sched.Team
	Seeds   random.Source
	Memory  arena.Arena // what lasts as long as a level
	Scratch arena.Arena // what lasts as long as a phase
	// Clusters holds those of the levels that a result keeps.
	Clusters arena.Arena

	private []Private
}

// Private is the memory of one worker, who takes from it without a lock. It shares no page with another's.
type Private struct {
	Tables   arena.Arena // what lasts as long as the search
	Overflow arena.Arena // buffers that the scratch has no room for, and a table's sums while it grows
	_        cpu.CacheLinePad
}

// Start gives the workspace to a team, which then touches each new page of the shared arrays before a loop meets it.
func (w *Workspace) Start(team *sched.Team) {
	w.Team = team
	for _, shared := range []*arena.Arena{&w.Memory, &w.Scratch, &w.Clusters} {
		shared.ShareAmong(team)
	}
}

// Private returns the memory of each worker. Its first call must not be made within one of the workspace's loops.
func (w *Workspace) Private() []Private {
	if w.private == nil {
		w.private = make([]Private, w.Team.Workers())
		for i := range w.private {
			w.private[i].Overflow.UseSmallPages()
			if len(w.private) > fewWorkers { // so many would waste too much of their huge pages
				w.private[i].Tables.UseSmallPages()
			}
		}
	}
	return w.private
}

// Reserve lays the scratch out in one piece, so that all phases use the same pages.
func (w *Workspace) Reserve(g *Graph) { w.Scratch.Reserve(scratchPerVertex * g.Vertices()) }

// FreeScratch returns the scratch to the system. A large team shares that work.
func (w *Workspace) FreeScratch() {
	if w.Team.Workers() > fewWorkers {
		arena.Empty(w.Team, &w.Scratch)
	}
	w.Scratch.Free()
}

// Empty has a large team give back the pages of all but the clusters. Only Free may follow.
func (w *Workspace) Empty() {
	if w.Team.Workers() <= fewWorkers {
		return
	}
	arenas := []*arena.Arena{&w.Memory, &w.Scratch}
	for i := range w.private {
		arenas = append(arenas, &w.private[i].Tables, &w.private[i].Overflow)
	}
	arena.Empty(w.Team, arenas...)
}

// Free returns the memory.
func (w *Workspace) Free() {
	w.Memory.Free()
	w.Scratch.Free()
	w.Clusters.Free()
	for i := range w.private {
		w.private[i].Tables.Free()
		w.private[i].Overflow.Free()
	}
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

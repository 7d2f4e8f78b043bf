package experiments

import (
	"fmt"
	"math/bits"
	"os"

	"github.com/plouvain/plouvain/sched"
)

const (
	// edgesPerCore keeps a run on all cores at about a tenth of a second, far above start-up.
	edgesPerCore = 600_000
	// mostEdges bounds the one-thread runs, which take most of a study's time.
	mostEdges = 128 * edgesPerCore
	// bytesPerEdge is about twice the peak of the hungriest run.
	bytesPerEdge = 128
	// Up to fewCores, the study repeats every run and also runs the slow modes on one thread.
	fewCores = 8
)

// DefaultPlan returns a study of four synthetic graphs that are sized to the cores and
// memory that this process may use.
func DefaultPlan() Plan { return planFor(sched.Workers(0), usableMemory(os.DirFS("/"))) }

// planFor takes a memory of 0 as unknown.
func planFor(cores int, memory int64) Plan {
	edges := min(max(cores, 2)*edgesPerCore, mostEdges)
	if memory > 0 {
		edges = int(max(min(int64(edges), memory/bytesPerEdge), edgesPerCore/4))
	}
	plan := Plan{Sweep: Sweep{Graphs: []Graph{
		{Name: "lfr", Source: fmt.Sprintf("lfr:vertices=%d,mixing=0.4,shuffle=true", edges/10)},
		{Name: "web-like", Source: fmt.Sprintf("web:vertices=%d", edges/5)},
		{Name: "road-like", Source: fmt.Sprintf("grid:vertices=%d,degree=2.6", edges/4)},
		{Name: "rmat", Source: fmt.Sprintf("rmat:vertices=%d", 1<<(bits.Len(uint(edges/16))-1))},
	}}}
	if cores <= fewCores {
		plan.Modes, plan.Parts = []string{"sequential", "default", "colour", "leiden"}, []Sweep{{}, {Repeats: 2, Project: true}}
		return plan
	}
	counts := doublingTo(cores)
	plan.Parts = []Sweep{
		{Modes: []string{"default", "colour"}, Repeats: 1},
		{Modes: []string{"default", "colour", "leiden"}, Threads: counts[len(counts)-2:], Repeats: 3},
		{Modes: []string{"default"}, Repeats: 1, Project: true, ProjectCores: []int{counts[len(counts)-4], cores}},
	}
	return plan
}

// doublingTo returns the powers of two below a number, and that number.
func doublingTo(last int) (counts []int) {
	for count := 1; count < last; count *= 2 {
		counts = append(counts, count)
	}
	return append(counts, last)
}

package policy

// The order of a sweep, and how stale the volumes that it sees may be.

import (
	"math"

	"github.com/plouvain/plouvain/internal/ablation"
)

const (
	// LeastTasks gives many workers several tasks each.
	LeastTasks = 1 << 10
	// LeastTask is the cost below which claiming a task takes longer than doing it.
	LeastTask = 1 << 11
	// LargestTask bounds the wait for the last task, and for a cancellation.
	LargestTask = 1 << 15
	// LargestBatch is the cost of the visits whose moves are published together.
	LargestBatch = 1 << 10
	// Slices is the parts that a chunk is cut into, for the steps of the colour schedule, and of which
	// a sample is one. Too many vertices that see the same frozen volumes would all pour into one community.
	Slices = 16
	// MostSlicesPerStep leaves a sweep four steps.
	MostSlicesPerStep = Slices / 4
	// Colours bounds the colours of a chunk. Vertices that would need more share the last.
	Colours = 64
	// staleShare keeps what all workers hold back to 1/64 of a level, or of a community.
	staleShare = 64
	// LargeShare is the share of all volume from which a community is large. A vertex of that size publishes
	// its move at once: two that overlook each other can swing to and fro for ever.
	LargeShare = 1.0 / 1024
)

// TaskCost returns the cost of a task in a loop over the level's rows.
func (s Size) TaskCost() int { return min(s.Cost()/LeastTasks+1, LargestTask) }

// LongTaskCost is TaskCost for as few tasks as leave every worker several.
func (s Size) LongTaskCost(workers int) int {
	const tasksPerWorker = 16
	return min(max(s.Cost()/(tasksPerWorker*workers), LeastTask/4), 16*LargestTask)
}

// ChunkCost gives a small graph an order that is random almost vertex by vertex.
// A large level gets long chunks, because the processor needs a long run of memory to read ahead in.
func (p Policy) ChunkCost(level Size, workers int) int {
	if !p.savesTime() && level.Cost() < LargeGraph/2 || level.IsSmall() {
		return level.TaskCost()
	}
	return min(level.LongTaskCost(workers), max(4*level.TaskCost(), LeastTask/4))
}

// ChunksPerTask joins small chunks into tasks. A task has some dozens of vertices, so
// that those that move at once are a small share even of a dense level.
func ChunksPerTask(level Size, chunks, chunkCost int) int {
	const leastVertices = 32
	return max(LeastTask/chunkCost, chunks*leastVertices/(level.Vertices+1)) + 1
}

// ColouredChunkCost does not depend on the workers. Its slices are tasks: long enough to
// repay their claiming, and many enough for a large machine.
func ColouredChunkCost(level Size) int {
	return min(max(2*level.Cost()/LeastTasks, Slices*LeastTask/4), Slices*LargestTask/2)
}

// SlicesPerStep returns how many slices of every chunk choose together, given the cost of the
// vertices that the last sweep moved. The fewer move, the less they get in each other's way.
func SlicesPerStep(moved int, level Size) int {
	return min(int(math.Sqrt(float64(level.Cost())/float64(moved+1))+0.5), MostSlicesPerStep)
}

// GainOfSteps returns what a sweep in steps has gained, as far as can be told. Each move counted on two
// communities as they were, and is wasted about as often as either changed in the same step.
func GainOfSteps(done Effect, slicesPerStep int, level Size) float64 {
	inOneStep := min(float64(done.Moved)/float64(level.Cost()), 1) * float64(slicesPerStep) / Slices
	return done.Gain * (1 - float64(2*inOneStep))
}

// IsContended reports whether a level is too small for workers to keep out of each
// other's way: what one reads, another has often just written. A dense level does not
// count: volumes decide its moves, and held back they would make vertices swing to and fro.
func (s Size) IsContended() bool {
	const denseRow = 40
	return s.Cost() < min(LargeGraph, denseRow*s.Vertices)
}

// DefersVolumes reports whether workers that share a level change the volumes at the
// end of a batch, which saves waiting for cache lines, and not with each move. Along a
// chain they do not: each vertex would follow the last into a community that still looks small.
func (p Policy) DefersVolumes(level Size, layout Layout) bool {
	return (layout.Scattered || level.IsContended()) && !layout.Chained && p.uses(ablation.DeferVolumes)
}

// DeferredBatch returns the cost of a batch whose volume changes wait.
func DeferredBatch(level Size, workers int) int {
	return min(level.Cost()/(staleShare*workers)+1, LargestBatch)
}

// MayHoldBack reports whether a worker may keep a change to a large community to itself for now.
func MayHoldBack(change, volume int64, workers int) bool {
	return float64(change)*staleShare*float64(workers) < float64(volume)
}

// MostHubs is how many rows of a level, at most, are shared among workers. Each costs two loops.
const MostHubs = 32

// SharesHubs reports whether the hubs' rows are long enough, beside a worker's part of a
// sweep, to repay sharing them. The colour schedule always does, as it may not ask for the workers.
func SharesHubs(level Size, hubArcs, workers int) bool {
	return workers > 1 && 2*hubArcs >= level.Cost()/workers
}

// LeastHub returns the degree from which a row would keep a large machine waiting.
func (s Size) LeastHub() int { return max(4*s.Cost()/LeastTasks, 4*LeastTask) }

// IsHighResolution reports whether a resolution, on modularity's scale, keeps
// communities so small that a few moves against stale volumes can overfill one.
func IsHighResolution(resolution float64) bool { return resolution >= 8 }

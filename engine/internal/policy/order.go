package policy

// The order of a sweep, and how stale the volumes that it sees may be.

import "github.com/plouvain/plouvain/internal/ablation"

const (
	// LeastTasks gives many workers several tasks each.
	LeastTasks = 1 << 10
	// LeastTask is the cost below which claiming a task takes longer than doing it.
	LeastTask = 1 << 11
	// LargestTask bounds the wait for the last task, and for a cancellation.
	LargestTask = 1 << 15
	// LargestBatch is the cost of the visits whose moves are published together.
	LargestBatch = 1 << 10
)

// TaskCost returns the cost of a task in a loop over the level's rows.
func (s Size) TaskCost() int { return min(s.Cost()/LeastTasks+1, LargestTask) }

// ChunkCost gives a small graph an order that is random almost vertex by vertex.
// A large level gets as few chunks as leave every worker some dozens,
// because the processor needs a long run of memory to read ahead in.
func (p Policy) ChunkCost(level Size, workers int) int {
	const chunksPerWorker = 64
	if !p.savesTime() && level.Cost() < LargeGraph/2 || level.IsSmall() {
		return level.TaskCost()
	}
	return min(max(level.Cost()/(chunksPerWorker*max(workers, 4)), LeastTask/4), 4*LargestTask)
}

// ChunksPerTask joins small chunks into tasks. A task has some dozens of vertices, so
// that those that move at once are a small share even of a dense level.
func ChunksPerTask(level Size, chunks, chunkCost int) int {
	const leastVertices = 32
	return max(LeastTask/chunkCost, chunks*leastVertices/(level.Vertices+1)) + 1
}

// LongestStep returns the most vertices of a colour class that choose together. Too
// many that see the same frozen volumes would all pour into the same community.
func LongestStep(level Size) int {
	const leastSteps = 32
	return level.Vertices/leastSteps + 1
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
func (p Policy) DefersVolumes(level Size, layout Layout, frozen, highResolution bool) bool {
	saves := (layout.Scattered || level.IsContended()) && !layout.Chained
	return !highResolution && (frozen || saves && p.uses(ablation.DeferVolumes))
}

// DeferredBatch returns the cost of a batch whose volume changes wait. It keeps the
// moves that all workers hold back to 1/64 of the level.
func DeferredBatch(level Size, workers int) int {
	const staleShare = 64
	return min(level.Cost()/(staleShare*workers)+1, LargestBatch)
}

// HeavyShare is the share of all volume from which a vertex's move is published at once, although
// volumes are deferred. Two such vertices that overlook each other can swing to and fro for ever.
const HeavyShare = 1.0 / 1024

// IsHighResolution reports whether a resolution, on modularity's scale, keeps
// communities so small that a few moves against stale volumes can overfill one.
func IsHighResolution(resolution float64) bool { return resolution >= 8 }

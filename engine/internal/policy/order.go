package policy

// The order of a sweep, and how stale the volumes that it sees may be.

const (
	// LeastTasks gives many workers several tasks each.
	LeastTasks = 1 << 10
	// LeastTask is the cost below which claiming a task takes longer than doing it.
	LeastTask = 1 << 11
	// LargestTask bounds the wait for the last task, and for a cancellation.
	LargestTask = 1 << 15
	// SampleShare makes every 16th chunk part of a level's sample.
	SampleShare = 16
	// LargestBatch is the cost of the visits whose moves are published together.
	LargestBatch = 1 << 10
)

// TaskCost returns the cost of a task in a loop over the level's rows.
func (s Size) TaskCost() int { return min(s.Cost()/LeastTasks+1, LargestTask) }

// ChunkCost gives a small graph an order that is random almost vertex by vertex.
// A large level gets as few chunks as leave every worker several in the sample,
// because the processor needs a long run of memory to read ahead in.
func (p Policy) ChunkCost(level Size, workers int) int {
	if !p.savesTime() && level.Cost() < LargeGraph/2 || level.IsSmall() {
		return level.TaskCost()
	}
	return min(max(level.Cost()/(4*SampleShare*max(workers, 4)), LeastTask/4), 4*LargestTask)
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
func DefersVolumes(level Size, layout Layout, frozen, highResolution bool) bool {
	return !highResolution && (frozen || (layout.Scattered || level.IsContended()) && !layout.Chained)
}

// DeferredBatch returns the cost of a batch whose volume changes wait. It keeps the
// moves that all workers hold back to 1/64 of the level.
func DeferredBatch(level Size, workers int) int {
	const staleShare = 64
	return min(level.Cost()/(staleShare*workers)+1, LargestBatch)
}

// IsHighResolution reports whether a resolution, on modularity's scale, keeps
// communities so small that a few moves against stale volumes can overfill one.
func IsHighResolution(resolution float64) bool { return resolution >= 8 }

package policy

// How a level is cut into tasks, and how stale the volumes that a sweep sees may be.

const (
	// LeastTasks gives many workers several tasks each.
	LeastTasks = 1 << 10
	// LeastTask is the cost below which claiming a task takes longer than doing it.
	LeastTask = 2 * LeastTasks
	// LargestTask bounds the wait for the last task, and for a cancellation.
	LargestTask = 1 << 15
	// Colours is the steps of a sweep under the colour schedule. Too many vertices that see the same frozen
	// volumes would all pour into one community, and each step costs two barriers.
	Colours = 16
	// staleShare keeps what all workers hold back to 1/64 of a level, or of a community.
	staleShare = 64
	// MostAttractive is how many communities a vertex with negative edges considers beyond its neighbours'.
	MostAttractive = 32
	// MostHubs is how many rows of a level, at most, are shared among workers. Each costs two loops, as a colour does.
	MostHubs = 2 * Colours
)

// IsSmall reports whether a level is left to one worker, who finishes a sweep before others could
// join it, and whose moves are repeatable under any schedule.
func (s Size) IsSmall() bool { return s.Cost() < LargestTask }

// TaskCost returns the cost of a task in a loop over the level's rows.
func (s Size) TaskCost() int { return min(max(s.Cost()/LeastTasks, LeastTask), LargestTask) }

// ChunkCost gives a small graph an order that is random almost vertex by vertex.
// A large level gets long chunks, because the processor needs a long run of memory to read ahead in.
func (s Size) ChunkCost(workers int) int {
	const chunksPerWorker, leastChunks, longestChunk = 16, 256, 1 << 18
	return min(s.Cost()/max(chunksPerWorker*workers, leastChunks)+1, longestChunk)
}

// ChunksPerTask joins small chunks into tasks. A task has some dozens of vertices, so
// that those that move at once are a small share even of a dense level.
func ChunksPerTask(level Size, chunks int) int {
	return chunks/(min(level.Cost()/LeastTask, 2*level.Vertices/staleShare)+1) + 1
}

// ColouredChunkCost does not depend on the workers. Such a chunk has a task of each colour.
func (s Size) ColouredChunkCost() int { return Colours * s.TaskCost() / 2 }

// MayHerd reports whether a phase has so few labels that many vertices of one step may choose the same. They would
// overfill the lightest community, and leave it together in the next sweep, for ever.
func MayHerd(labels int) bool { return labels < Colours*LeastTasks }

// BatchCost returns the cost of the visits whose changes to large communities are published together.
func (s Size) BatchCost(workers int) int { return min(s.Cost()/(staleShare*workers)+1, LeastTask/2) }

// LargeVolume returns the volume from which a community is large. A vertex of that size publishes
// its move at once: two that overlook each other can swing to and fro for ever.
func LargeVolume(all float64) int64 { return int64(all/LeastTasks) + 1 }

// MayHoldBack reports whether a worker may keep a change to a large community to itself for now.
func MayHoldBack(change, volume int64, workers int) bool {
	return float64(change)*staleShare*float64(workers) < float64(volume)
}

// LeastHub returns the degree from which a row would keep a large machine waiting.
func (s Size) LeastHub() int {
	const share = 256 // of the level: half of what each of 128 workers has
	return max(s.Cost()/share, s.LeastHeavy())
}

// LeastHeavy returns the arcs from which a cluster would. That is sooner, as a contraction is several loops.
func (s Size) LeastHeavy() int { return 4 * s.TaskCost() }

// SharesHubs reports whether the hubs' rows are long enough, beside a worker's part of a
// sweep, to repay sharing them. The colour schedule always does, as it may not ask for the workers.
func SharesHubs(level Size, hubArcs, workers int) bool {
	return workers > 1 && 2*hubArcs >= level.Cost()/workers
}

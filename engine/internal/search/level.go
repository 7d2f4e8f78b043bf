package search

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
)

// Labels gives a community to each vertex of a level that this process holds. Only the level knows
// what a label means, so the driver does no more than make and copy them.
type Labels = []uint32

// Level is a graph in one process, or spread over ranks. The driver calls it once a sweep or a phase,
// never once a vertex. All ranks make the same calls, and get the same sizes, effects and terms.
type Level interface {
	Size() policy.Size
	// Alone starts to move the vertices from singletons, and From starts from the labels as they are.
	Alone(labels Labels) Phase
	From(labels Labels) Phase
	// Within starts to move the vertices from singletons, each only into parts of its own community.
	Within(communities, parts Labels) Phase
	// Contract returns the next level, whose vertices are the clusters, and labels for it. Unless communities is nil,
	// those put each cluster into its community. Unless keep is nil, the record of the clusters lies there.
	Contract(clusters, communities Labels, keep *arena.Arena) (Coarse, Labels)
	// BySize writes the number of each vertex's community, counted from the largest, and returns how many there are.
	// It may rename the communities, or split those that are in pieces.
	BySize(labels, numbers Labels) int
	// Induce returns the communities with the numbers from first up to last, without the edges that
	// leave them, and labels that say which is which.
	Induce(labels, numbers Labels, first, last int) (Subgraph, Labels)
	Terms(labels Labels) level.Terms
	// Delegate has another search make a cycle, if the level has become too small for its workers. It returns
	// the levels of that search, or else nil.
	Delegate(labels Labels, pass Pass) []level.Record
}

// Phase is some sweeps, which change the labels that it was started with. It must end before another starts.
type Phase interface {
	Sweep(policy.Sweep) policy.Effect
	End()
}

// Coarse is a level that was contracted from a finer one.
type Coarse interface {
	Level
	// Describe fills in the clusters of the finer level's record, and returns the start of its own.
	Describe(finer *level.Record) level.Record
	// Project gives each vertex of the finer level the community of its cluster, and starts to move those
	// that are loose in their cluster. That is the end of the coarse level.
	Project(upper, labels Labels) Phase
}

// Subgraph is a level that was induced from a larger one.
type Subgraph interface {
	Level
	// Relabel gives the subgraph's vertices new communities in the labels of the larger level.
	Relabel(labels, communities Labels)
	Free()
}

// Package multilayer is the one form that layers, signs and time take for a search or a score: the edges
// summed into one graph, and a null model that is a sum of terms. A term stands for one sign of one layer in one window.
package multilayer

// Part is a vertex's volume in one term.
type Part struct {
	Term   uint32
	Volume float64
}

// Model is the quality of a partition,
//
//	(inside + Constant − Σ Prices[t]·Σ volume(community, t)²) / Total
//
// where inside is the signed weight of the graph's arcs within communities.
type Model struct {
	// Signed is the weight of each arc of the graph, whose own weights ignore signs. It is nil if none is negative.
	Signed []float64
	// Starts says where each vertex's parts begin, and ends with their number.
	Starts []int64
	Parts  []Part
	// Prices is by term. A term of negative edges has a negative price, and follows that of the positive ones.
	Prices          []float64
	Constant, Total float64
	// Whole says that all weights and volumes are whole numbers.
	Whole bool
	// Counted says that the volumes count vertices, and are no weights.
	Counted bool
	// Resolution is the highest of any layer, on modularity's scale.
	Resolution float64
}

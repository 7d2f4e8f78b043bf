package csr

// Layered is undirected edges that may each have a layer, a sign and a time. It is the input of package layers,
// and holds the edges as they were given: in any order, and with any repeats.
type Layered struct {
	// Vertices is above the number of every end.
	Vertices int
	Names    Names
	// The weights of the batch are finite, and may be negative.
	Batch
	// Layers, if not nil, gives each edge's place in LayerNames.
	Layers     []uint32
	LayerNames []string
	// Times, if not nil, gives each edge's time.
	Times []float64
	// Dates says that the times are seconds since 1970 in UTC.
	Dates bool
}

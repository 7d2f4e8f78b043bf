package engine

import (
	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/plv"
)

// The terms of the memory of a detection with default options, in bytes.
const (
	programBytes = 24 << 20
	// parsedBytesPerEdge is the parsed edges and the builder's scratch, which are
	// given back before the search starts. A weight adds weightBytes.
	parsedBytesPerEdge = 12
	weightBytes        = 8
	// searchBytesPerVertex is the labels, volumes and scratch of all levels.
	searchBytesPerVertex = 56
	// contractedBytesPerEdge is the contracted graphs and their scratch. It is a
	// middle value: it falls with strong communities, and rises with none.
	contractedBytesPerEdge = 6
	// symmetricBytesPerEdge is the undirected, weighted copy of a directed graph, while it is built.
	symmetricBytesPerEdge = 44
)

// Memory is what [EstimateMemory] expects, in bytes.
type Memory struct {
	// Graph is the size of the graph's own arrays.
	Graph int64 `json:"graph_bytes"`
	// Detect is the peak of a program that reads the graph and runs [Detect]. It
	// leaves out a mapped graph, which need not stay in memory.
	Detect int64 `json:"detect_bytes"`
}

// EstimateMemory estimates the memory that g needs with the default [Options].
// The true peak is lower where communities are strong, and higher where there are none.
func EstimateMemory(g *csr.Graph) Memory {
	vertices, edges := int64(g.Vertices()), int64(g.Edges())
	graph := graphBytes(g)
	reading := parsedBytesPerEdge * edges
	if g.Weighted() {
		reading += weightBytes * edges
	}
	search := searchBytesPerVertex*vertices + contractedBytesPerEdge*edges
	if g.Directed() {
		search += symmetricBytesPerEdge * edges
	}
	if g.Mapped() {
		return Memory{graph, programBytes + search}
	}
	return Memory{graph, programBytes + graph + max(reading, search)}
}

// graphBytes returns the size of the graph's own arrays.
func graphBytes(g *csr.Graph) int64 {
	offsets, targets, weights := g.Rows()
	sealed := plv.Sealed(g.Names())
	names := sealed.Open()
	words := len(offsets) + len(weights) + len(names.Integers) + len(names.Ends)
	if g.SelfLoops() > 0 {
		words += g.Vertices()
	}
	return int64(8*words + 4*len(targets) + len(g.Sides()) + len(names.Text))
}

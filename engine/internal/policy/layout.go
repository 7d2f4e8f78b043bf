package policy

import "github.com/plouvain/plouvain/internal/ablation"

// Layout says how a level's vertices are numbered.
type Layout struct {
	// Scattered says that neighbours tend to lie far apart in memory.
	Scattered bool
	// Chained says that vertices tend to be neighbours of the next, as along a mesh.
	Chained bool
	// Isolated says that many vertices have no edge.
	Isolated bool
}

const (
	// LayoutSamples is the number of vertices, spread over a level, that decide its layout.
	LayoutSamples = 1 << 8
	// FarApart is the distance from which two vertices do not share the cache.
	FarApart = 1 << 14
	// MostArcsSampled bounds the search for the next vertex in a sampled row.
	MostArcsSampled = 1 << 6
)

// HasLayout reports whether a level is large enough for its layout to matter.
func (s Size) HasLayout() bool { return !s.IsSmall() || s.Vertices >= FarApart }

// LayoutOf returns the layout of a level, given how many of the sampled vertices have
// a neighbour far apart, have the next vertex as a neighbour, and have no edge.
func LayoutOf(level Size, scattered, chained, isolated int) Layout {
	return Layout{
		Scattered: scattered > LayoutSamples/8,
		Chained:   chained > LayoutSamples/8,
		Isolated:  isolated > LayoutSamples/16 && level.Vertices >= FarApart,
	}
}

// LeavesOutIsolated reports whether the next level leaves out the vertices without an edge.
func (p Policy) LeavesOutIsolated(layout Layout) bool {
	return layout.Isolated && p.uses(ablation.LeaveOutIsolated)
}

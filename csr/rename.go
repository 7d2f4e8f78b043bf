package csr

import "fmt"

// WithNames returns a view of g whose vertices have other names. A list must have one for each vertex.
func (g *Graph) WithNames(names Names) (*Graph, error) {
	if count, isListed := names.listed(); isListed && count != g.Vertices() {
		return nil, fmt.Errorf("there are %d names for %d vertices", count, g.Vertices())
	}
	view := *g
	view.names = names
	return &view, nil
}

package control

import "github.com/plouvain/plouvain/csr"

// eachEdge visits every edge or arc of g once, self-loops included.
func eachEdge(g *csr.Graph, visit func(from, to uint32, weight float64)) {
	for v := range uint32(g.Vertices()) {
		eachNeighbour(g, v, func(u uint32, weight float64) {
			if u >= v || g.Directed() {
				visit(v, u, weight)
			}
		})
	}
}

// eachNeighbour visits v's row, and v itself if it has a self-loop.
func eachNeighbour(g *csr.Graph, v uint32, visit func(u uint32, weight float64)) {
	if loop := g.Loop(int(v)); loop > 0 {
		visit(v, loop)
	}
	neighbours, weights := g.Row(int(v))
	for i, u := range neighbours {
		if weights == nil {
			visit(u, 1)
		} else {
			visit(u, weights[i])
		}
	}
}

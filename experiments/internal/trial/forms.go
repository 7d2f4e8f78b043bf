package trial

import (
	"context"
	"io"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/internal/random"
)

// Forms says which files a graph's runs need beside its .plv file.
type Forms struct{ MatrixMarket, EdgeList, Arcs bool }

// Add includes what a mode reads.
func (f *Forms) Add(mode Mode) {
	f.MatrixMarket = f.MatrixMarket || mode.External()
	f.EdgeList = f.EdgeList || mode.problem == wholeProcess
	f.Arcs = f.Arcs || mode.problem == directed
}

func (p *preparation) writeForms(ctx context.Context, g *csr.Graph, ready *Prepared) (err error) {
	write := func(path *string, extension string, fill func(io.Writer) error) {
		if *path = p.Stem + extension; err == nil {
			err = makeOnce(*path, fill)
		}
	}
	asText := func(format graphio.Format) func(io.Writer) error {
		return func(w io.Writer) error {
			_, err := graphio.Write(ctx, w, g, graphio.WriteOptions{Format: format})
			return err
		}
	}
	if p.Forms.MatrixMarket && ready.Ordinary {
		write(&ready.MatrixMarket, ".mtx", asText("mtx"))
	}
	if p.Forms.EdgeList {
		write(&ready.EdgeList, ".txt", asText("edgelist"))
	}
	if g.Directed() {
		ready.Arcs = ready.PLV
	} else if p.Forms.Arcs {
		write(&ready.Arcs, ".arcs.plv", func(w io.Writer) error { return writeOriented(ctx, w, g) })
	}
	return err
}

// writeOriented writes g with a random direction on each edge.
func writeOriented(ctx context.Context, w io.Writer, g *csr.Graph) error {
	arcs, coin := csr.Batch{Edges: make([]csr.Edge, 0, g.Edges())}, random.New(1)
	add := func(from, to uint32, weight float64) {
		if coin.Below(2) == 0 {
			from, to = to, from
		}
		if arcs.Edges = append(arcs.Edges, csr.Edge{From: from, To: to}); g.Weighted() {
			arcs.Weights = append(arcs.Weights, weight)
		}
	}
	for v := range uint32(g.Vertices()) {
		if loop := g.Loop(int(v)); loop > 0 {
			add(v, v, loop)
		}
		neighbours, weights := g.Row(int(v))
		for i, u := range neighbours {
			if u < v && weights == nil {
				add(v, u, 1)
			} else if u < v {
				add(v, u, weights[i])
			}
		}
	}
	oriented, _, err := csr.Build(ctx, []csr.Batch{arcs}, csr.Options{Vertices: g.Vertices(), Directed: true})
	if err != nil {
		return err
	}
	return oriented.WritePLV(ctx, w)
}

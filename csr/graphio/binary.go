package graphio

import (
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/plv"
)

// isBinary reports whether the file is to be read as a .plv.
func (r *reading) isBinary() bool {
	format, err := ParseFormat(string(r.Format))
	return err == nil && (format == "plv" || format == "" && (strings.HasPrefix(r.sample, plv.Magic) || r.extension() == ".plv"))
}

// openBinary maps source if it is a plain file that was read from its start, and otherwise loads it.
func (r *reading) openBinary(ctx context.Context, source io.Reader, start int64) (*csr.Graph, error) {
	r.info.Format = "plv"
	if err := r.checkOptions(); err != nil {
		return nil, err
	}
	content := io.Reader(r.input)
	if file, ok := source.(*os.File); ok && start == 0 && r.input.Compression == "" {
		if _, err := file.Seek(0, io.SeekStart); err == nil {
			content = file
		}
	}
	g, err := csr.ReadPLV(ctx, content, r.Threads)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", r.input.Name, err)
	}
	return g, nil
}

// position returns where a file stands, or -1.
func position(source io.Reader) int64 {
	if file, ok := source.(*os.File); ok {
		if at, err := file.Seek(0, io.SeekCurrent); err == nil {
			return at
		}
	}
	return -1
}

// view returns what the options ask for without copying g, or nil.
func (r *reading) view(g *csr.Graph) *csr.Graph {
	if r.visit != nil || g.Directed() != r.Directed || r.Bipartite && g.Sides() == nil {
		return nil
	}
	if r.DropLoops && g.SelfLoops() > 0 {
		r.noteChanges(csr.Changes{DroppedLoops: g.SelfLoops()})
		g = g.WithoutLoops()
	}
	if r.Unweighted {
		g = g.WithoutWeights()
	}
	return g
}

// batchEdges is the size of the batches that readers without chunks hand over.
const batchEdges = 1 << 16

// takeApart reads g as if it were a file, so that the options mean the same for every format.
func (r *reading) takeApart(g *csr.Graph) error {
	declared := twoWay
	if g.Directed() {
		declared = oneWay
	}
	names := make([]string, g.Vertices())
	var list edgeList
	put := func(from int, to uint32, weight float64) {
		list.Edges = append(list.Edges, csr.Edge{From: uint32(from), To: to})
		if g.Weighted() && !r.Unweighted {
			list.Weights = append(list.Weights, weight)
		}
	}
	for v := range names {
		names[v] = g.Name(v)
		if g.Loop(v) > 0 {
			put(v, uint32(v), g.Loop(v))
		}
		neighbours, weights := g.Row(v)
		for i, u := range neighbours {
			if weight := 1.0; g.Directed() || int(u) > v {
				if weights != nil {
					weight = weights[i]
				}
				put(v, u, weight)
			}
		}
		if len(list.Edges) >= batchEdges || v == len(names)-1 {
			if err := r.addAll([]csr.Batch{r.keep(list.batch())}, declared); err != nil {
				return err
			}
			list.reset()
		}
	}
	r.vertexSet = vertexSet{vertices: len(names), names: csr.TextNames(names), sides: slices.Clone(g.Sides())}
	if g.Mapped() && r.visit == nil {
		r.notef("changing its direction copied the mapped graph into memory; to avoid that, give --directed to both convert and this command, or to neither")
	}
	return nil
}

package graphio

import (
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/emit"
	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/naming"
	"github.com/plouvain/plouvain/internal/plv"
)

// isBinary reports whether the file is to be read as a .plv.
func (r *reader) isBinary() bool {
	format, err := ParseFormat(string(r.asked))
	return err == nil && (format == "plv" || format == "" && (strings.HasPrefix(r.Sample, plv.Magic) || r.Extension() == ".plv"))
}

// openBinary maps source if it is a plain file that was read from its start, and otherwise loads it.
func (r *reader) openBinary(ctx context.Context, source io.Reader, start int64) (*csr.Graph, error) {
	r.Format = "plv"
	if err := r.checkOptions(); err != nil {
		return nil, err
	}
	if r.Tagged() {
		return nil, r.Faultf(load.Line{}, "this .plv file holds no layers or times; give --layer or --time to convert too")
	}
	content := io.Reader(r.Input)
	if file, ok := source.(*os.File); ok && start == 0 && r.Input.Compression == "" {
		if _, err := file.Seek(0, io.SeekStart); err == nil {
			content = file
		}
	}
	g, err := csr.ReadPLV(ctx, content, r.Threads)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", r.Input.Name, err)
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
func (r *reader) view(g *csr.Graph) *csr.Graph {
	if r.Visit != nil || r.Signed || g.Directed() != r.Directed || r.Bipartite && g.Sides() == nil || r.MinWeight > 0 || r.SortNames {
		return nil
	}
	if r.DropLoops && g.SelfLoops() > 0 {
		r.NoteChanges(csr.Changes{DroppedLoops: g.SelfLoops()})
		g = g.WithoutLoops()
	}
	if r.Unweighted || r.StripWeights {
		g = g.WithoutWeights()
	}
	return g
}

// takeApart reads g as if it were a file, so that the options mean the same for every format.
func (r *reader) takeApart(g *csr.Graph) error {
	declared := load.Undirected
	if g.Directed() {
		declared = load.Directed
	}
	names := make([]string, g.Vertices())
	for v := range names {
		names[v] = g.Name(v)
	}
	vertices := naming.Vertices{Count: len(names), Names: csr.TextNames(names), Sides: slices.Clone(g.Sides())}
	if r.SortNames {
		index := naming.OfNames(r.Team, names, g.Sides())
		index.Sorted = true
		vertices = index.Number(nil)
	}
	var list load.EdgeList
	put := func(from int, to uint32, weight float64) {
		list.Edges = append(list.Edges, csr.Edge{From: uint32(from), To: to})
		if g.Weighted() && !r.Unweighted {
			list.Weights = append(list.Weights, weight)
		}
	}
	for v := range names {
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
		if len(list.Edges) >= load.BatchEdges || v == len(names)-1 {
			vertices.Renumber(list.Edges)
			if err := r.AddAll([]csr.Batch{r.Keep(list.Contents())}, declared); err != nil {
				return err
			}
			list.Reset()
		}
	}
	r.Vertices = vertices.Final()
	if g.Mapped() && r.Visit == nil && g.Directed() != r.Directed {
		r.Notef("changing its direction copied the mapped graph into memory; to avoid that, give --directed to both convert and this command, or to neither")
	}
	return nil
}

func writePLV(w *emit.Writer) error { return w.Graph.WritePLV(w.Ctx, w.Out) }

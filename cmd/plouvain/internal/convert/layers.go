package convert

// What info and convert do with layers, signs and times.

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/internal/timestamp"
	"github.com/plouvain/plouvain/layers"
)

// writeLayered writes the edges as they were given, because which of them merge depends on the windows of a search.
func writeLayered(c *cli.Context, w io.Writer, edges *csr.Layered, options graphio.WriteOptions) ([]string, error) {
	if c.String("duplicates") == "collapse" && edges.Weights != nil {
		return nil, cli.RefuseWithLayers("convert --duplicates collapse", "repeats are kept until a search merges them, so give the flag to detect")
	}
	return graphio.WriteLayered(c.Context, w, edges, options)
}

// layersProfile is what info adds for layers, signs and times. Its edges are counted as given, with their repeats.
type layersProfile struct {
	Layers        []layerProfile `json:"layers,omitempty"`
	NegativeEdges int            `json:"negative_edges,omitempty"`
	Times         *timesProfile  `json:"times,omitempty"`
}

type layerProfile struct {
	Name  string `json:"name"`
	Edges int    `json:"edges"`
}

type timesProfile struct {
	First    string `json:"first"`
	Last     string `json:"last"`
	Distinct int    `json:"distinct"`
}

// profileLayers also returns all the edges summed into one graph, without signs or times.
func profileLayers(c *cli.Context, edges *csr.Layered) (p layersProfile, _ *csr.Graph, _ error) {
	for _, name := range edges.LayerNames {
		p.Layers = append(p.Layers, layerProfile{Name: name})
	}
	for _, layer := range edges.Layers {
		p.Layers[layer].Edges++
	}
	for _, weight := range edges.Weights {
		if weight < 0 {
			p.NegativeEdges++
		}
	}
	if times := slices.Compact(slices.Sorted(slices.Values(edges.Times))); len(times) > 0 {
		style := timestamp.StyleOf(times, edges.Dates)
		p.Times = &timesProfile{style.Format(times[0]), style.Format(times[len(times)-1]), len(times)}
	}
	options, err := cli.GraphOptions(c)
	if err != nil {
		return p, nil, err
	}
	timeless := *edges
	timeless.Times = nil
	network, err := layers.Build(c.Context, &timeless, layers.Options{Duplicates: options.Duplicates, Threads: options.Threads})
	if err != nil {
		return p, nil, err
	}
	return p, network.Graph(), nil
}

// print adds its rows to info's text.
func (p layersProfile) print(row func(shown bool, label, format string, args ...any)) {
	const mostListed = 12
	var listed []string
	for _, layer := range p.Layers[:min(len(p.Layers), mostListed)] {
		listed = append(listed, fmt.Sprintf("%q (%s)", layer.Name, cli.Counted(layer.Edges, "edge", "edges")))
	}
	if len(p.Layers) > mostListed {
		listed = append(listed, "and more")
	}
	row(p.Layers != nil, "layers", "%d: %s", len(p.Layers), strings.Join(listed, ", "))
	row(p.NegativeEdges > 0, "signs", "%s", cli.Counted(p.NegativeEdges, "negative edge", "negative edges"))
	if p.Times != nil {
		row(true, "times", "%d distinct, from %s to %s", p.Times.Distinct, p.Times.First, p.Times.Last)
	}
	row(p.Layers != nil || p.NegativeEdges > 0 || p.Times != nil, "summed", "the rows below are of all edges in one graph, without signs or times")
}

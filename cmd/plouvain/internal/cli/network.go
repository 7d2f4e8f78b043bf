package cli

// Loading a graph that may have layers, signs or times.

import (
	"fmt"
	"math"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/internal/files/records"
	"github.com/plouvain/plouvain/internal/timestamp"
	"github.com/plouvain/plouvain/layers"
	"github.com/plouvain/plouvain/partition"
)

// LoadLayered is LoadGraph for a command that has LayerColumnFlags. It returns either a graph or layered edges.
func LoadLayered(c *Context, path string) (g *csr.Graph, edges *csr.Layered, info graphio.Info, err error) {
	options, err := GraphOptions(c)
	if err != nil {
		return nil, nil, info, err
	}
	source, done, err := OpenInput(path)
	if err != nil {
		return nil, nil, info, err
	}
	defer done()
	BeginReading(c, path)
	sessionOf(c).memory.expectFile(c.Context, path)
	g, edges, info, err = graphio.ReadLayered(c.Context, source, InputName(path), options)
	EndProgress(c)
	if err != nil {
		return nil, nil, info, err
	}
	Adopt(c, g, info)
	return g, edges, info, nil
}

// Network is a graph with layers, signs or times. A nil one stands for a plain graph.
type Network struct {
	*layers.Network
	// Vertices counts the file's vertices, each of which may be in many windows.
	Vertices int
	Weighted bool
	Layers   []string
	// Starts has the start of each window as the outputs spell it, and is nil without time.
	Starts []string

	areDates bool
}

// LoadNetwork is LoadGraph for a command that has NetworkFlags. The network is nil for a plain graph. Otherwise the graph is
// [layers.Network.Graph], in which each vertex has the name of the one that it stands for.
func LoadNetwork(c *Context, path string) (*csr.Graph, *Network, error) {
	options, err := networkOptions(c)
	if err != nil {
		return nil, nil, err
	}
	g, edges, _, err := LoadLayered(c, path)
	if err == nil {
		err = checkTagsExist(c, edges)
	}
	if err != nil || edges == nil {
		return g, nil, err
	}
	if c.String("quality") == "bipartite" {
		return nil, nil, RefuseWithLayers("--quality bipartite", "their modularity has one kind of vertex")
	}
	n := &Network{Vertices: edges.Vertices, Weighted: edges.Weights != nil, Layers: edges.LayerNames, areDates: edges.Dates}
	if n.Network, err = layers.Build(c.Context, edges, options); err != nil {
		return nil, nil, fmt.Errorf("%s: %w", InputName(path), err)
	}
	g = n.Graph()
	ExpectGraph(c, g)
	if edges.Times != nil {
		n.spellStarts(options.Window)
		g, err = g.WithNames(n.namesFrom(edges))
	}
	n.tell(c, edges)
	return g, n, err
}

// checkTagsExist refuses the flags on layers or times for edges that have none. edges may be nil.
func checkTagsExist(c *Context, edges *csr.Layered) error {
	for _, name := range []string{"layer-weights", "layer-resolutions"} {
		if c.IsSet(name) && (edges == nil || edges.Layers == nil) {
			return Usagef("--%s needs layers: add --layer COLUMN", name)
		}
	}
	for _, name := range []string{"window", "coupling"} {
		if c.IsSet(name) && (edges == nil || edges.Times == nil) {
			return Usagef("--%s needs times: add --time COLUMN", name)
		}
	}
	return nil
}

func (n *Network) spellStarts(window float64) {
	style := timestamp.StyleOf(n.Windows(), n.areDates)
	n.Starts = make([]string, len(n.Windows()))
	for i, start := range n.Windows() {
		if window != math.Trunc(window) && !n.areDates { // 3 × 0.1 is to be written as 0.3
			start = Rounded(start, 15)
		}
		n.Starts[i] = style.Format(start)
	}
}

func (n *Network) namesFrom(edges *csr.Layered) csr.Names {
	given := make([]string, edges.Vertices)
	for vertex := range given {
		given[vertex] = string(edges.AppendName(nil, vertex))
	}
	names := make([]string, n.Graph().Vertices())
	for v := range names {
		vertex, _ := n.At(v)
		names[v] = given[vertex]
	}
	return csr.TextNames(names)
}

// tell says what building the network did, and where it is probably not the one that was meant.
func (n *Network) tell(c *Context, edges *csr.Layered) {
	const sparseWindow = 10 // edges; windows of fewer hardly have communities
	if merged := len(edges.Edges) - n.Edges(); merged > 0 && !c.IsSet("layer-weights") {
		rule := "summed; --duplicates collapse keeps the heaviest instead"
		if c.String("duplicates") == "collapse" || edges.Weights == nil {
			rule = "collapsed; --duplicates sum counts repeats as weight"
		}
		Note(c, "%s in the same layer and window %s", Counted(merged, "repeated or reversed edge", "repeated or reversed edges"), rule)
	}
	if windows := len(n.Starts); windows > sparseWindow && n.Edges() < sparseWindow*windows && !c.IsSet("window") {
		Warn(c, "each distinct time is a window, which makes %d windows for %d edges; --window SIZE makes longer ones", windows, n.Edges())
	}
	if n.Signed() && !slices.ContainsFunc(edges.Weights, func(weight float64) bool { return weight > 0 }) {
		Note(c, "every weight is negative, so a community is a set of vertices with few edges among them")
	}
}

// HasTime reports whether the network is cut into windows of time.
func (n *Network) HasTime() bool { return n != nil && n.Starts != nil }

// Times returns the [partition.ReadOptions.Times] for the graph of LoadNetwork. It is nil without time.
func (n *Network) Times() *partition.Times {
	if !n.HasTime() {
		return nil
	}
	starts, times := n.startValues(), make([]float64, n.Graph().Vertices())
	for v := range times {
		_, window := n.At(v)
		times[v] = starts[window]
	}
	return &partition.Times{OfVertex: times}
}

// startValues returns the starts as they are read back from an output.
func (n *Network) startValues() []float64 {
	values := make([]float64, len(n.Starts))
	for window, text := range n.Starts {
		values[window], _ = timestamp.Parse(text)
	}
	return values
}

// TimeColumns returns the column "time" for a table of the graph's vertices, or none without time.
func (n *Network) TimeColumns() []partition.Column {
	if !n.HasTime() {
		return nil
	}
	if n.hasFractions() {
		return []partition.Column{{Name: "time", Values: n.Times().OfVertex}}
	}
	windows := make(partition.Partition, n.Graph().Vertices())
	for v := range windows {
		_, window := n.At(v)
		windows[v] = uint32(window)
	}
	return []partition.Column{{Name: "time", Communities: windows, Labels: n.Starts}}
}

// TimeColumn returns the column "time" for any other table, with an item for each window.
func (n *Network) TimeColumn() records.Column {
	if n.hasFractions() {
		starts := n.startValues()
		return records.Floats("time", func(window int) float64 { return starts[window] })
	}
	return records.Labels("time", n.Starts)
}

// hasFractions reports whether the starts are numbers that a column of labels would make text of.
func (n *Network) hasFractions() bool {
	return !n.areDates && slices.ContainsFunc(n.Windows(), func(start float64) bool { return start != math.Trunc(start) })
}

// NetworkSummary is what a summary says of a network, beyond what it says of any graph.
type NetworkSummary struct {
	Layers  []string `json:"layers,omitempty"`
	Windows int      `json:"windows,omitempty"`
	Signed  bool     `json:"signed,omitempty"`
}

// Summary is zero for a plain graph.
func (n *Network) Summary() NetworkSummary {
	if n == nil {
		return NetworkSummary{}
	}
	return NetworkSummary{n.Layers, len(n.Starts), n.Signed()}
}

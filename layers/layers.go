// Package layers puts several graphs on the same vertices, negative weights and time into one network, which
// engine.DetectLayers searches. With U = Σ (A − γ k k / 2m) over the pairs that share a community, for each layer,
// sign and window with its own degrees and 2m, the modularity of a network is
//
//	(Σ w (U⁺ − U⁻) + 2W × couplings inside communities) / (Σ w (2m⁺ + 2m⁻) + 2W × couplings)
//
// where w is a layer's weight and W the coupling. The signs are those of Gómez, Jensen and Arenas (2009), and
// time is that of Mucha and others (2010). Under CPM, U is twice the signed weight inside less γ for each pair in one window.
package layers

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr"
)

// Options says how the layers and the times count. With the zero value each layer has the weight 1,
// each distinct time is a window, and the coupling is 1.
type Options struct {
	// Weights gives some layers, by name, a weight other than 1. A layer of weight 0 is left out.
	Weights map[string]float64
	// Equal gives each layer the weight 1/2m, so that a small one counts as much as a large one.
	Equal bool
	// Resolutions gives some layers their own resolution, in place of the quality's.
	Resolutions map[string]float64
	// Window is the length of a window, which then starts at a multiple of that.
	Window float64
	// Months, in place of Window, cuts dates into so many calendar months, counted from January 1970.
	Months int
	// Coupling is the weight between a vertex and itself in the next window that has any edge. 0 means 1,
	// unless Uncoupled is set, which leaves each window to itself.
	Coupling  float64
	Uncoupled bool
	// Duplicates says what becomes of an edge that one layer has twice in a window. Signed weights are added before
	// their sign is looked at, and the heaviest is the farthest from 0.
	Duplicates csr.Duplicates
	DropLoops  bool
	// Threads is the number of workers; 0 means all cores.
	Threads int
}

// Network is the graph that a search divides, and its null model. Under time its vertices are the
// given ones in each window where they have an edge, in the order of the windows and then of the vertices.
type Network struct {
	graph  *csr.Graph
	layers []layer
	// windows has the start of each, and is nil without time. So are the arrays by vertex.
	windows            []float64
	vertexOf, windowOf []uint32

	signs  int // 2 if any weight is negative, else 1
	links  []links
	totals []float64 // by term: 2m, times the layer's weight
	parts
	couplings csr.Batch
	signed    []float64
	whole     bool
}

type layer struct {
	name               string
	weight, resolution float64 // a resolution of 0 is the quality's
}

// links is some of the edges, once each, with their weights times those of their layers and without their signs.
type links struct {
	csr.Batch
	terms []uint32
}

// Graph returns all layers and couplings summed into one graph, with the weights' signs left out. Without
// time it has the given vertices and names.
func (n *Network) Graph() *csr.Graph { return n.graph }

// Signed reports whether any weight is negative.
func (n *Network) Signed() bool { return n.signs > 1 }

// Windows returns the time at which each window starts, in order. It is nil without time, and must not be changed.
func (n *Network) Windows() []float64 { return n.windows }

// At returns the given vertex and the window that a vertex of the graph stands for. Without time the window is 0.
func (n *Network) At(v int) (vertex, window int) {
	if n.windows == nil {
		return v, 0
	}
	return int(n.vertexOf[v]), int(n.windowOf[v])
}

// A term is numbered by its window, then its layer, then its sign.
func (n *Network) termOf(window, layer uint32, weight float64) uint32 {
	term := (window*uint32(len(n.layers)) + layer) * uint32(n.signs)
	if weight < 0 {
		term++
	}
	return term
}

func (n *Network) layerOf(term int) layer { return n.layers[term/n.signs%len(n.layers)] }

func (n *Network) signOf(term int) float64 { return float64(1 - 2*(term%n.signs)) }

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func (o Options) validate(given *csr.Layered) error {
	isTimed := o.Window != 0 || o.Months != 0 || o.Coupling != 0 || o.Uncoupled
	switch {
	case isTimed && given.Times == nil:
		return errors.New("a window or a coupling needs edges with times")
	case !(o.Window >= 0 && isFinite(o.Window)) || o.Months < 0 || o.Window > 0 && o.Months > 0:
		return errors.New("a window must be one positive length, or a number of months")
	case o.Months > 0 && !given.Dates:
		return errors.New("a window of months needs times that are dates")
	case !(o.Coupling >= 0 && isFinite(o.Coupling)) || o.Coupling > 0 && o.Uncoupled:
		return fmt.Errorf("the coupling %v must be finite and not negative, and 0 if the windows are uncoupled", o.Coupling)
	case o.Equal && len(o.Weights) > 0:
		return errors.New("the layers cannot have both equal weights and given ones")
	case o.Duplicates < csr.DuplicatesAuto || o.Duplicates > csr.DuplicatesSum:
		return fmt.Errorf("unknown way %d to merge duplicates", o.Duplicates)
	}
	return cmp.Or(checkByLayer("weight", o.Weights, 0, given), checkByLayer("resolution", o.Resolutions, math.SmallestNonzeroFloat64, given))
}

func checkByLayer(what string, values map[string]float64, least float64, given *csr.Layered) error {
	const mostListed = 12
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if !slices.Contains(given.LayerNames, name) {
			listed := strings.Join(given.LayerNames[:min(len(given.LayerNames), mostListed)], ", ")
			if len(given.LayerNames) > mostListed {
				listed += " and more"
			}
			return fmt.Errorf("a %s is given for the layer %q, which the graph lacks; its layers are: %s", what, name, cmp.Or(listed, "none"))
		}
		if value := values[name]; !(value >= least && isFinite(value)) {
			return fmt.Errorf("the layer %q cannot have the %s %v", name, what, value)
		}
	}
	return nil
}

func validate(given *csr.Layered) error {
	if given == nil {
		return errors.New("the edges are nil")
	}
	count := len(given.Edges)
	switch {
	case given.Weights != nil && len(given.Weights) != count, given.Layers != nil && len(given.Layers) != count, given.Times != nil && len(given.Times) != count:
		return fmt.Errorf("there are %d edges, but not as many weights, layers or times", count)
	case given.Vertices < 0 || given.Vertices > csr.MaxVertices || int64(count) > math.MaxInt32:
		return fmt.Errorf("a network may have %d vertices and as many edges, not %d and %d", csr.MaxVertices, given.Vertices, count)
	}
	for i, edge := range given.Edges {
		switch {
		case int64(max(edge.From, edge.To)) >= int64(given.Vertices):
			return fmt.Errorf("edge %d has an end that is not among the %d vertices", i, given.Vertices)
		case given.Weights != nil && !isFinite(given.Weights[i]):
			return fmt.Errorf("edge %d has the weight %v", i, given.Weights[i])
		case given.Times != nil && !isFinite(given.Times[i]):
			return fmt.Errorf("edge %d has the time %v", i, given.Times[i])
		case given.Layers != nil && int64(given.Layers[i]) >= int64(len(given.LayerNames)):
			return fmt.Errorf("edge %d is in layer %d, and only %d are named", i, given.Layers[i], len(given.LayerNames))
		}
	}
	return nil
}

package layers

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/plouvain/plouvain/internal/multilayer"
	"github.com/plouvain/plouvain/partition"
)

// parts is the volumes of each vertex.
type parts struct {
	starts []int64
	list   []multilayer.Part
}

// Model returns a quality function on the network in the form that the engine searches. Other programs have no use for it.
func (n *Network) Model(quality partition.Quality) (*multilayer.Model, error) {
	if quality.Function == partition.Bipartite {
		return nil, errors.New("bipartite modularity takes no layers, signs or times")
	}
	if err := quality.Validate(n.graph); err != nil {
		return nil, err
	}
	m := &multilayer.Model{Signed: n.signed, Whole: n.whole}
	for _, coupling := range n.couplings.Weights {
		m.Total += 2 * coupling
	}
	for _, total := range n.totals {
		m.Total += total
	}
	for _, l := range n.links {
		for i, edge := range l.Edges {
			if edge.From == edge.To {
				m.Constant += float64(2 * n.signOf(int(l.terms[i])) * l.Weights[i])
			}
		}
	}
	if quality.Function == partition.CPM {
		n.countVertices(m, quality)
		return m, nil
	}
	m.Starts, m.Parts, m.Prices = n.starts, n.list, make([]float64, len(n.totals))
	for term, total := range n.totals {
		if total > 0 {
			resolution := cmp.Or(n.layerOf(term).resolution, quality.Gamma())
			m.Prices[term], m.Resolution = n.signOf(term)*resolution/total, max(m.Resolution, resolution)
		}
	}
	return m, nil
}

// countVertices makes a model that of CPM, which has a term for each window.
func (n *Network) countVertices(m *multilayer.Model, quality partition.Quality) {
	price := 0.0
	for _, l := range n.layers {
		price += float64(l.weight * cmp.Or(l.resolution, quality.Gamma()))
	}
	count, windows := n.graph.Vertices(), max(len(n.windows), 1)
	m.Starts, m.Parts, m.Prices = make([]int64, count+1), make([]multilayer.Part, count), slices.Repeat([]float64{price}, windows)
	for v := range count {
		_, window := n.At(v)
		m.Starts[v+1], m.Parts[v] = int64(v+1), multilayer.Part{Term: uint32(window), Volume: 1}
	}
	m.Counted = true
	m.Constant += float64(price * float64(count)) // a size squared counts each vertex with itself
	m.Resolution = price * float64(count) * float64(count) / float64(windows) / m.Total
}

// Score returns the quality of a partition of the graph's vertices, or NaN if there is no edge.
func (n *Network) Score(quality partition.Quality, p partition.Partition) (float64, error) {
	m, err := n.modelFor(quality, p)
	if err != nil {
		return 0, err
	}
	sum := m.Constant
	offsets, targets, weights := n.graph.Rows()
	if m.Signed != nil {
		weights = m.Signed
	}
	for v, community := range p {
		for arc := offsets[v]; arc < offsets[v+1]; arc++ {
			switch {
			case p[targets[arc]] != community:
			case weights == nil:
				sum++
			default:
				sum += weights[arc]
			}
		}
	}
	for _, penalty := range penalties(m, p) {
		sum -= penalty
	}
	if m.Total == 0 {
		return math.NaN(), nil
	}
	return sum / m.Total, nil
}

func (n *Network) modelFor(quality partition.Quality, p partition.Partition) (*multilayer.Model, error) {
	if len(p) != n.graph.Vertices() {
		return nil, fmt.Errorf("the partition has %d vertices and the network %d", len(p), n.graph.Vertices())
	}
	return n.Model(quality)
}

// penalties returns what the communities pay in each term.
func penalties(m *multilayer.Model, p partition.Partition) []float64 {
	sums, volumes := make([]float64, len(m.Prices)), make([]float64, len(m.Prices))
	for _, members := range partition.FromLabels(p).Members() {
		for _, v := range members {
			for _, part := range m.Parts[m.Starts[v]:m.Starts[v+1]] {
				volumes[part.Term] += part.Volume
			}
		}
		for _, v := range members {
			for _, part := range m.Parts[m.Starts[v]:m.Starts[v+1]] {
				sums[part.Term] += float64(m.Prices[part.Term] * volumes[part.Term] * volumes[part.Term])
				volumes[part.Term] = 0
			}
		}
	}
	return sums
}

// LayerScore is a partition's modularity on one layer in one window, as if that were the whole graph.
type LayerScore struct {
	Layer  string // empty if the edges have no layers
	Window int    // 0 without time
	Edges  int
	// Modularity is at the layer's resolution, and signed if its weights are. It is NaN without edges.
	Modularity float64
}

// LayerScores scores each layer in each window, in the order of the windows and then of the layers. A resolution of 0 means 1.
func (n *Network) LayerScores(resolution float64, p partition.Partition) ([]LayerScore, error) {
	m, err := n.modelFor(partition.Quality{Resolution: resolution}, p)
	if err != nil {
		return nil, err
	}
	scores, totals := make([]LayerScore, len(n.totals)/n.signs), make([]float64, len(n.totals)/n.signs)
	for term, penalty := range penalties(m, p) {
		score := &scores[term/n.signs]
		score.Layer, score.Window = n.layerOf(term).name, term/n.signs/len(n.layers)
		score.Modularity -= penalty
		totals[term/n.signs] += n.totals[term]
	}
	for _, l := range n.links {
		for i, edge := range l.Edges {
			score := &scores[int(l.terms[i])/n.signs]
			score.Edges++
			if p[edge.From] == p[edge.To] {
				score.Modularity += float64(2 * n.signOf(int(l.terms[i])) * l.Weights[i])
			}
		}
	}
	for i, total := range totals {
		scores[i].Modularity /= total
	}
	return scores, nil
}

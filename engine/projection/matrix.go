package projection

import (
	"context"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr"
)

// entry says that an owner, a vertex of the side being compared, holds an item.
type entry struct {
	owner, item uint32
	weight      float64
}

// entries lists what g's vertices hold. An entry may come more than once.
func entries(g *csr.Graph, side Side, includeSelf bool) iter.Seq[entry] {
	return func(yield func(entry) bool) {
		sides := g.Sides()
		give := func(row, column uint32, weight float64) bool {
			if sides != nil && sides[row] == 1 {
				row, column = column, row
			}
			if side == Columns {
				row, column = column, row
			}
			return yield(entry{row, column, weight})
		}
		for v := range uint32(g.Vertices()) {
			neighbours, weights := g.Row(int(v))
			heaviest := 0.0
			for i, u := range neighbours {
				weight := weightAt(weights, i)
				heaviest = max(heaviest, weight)
				if (sides == nil || sides[u] != sides[v] && (g.Directed() || u > v)) && !give(v, u, weight) {
					return
				}
			}
			loop := g.Loop(int(v))
			if loop == 0 && includeSelf {
				loop = heaviest
			}
			if loop > 0 && sides == nil && !give(v, v, loop) {
				return
			}
		}
	}
}

func weightAt(weights []float64, i int) float64 {
	if weights == nil {
		return 1
	}
	return weights[i]
}

// matrix is a bipartite graph whose first vertices are the owners, and whose
// others are the items, both in the order that they have in the source graph.
type matrix struct {
	*csr.Graph
	source   *csr.Graph
	owners   int
	original []uint32 // each vertex's number in source
	// unit divides the weights, so that no sum overflows. It is a power of two.
	unit float64
}

// lightest, as a share of the heaviest weight, keeps a product of four from underflowing.
const lightest = 1e-75

// census counts the entries of each vertex of g as an owner and as an item.
func census(g *csr.Graph, side Side, includeSelf bool) (items, owners []uint32, heaviest float64) {
	items, owners = make([]uint32, g.Vertices()), make([]uint32, g.Vertices())
	for e := range entries(g, side, includeSelf) {
		items[e.owner]++
		owners[e.item]++
		heaviest = max(heaviest, e.weight)
	}
	return items, owners, heaviest
}

// newMatrix keeps the vertices of a declared side that have no edge. Without
// declared sides, a vertex is an owner or an item only by its entries.
func newMatrix(ctx context.Context, g *csr.Graph, side Side, includeSelf bool, threads int) (m *matrix, err error) {
	// The counts become each vertex's number in the matrix.
	asOwner, asItem, heaviest := census(g, side, includeSelf)
	_, exponent := math.Frexp(heaviest)
	m = &matrix{source: g, unit: math.Ldexp(1, exponent-1)}
	total := 0
	for v, count := range asOwner {
		if total += int(count); count > 0 || g.Sides() != nil && Side(g.Sides()[v]) == side {
			asOwner[v], m.original = uint32(len(m.original)), append(m.original, uint32(v))
		}
	}
	m.owners = len(m.original)
	for v, count := range asItem {
		if count > 0 {
			asItem[v], m.original = uint32(len(m.original)), append(m.original, uint32(v))
		}
	}

	batch := csr.Batch{Edges: make([]csr.Edge, 0, total)}
	if g.Weighted() {
		batch.Weights = make([]float64, 0, total)
	}
	for e := range entries(g, side, includeSelf) {
		batch.Edges = append(batch.Edges, csr.Edge{From: asOwner[e.owner], To: asItem[e.item]})
		if g.Weighted() {
			batch.Weights = append(batch.Weights, max(e.weight/m.unit, lightest))
		}
	}
	m.Graph, _, err = csr.Build(ctx, []csr.Batch{batch}, csr.Options{
		Vertices: len(m.original), Duplicates: csr.DuplicatesCollapse, Threads: threads,
	})
	return m, err
}

// names returns the names of the vertices from lo to hi.
func (m *matrix) names(lo, hi int) []string {
	name, names := nameOf(m.source), make([]string, hi-lo)
	for i, v := range m.original[lo:hi] {
		names[i] = name(int(v))
	}
	return names
}

// sidePrefixes are what a reader puts before the names of two sides that use the same ones.
var sidePrefixes = [2]string{"row:", "col:"}

// nameOf returns the function that names g's vertices as their file did, without
// sidePrefixes. No result here mixes the two sides, so none needs them.
func nameOf(g *csr.Graph) func(v int) string {
	sides := g.Sides()
	for v, side := range sides {
		if !strings.HasPrefix(g.Name(v), sidePrefixes[side]) {
			return g.Name
		}
	}
	if !slices.Contains(sides, 0) || !slices.Contains(sides, 1) {
		return g.Name
	}
	return func(v int) string { return strings.TrimPrefix(g.Name(v), sidePrefixes[sides[v]]) }
}

package partition

// The checker is the definitions written out plainly: serial, with maps, and with
// no code in common with the kernels or with Quality.Score.

import (
	"cmp"
	"math"

	"github.com/plouvain/plouvain/csr"
)

// Verdict is what [Check] finds.
type Verdict struct {
	// Quality is NaN if the graph has no edges.
	Quality     float64
	Communities int
	// Disconnected counts the communities that are in more than one piece.
	Disconnected int
}

// Check evaluates p slowly and simply, as a second opinion on any method.
func Check(g *csr.Graph, p Partition, q Quality) (Verdict, error) {
	if err := cmp.Or(q.Validate(g), p.fits(g)); err != nil {
		return Verdict{}, err
	}
	verdict := Verdict{Quality: qualityByDefinition(g, p, q)}
	for _, pieces := range countPieces(g, p) {
		verdict.Communities++
		if pieces > 1 {
			verdict.Disconnected++
		}
	}
	return verdict, nil
}

// eachEdge visits every edge or arc once, self-loops included.
func eachEdge(g *csr.Graph, visit func(from, to int, weight float64)) {
	for from := range g.Vertices() {
		if loop := g.Loop(from); loop > 0 {
			visit(from, from, loop)
		}
		neighbours, weights := g.Row(from)
		for i, to := range neighbours {
			switch {
			case !g.Directed() && int(to) < from:
			case weights == nil:
				visit(from, int(to), 1)
			default:
				visit(from, int(to), weights[i])
			}
		}
	}
}

type communityTotals struct {
	size, tails, heads float64
	bySide             [2]float64
}

func qualityByDefinition(g *csr.Graph, p Partition, q Quality) float64 {
	if g.Edges() == 0 {
		return math.NaN()
	}
	var unit, m, inside float64
	eachEdge(g, func(_, _ int, weight float64) { unit = max(unit, weight) })
	totals := make(map[uint32]*communityTotals)
	var inOrder []*communityTotals
	for _, community := range p {
		if totals[community] == nil {
			totals[community] = new(communityTotals)
			inOrder = append(inOrder, totals[community])
		}
		totals[community].size++
	}
	eachEdge(g, func(from, to int, weight float64) {
		weight /= unit
		m += weight
		if p[from] == p[to] {
			inside += weight
		}
		tail, head := totals[p[from]], totals[p[to]]
		tail.tails += weight
		head.heads += weight
		if sides := g.Sides(); sides != nil {
			tail.bySide[sides[from]] += weight
			head.bySide[sides[to]] += weight
		}
	})

	var expected float64
	for _, c := range inOrder {
		switch {
		case q.Function == CPM && g.Directed():
			expected += c.size * (c.size - 1) / unit
		case q.Function == CPM:
			expected += c.size * (c.size - 1) / 2 / unit
		case q.Function == Bipartite:
			expected += c.bySide[0] * c.bySide[1] / m
		case g.Directed():
			expected += c.tails * c.heads / m
		default:
			expected += (c.tails + c.heads) * (c.tails + c.heads) / (4 * m)
		}
	}
	return (inside - float64(q.Gamma()*expected)) / m
}

// countPieces returns the number of connected pieces of each community, by
// depth-first search along edges in either direction.
func countPieces(g *csr.Graph, p Partition) map[uint32]int {
	sources := make(map[uint32][]uint32)
	if g.Directed() {
		eachEdge(g, func(from, to int, _ float64) { sources[uint32(to)] = append(sources[uint32(to)], uint32(from)) })
	}
	pieces, seen := make(map[uint32]int), make([]bool, len(p))
	var stack []uint32
	reach := func(community uint32, vertices ...uint32) {
		for _, u := range vertices {
			if !seen[u] && p[u] == community {
				seen[u], stack = true, append(stack, u)
			}
		}
	}
	for start, community := range p {
		if seen[start] {
			continue
		}
		pieces[community]++
		for reach(community, uint32(start)); len(stack) > 0; {
			v := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			neighbours, _ := g.Row(int(v))
			reach(community, neighbours...)
			reach(community, sources[v]...)
		}
	}
	return pieces
}

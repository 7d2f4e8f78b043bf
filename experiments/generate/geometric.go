package generate

import (
	"cmp"
	"math"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/random"
)

// geometric is uniform points in the unit square, joined when nearer than radius.
// The square is cut into strips at least that high, so a block needs only its own
// strip and the one below, and draws both again from their seeds.
type geometric struct {
	radius float64
	strips groups
	seed   uint64
}

type point struct{ x, y float64 }

func planGeometric(s settings, source *random.Source) (layout, error) {
	g := geometric{radius: math.Sqrt(s.degree / math.Pi / float64(s.vertices)), seed: source.Uint64()}
	count := max(1, int(min(1/g.radius, math.Sqrt(float64(s.vertices)))))
	g.strips = make(groups, count+1)
	for range s.vertices {
		g.strips[1+source.Below(count)]++
	}
	for strip := range count {
		g.strips[strip+1] += g.strips[strip]
	}
	return layout{vertices: s.vertices, blocks: count, draw: g.draw}, nil
}

// points returns the points of a strip from left to right, the order of their numbers.
func (g geometric) points(strip int) []point {
	source := random.New(random.Derive(g.seed, uint64(strip)))
	points := make([]point, g.strips.size(strip))
	for i := range points {
		points[i] = point{source.Float64(), (float64(strip) + source.Float64()) / float64(g.strips.count())}
	}
	slices.SortFunc(points, func(a, b point) int { return cmp.Compare(a.x, b.x) })
	return points
}

func (g geometric) draw(edges []csr.Edge, strip int, _ *random.Source) []csr.Edge {
	own := g.points(strip)
	edges = g.join(edges, own, g.strips[strip], own, g.strips[strip])
	if strip > 0 {
		edges = g.join(edges, own, g.strips[strip], g.points(strip-1), g.strips[strip-1])
	}
	return edges
}

// join slides a window over others to find each point's lower-numbered neighbours.
func (g geometric) join(edges []csr.Edge, points []point, first int, others []point, firstOther int) []csr.Edge {
	left := 0
	for i, p := range points {
		for left < len(others) && others[left].x < p.x-g.radius {
			left++
		}
		for j := left; j < len(others) && others[j].x < p.x+g.radius && firstOther+j < first+i; j++ {
			if dx, dy := others[j].x-p.x, others[j].y-p.y; float64(dx*dx)+float64(dy*dy) < g.radius*g.radius {
				edges = append(edges, edge(first+i, firstOther+j))
			}
		}
	}
	return edges
}

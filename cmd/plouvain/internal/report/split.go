package report

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/partition"
)

const (
	// colours is the size of the palette in page.css.
	colours = 10
	// namedMembers is how many best-connected members describe a group.
	namedMembers = 3
)

// group is the whole graph, a community, or a sub-community at any depth.
type group struct {
	content *Content
	parent  *split // nil for the whole graph
	index   int    // among its parent's parts
	id      string // "c" for the whole graph, "c3.1" for part 1 of community 3
	label   string
}

func wholeGraph(content *Content) group { return group{content: content, id: "c"} }

// split is a group divided into parts, largest first. Its vertex numbers are
// those of its own graph. It does not change once made.
type split struct {
	group
	graph    *csr.Graph
	original []uint32 // each vertex's number in the whole graph; nil if the same
	parts    partition.Partition
	members  [][]uint32
	rank     []uint32  // each vertex's position among its part's members
	within   []float64 // each vertex's weight to its own part
}

func newSplit(of group, g *csr.Graph, original []uint32, parts partition.Partition) *split {
	s := &split{
		group: of, graph: g, original: original, parts: parts, members: parts.Members(),
		rank: make([]uint32, len(parts)), within: make([]float64, len(parts)),
	}
	for _, members := range s.members {
		for rank, v := range members {
			s.rank[v] = uint32(rank)
		}
		eachEdge(s.graph, members, func(u, v uint32, weight float64) {
			if parts[u] == parts[v] {
				s.within[u] += weight
				s.within[v] += weight
			}
		})
	}
	return s
}

// eachEdge visits the edges that belong to the vertices: an arc belongs to its
// source and an edge to its lower end. Self-loops are left out.
func eachEdge(g *csr.Graph, vertices []uint32, visit func(u, v uint32, weight float64)) {
	for _, u := range vertices {
		neighbours, weights := g.Row(int(u))
		for i, v := range neighbours {
			switch {
			case v < u && !g.Directed():
			case weights == nil:
				visit(u, v, 1)
			default:
				visit(u, v, weights[i])
			}
		}
	}
}

// addInnerEdges appends a part's own edges, with their ends renumbered.
func (s *split) addInnerEdges(batch *csr.Batch, members []uint32, number func(v uint32) uint32) {
	eachEdge(s.graph, members, func(u, v uint32, weight float64) {
		if s.parts[u] == s.parts[v] {
			batch.Edges = append(batch.Edges, csr.Edge{From: number(u), To: number(v)})
			if s.graph.Weighted() {
				batch.Weights = append(batch.Weights, weight)
			}
		}
	})
}

func (s *split) child(index int) group {
	number := strconv.Itoa(index)
	child := group{content: s.content, parent: s, index: index, id: s.id + "." + number, label: s.label + "-" + number}
	if s.parent == nil {
		child.id, child.label = s.id+number, number
		if s.content.Labels != nil {
			child.label = clip(s.content.Labels[index], maxName)
		}
	}
	return child
}

func (g group) members() []uint32 { return g.parent.members[g.index] }

// open divides the group by running detection on it alone.
func (g group) open(ctx context.Context) (*split, error) {
	var batch csr.Batch
	g.parent.addInnerEdges(&batch, g.members(), func(v uint32) uint32 { return g.parent.rank[v] })
	graph, _, err := csr.Build(ctx, []csr.Batch{batch}, csr.Options{Vertices: len(g.members()), Threads: 1})
	if err != nil {
		return nil, err
	}
	parts := make(partition.Partition, graph.Vertices())
	if graph.Edges() > 0 {
		levels, err := g.content.Detect(ctx, graph, 1)
		if err != nil {
			return nil, err
		}
		parts = levels[len(levels)-1]
	}
	original := make([]uint32, len(parts))
	for i, v := range g.members() {
		original[i] = g.parent.originalOf(v)
	}
	return newSplit(g, graph, original, parts), nil
}

func (s *split) originalOf(v uint32) uint32 {
	if s.original == nil {
		return v
	}
	return s.original[v]
}

func (s *split) name(v uint32) string {
	return clip(s.content.Graph.Name(int(s.originalOf(v))), maxName)
}

// bestConnected returns the count vertices with most weight to their own part.
func (s *split) bestConnected(vertices []uint32, count int) []uint32 {
	return highest(vertices, count, s.within)
}

// highest returns the count vertices of highest score, in that order.
func highest(vertices []uint32, count int, scores []float64) (best []uint32) {
	for _, v := range vertices {
		if len(best) == count && scores[v] <= scores[best[count-1]] {
			continue
		}
		at, _ := slices.BinarySearchFunc(best, v, func(a, b uint32) int {
			return cmp.Or(cmp.Compare(scores[b], scores[a]), cmp.Compare(a, b))
		})
		best = slices.Insert(best, at, v)
		best = best[:min(len(best), count)]
	}
	return best
}

// part is how the page presents one part of a split.
type part struct {
	ID, Label  string
	Vertices   int
	Colour     int
	Members    []string // the best connected
	shortLabel string   // of a sub-community, without its parent's
}

func (s *split) part(index int) part {
	child := s.child(index)
	p := part{ID: child.id, Label: child.label, Vertices: len(s.members[index]), Colour: s.colour(index)}
	for _, v := range s.bestConnected(s.members[index], namedMembers) {
		p.Members = append(p.Members, s.name(v))
	}
	if s.parent != nil {
		p.shortLabel = "-" + strconv.Itoa(index)
	}
	return p
}

func (s *split) largestParts(limit int) (parts []part) {
	for index := range min(len(s.members), limit) {
		parts = append(parts, s.part(index))
	}
	return parts
}

// colour gives the largest part the colour that its group had in the view above.
func (s *split) colour(index int) int {
	if s.parent != nil {
		index += s.parent.colour(s.index)
	}
	return index % colours
}

func (p part) description() string {
	return "Community " + p.Label + ": " + counted(p.Vertices, "vertex") + ", such as " + strings.Join(p.Members, ", ")
}

func (s *split) shareOfLargest(count int) float64 {
	vertices := 0
	for _, members := range s.members[:count] {
		vertices += len(members)
	}
	return float64(vertices) / float64(len(s.parts))
}

// link is the total weight between two things in a drawing.
type link struct {
	a, b   int
	weight float64
}

// linkSums adds up the weights between count things.
type linkSums struct {
	count int
	sums  []float64
}

func newLinkSums(count int) linkSums { return linkSums{count, make([]float64, count*count)} }

func (l linkSums) add(a, b int, weight float64) { l.sums[min(a, b)*l.count+max(a, b)] += weight }

// strongestFirst returns the links, with weights as shares of the greatest.
func (l linkSums) strongestFirst() (links []link) {
	for i, sum := range l.sums {
		if a, b := i/l.count, i%l.count; sum > 0 && a != b {
			links = append(links, link{a, b, min(sum, math.MaxFloat64)})
		}
	}
	slices.SortStableFunc(links, func(x, y link) int { return cmp.Compare(y.weight, x.weight) })
	for i := len(links) - 1; i >= 0; i-- {
		links[i].weight /= links[0].weight
	}
	return links
}

package report

import (
	"cmp"
	"iter"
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

// split is a group divided into parts, largest first. Its vertex numbers are
// those of its own graph. It does not change once made.
type split struct {
	group
	graph       *csr.Graph
	undirected  *csr.Graph // for drawings and links, which ignore direction
	original    []uint32   // each vertex's number in the whole graph; nil if the same
	members     partition.Cover
	parts       partition.Partition // nil for a cover
	memberships [][]uint32          // only for a cover
	paths       []string            // of the parts, if they are nested groups
	shown       []part              // the largest parts
}

// partsOf returns v's parts in increasing order. Only in a cover may they be more or fewer than one.
func (s *split) partsOf(v uint32) []uint32 {
	if s.parts == nil {
		return s.memberships[v]
	}
	return s.parts[v : v+1]
}

func (s *split) holds(index int, v uint32) bool {
	_, found := slices.BinarySearch(s.partsOf(v), uint32(index))
	return found
}

// edgesAt yields the other end and the weight of u's edges, or of its outgoing arcs. It leaves a self-loop out.
func edgesAt(g *csr.Graph, u uint32) iter.Seq2[uint32, float64] {
	return func(yield func(uint32, float64) bool) {
		neighbours, weights := g.Row(int(u))
		for i, v := range neighbours {
			weight := 1.0
			if weights != nil {
				weight = weights[i]
			}
			if !yield(v, weight) {
				return
			}
		}
	}
}

func (s *split) child(index int) group {
	number := strconv.Itoa(index)
	child := group{content: s.content, parent: s, index: index, id: s.id + "." + number, label: s.label + "-" + number}
	if s.parent == nil {
		child.id = s.id + number
	}
	switch {
	case s.paths != nil:
		child.label = clipName(s.paths[index])
	case s.parent == nil:
		child.label = clipName(s.content.label(index))
	}
	return child
}

func (g group) members() []uint32 { return g.parent.members[g.index] }

func (s *split) originalOf(v uint32) uint32 {
	if s.original == nil {
		return v
	}
	return s.original[v]
}

func (s *split) name(v uint32) string {
	return clipName(s.content.Graph.Name(int(s.originalOf(v))))
}

// weightTo returns the weight between u and the members of a part.
func (s *split) weightTo(index int, u uint32) (sum float64) {
	for v, weight := range edgesAt(s.undirected, u) {
		if s.holds(index, v) {
			sum += weight
		}
	}
	return sum
}

// highest returns the count items of highest score, in that order. Of equals, the earlier comes first.
func highest(items []uint32, count int, score func(item uint32) float64) (best []uint32) {
	var scores []float64
	for _, item := range items {
		value := score(item)
		if len(best) == count && value <= scores[count-1] {
			continue
		}
		at, _ := slices.BinarySearchFunc(scores, value, func(kept, value float64) int { return cmp.Or(cmp.Compare(value, kept), -1) })
		best, scores = slices.Insert(best, at, item), slices.Insert(scores, at, value)
		best, scores = best[:min(len(best), count)], scores[:min(len(scores), count)]
	}
	return best
}

// part is how the page presents one part of a split.
type part struct {
	ID, Label  string
	Vertices   int
	Colour     int
	Members    []string // the best connected
	named      []uint32 // the same, as vertices of the split
	shortLabel string   // of a sub-community, without its parent's
}

func (s *split) part(index int) part {
	if index < len(s.shown) {
		return s.shown[index]
	}
	child := s.child(index)
	p := part{ID: child.id, Label: child.label, Vertices: len(s.members[index]), Colour: s.colour(index)}
	p.named = highest(s.members[index], namedMembers, func(v uint32) float64 { return s.weightTo(index, v) })
	for _, v := range p.named {
		p.Members = append(p.Members, s.name(v))
	}
	if s.parent != nil {
		p.shortLabel = strings.TrimPrefix(p.Label, s.label)
	}
	return p
}

func (s *split) largestParts(limit int) []part { return s.shown[:min(len(s.shown), limit)] }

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

// shareOfLargest returns the share of the vertices that are in the count largest parts.
func (s *split) shareOfLargest(count int) float64 {
	vertices := 0
	for v := range uint32(s.graph.Vertices()) {
		if parts := s.partsOf(v); len(parts) > 0 && int(parts[0]) < count {
			vertices++
		}
	}
	return float64(vertices) / float64(s.graph.Vertices())
}

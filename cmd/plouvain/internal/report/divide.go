package report

import (
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/partition"
)

// maxDepth bounds the steps of a path that are followed. Groups that differ only below it are shown as one.
const maxDepth = 32

// wholeGraph divides the graph into the communities, or into the first of its nested groups.
func wholeGraph(ctx context.Context, content *Content) (*split, error) {
	s := &split{group: group{content: content, id: "c"}, graph: content.Graph, parts: content.Communities}
	switch {
	case content.Cover != nil:
		s.parts, s.members, s.memberships = nil, content.Cover, content.Cover.Memberships(s.graph.Vertices())
	case content.Paths != nil:
		s.followPaths()
	case s.parts == nil: // a graph without vertices
		s.parts = partition.Partition{}
	}
	return s, s.describe(ctx, maxRows, content.Threads)
}

// open divides the group into the nested groups that it has, or else by detection on it alone.
func (g group) open(ctx context.Context) (*split, error) {
	graph, err := g.parent.graph.Subgraph(ctx, g.members())
	if err != nil {
		return nil, err
	}
	s := &split{group: g, graph: graph}
	for _, v := range g.members() {
		s.original = append(s.original, g.parent.originalOf(v))
	}
	if g.content.Paths != nil {
		s.followPaths()
	} else if s.parts, err = g.content.clearParts(ctx, graph); err != nil {
		return nil, err
	}
	return s, s.describe(ctx, maxBubbles, 1)
}

// describe completes a split that has its parts, and presents the largest up to limit.
func (s *split) describe(ctx context.Context, limit, threads int) (err error) {
	if s.undirected, err = s.graph.Undirected(ctx, threads); err != nil {
		return err
	}
	if s.parts != nil {
		s.members = s.parts.Members()
	}
	for index := range min(len(s.members), limit) {
		s.shown = append(s.shown, s.part(index))
	}
	return ctx.Err()
}

// hasParts is false for a community that stays whole.
func (s *split) hasParts() bool { return s.parent == nil || len(s.members) > 1 }

// clearParts detects communities in g, and returns one part if they are no clearer than in a random graph.
func (c *Content) clearParts(ctx context.Context, g *csr.Graph) (partition.Partition, error) {
	whole := make(partition.Partition, g.Vertices())
	g, err := g.WithoutLoops().Undirected(ctx, 1)
	if err != nil || g.Edges() == 0 {
		return whole, err
	}
	levels, err := c.Detect(ctx, g, 1)
	if err != nil {
		return nil, err
	}
	parts := levels[len(levels)-1]
	score, err := partition.Quality{}.Score(ctx, g, parts, 1)
	if score > min(chanceModularity(g), clearModularity) {
		return parts, err
	}
	return whole, err
}

// clearModularity shows parts that are worth drawing even where chance would give as much, as in a tree.
const clearModularity = 0.35

// chanceModularity estimates the highest modularity of a random graph with g's degrees k, as the mean of √k over the
// mean of k (after Reichardt and Bornholdt 2006). With weights, the root of a vertex's sum of squares stands for √k.
func chanceModularity(g *csr.Graph) float64 {
	var spread, volume float64
	for u := range uint32(g.Vertices()) {
		norm := 0.0
		for _, weight := range edgesAt(g, u) {
			norm, volume = math.Hypot(norm, weight), volume+weight
		}
		spread += norm
	}
	return spread / volume
}

// followPaths divides the split's vertices at the first depth where their paths differ.
func (s *split) followPaths() {
	paths, keys := make([]string, s.graph.Vertices()), make([]string, s.graph.Vertices())
	for v := range paths {
		paths[v] = s.content.path(s.content.Communities[s.originalOf(uint32(v))])
	}
	for depth := 1; depth <= maxDepth; depth++ {
		for v, path := range paths {
			keys[v] = ancestor(path, depth)
		}
		s.parts = partition.FromLabels(keys)
		if s.parts.Count() > 1 || slices.Equal(keys, paths) {
			break
		}
	}
	s.paths = make([]string, s.parts.Count())
	for v, index := range s.parts {
		s.paths[index] = keys[v]
	}
}

// path returns a community's path. A vertex that the file lacks has none, and gets one of its own.
func (c *Content) path(community uint32) string {
	if c.Paths[community] == "" {
		return "/unlisted " + strconv.Itoa(int(community))
	}
	return c.Paths[community]
}

// ancestor returns the first steps of a path: /3 for /3/0 at depth 1.
func ancestor(path string, depth int) string {
	end := 0
	for range depth {
		next := strings.IndexByte(path[end+1:], '/')
		if next < 0 {
			return path
		}
		end += 1 + next
	}
	return path[:end]
}

// nestedLevels returns the partition at each depth of the paths, deepest first.
func nestedLevels(content *Content) (levels partition.Hierarchy) {
	keys := make([]string, len(content.Communities))
	for depth := 1; depth <= maxDepth && (levels == nil || levels[0].Count() < len(content.Paths)); depth++ {
		for v, community := range content.Communities {
			keys[v] = ancestor(content.path(community), depth)
		}
		levels = slices.Insert(levels, 0, partition.FromLabels(keys))
	}
	return levels
}

package report

import (
	"cmp"
	"context"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/partition"
)

// dropNegative keeps only the edges of positive weight, since a line between enemies would read as a bond.
func (c *Content) dropNegative(ctx context.Context) error {
	model, err := c.Network.Model(c.Quality)
	if err != nil {
		return err
	}
	var batch csr.Batch
	offsets, targets, _ := c.Graph.Rows()
	for u := range uint32(c.Graph.Vertices()) {
		for arc := offsets[u]; arc < offsets[u+1]; arc++ {
			if u < targets[arc] && model.Signed[arc] > 0 {
				batch.Edges, batch.Weights = append(batch.Edges, csr.Edge{From: u, To: targets[arc]}), append(batch.Weights, model.Signed[arc])
			}
		}
	}
	c.Graph, _, err = csr.Build(ctx, []csr.Batch{batch}, csr.Options{Vertices: c.Graph.Vertices(), Names: c.Graph.Names(), Threads: c.Threads})
	if err != nil {
		return err
	}
	if c.Cover != nil {
		c.Measures, err = partition.MeasureCover(ctx, c.Graph, c.Cover, c.Threads)
	} else {
		c.Measures, err = partition.Measure(ctx, c.Graph, c.Communities, c.Threads)
	}
	return err
}

// window is the communities at one time.
type window struct {
	label       string
	vertices    []uint32
	communities []uint32 // of each of vertices
}

// foldTime turns a partition of vertices in windows into a cover of the vertices themselves, in which a
// community has all that are ever in it. The graph becomes the sum of the windows, without their couplings.
func (c *Content) foldTime(ctx context.Context) (windows []window, err error) {
	vertexOf, windowOf := make([]uint32, c.Graph.Vertices()), make([]int, c.Graph.Vertices())
	numbers, firsts := map[int]uint32{}, []uint32{}
	for v := range vertexOf {
		var given int
		given, windowOf[v] = c.Network.At(v)
		if _, isKnown := numbers[given]; !isKnown {
			numbers[given], firsts = uint32(len(firsts)), append(firsts, uint32(v))
		}
		vertexOf[v] = numbers[given]
	}
	if c.Graph, err = sumWindows(ctx, c, vertexOf, windowOf, firsts); err != nil {
		return nil, err
	}
	c.Attributes = slices.Clone(c.Attributes)
	for i, attribute := range c.Attributes {
		c.Attributes[i].Of = make([]uint32, len(firsts))
		for v, value := range attribute.Of { // a file's row may be given to any one of a vertex's windows
			c.Attributes[i].Of[vertexOf[v]] = cmp.Or(value, c.Attributes[i].Of[vertexOf[v]])
		}
	}

	renumbered := c.coverEver(vertexOf)
	windows = make([]window, len(c.Starts))
	for v, community := range c.Communities {
		w := &windows[windowOf[v]]
		w.label, w.vertices, w.communities = c.Starts[windowOf[v]], append(w.vertices, vertexOf[v]), append(w.communities, renumbered[community])
	}
	c.Communities = nil
	c.Measures, err = partition.MeasureCover(ctx, c.Graph, c.Cover, c.Threads)
	return windows, err
}

// sumWindows returns the graph of the edges inside windows. firsts has a vertex of c.Graph for each of its own.
func sumWindows(ctx context.Context, c *Content, vertexOf []uint32, windowOf []int, firsts []uint32) (*csr.Graph, error) {
	var batch csr.Batch
	add := func(u, v uint32, weight float64) {
		batch.Edges, batch.Weights = append(batch.Edges, csr.Edge{From: vertexOf[u], To: vertexOf[v]}), append(batch.Weights, weight)
	}
	for u := range uint32(len(vertexOf)) {
		if weight := c.Graph.Loop(int(u)); weight > 0 {
			add(u, u, weight)
		}
		for v, weight := range edgesAt(c.Graph, u) {
			if u < v && windowOf[u] == windowOf[v] {
				add(u, v, weight)
			}
		}
	}
	names := make([]string, len(firsts))
	for i, v := range firsts {
		names[i] = c.Graph.Name(int(v))
	}
	g, _, err := csr.Build(ctx, []csr.Batch{batch}, csr.Options{Names: csr.TextNames(names), Duplicates: csr.DuplicatesSum, Threads: c.Threads})
	return g, err
}

// coverEver sets the cover and its labels, and returns each community's number in it.
func (c *Content) coverEver(vertexOf []uint32) (renumbered []uint32) {
	members := c.Communities.Members()
	for community, vertices := range members {
		vertices = pick(vertexOf, vertices)
		slices.Sort(vertices)
		members[community] = slices.Compact(vertices)
	}
	order := firstNumbers(len(members))
	slices.SortStableFunc(order, func(a, b uint32) int { return cmp.Compare(len(members[b]), len(members[a])) })
	renumbered, labels := make([]uint32, len(order)), make([]string, len(order))
	for i, community := range order {
		renumbered[community], labels[i] = uint32(i), c.label(int(community))
	}
	c.Cover, c.Labels = pick(members, order), labels
	return renumbered
}

// pick returns the items at the given positions.
func pick[T any](items []T, positions []uint32) []T {
	picked := make([]T, len(positions))
	for i, position := range positions {
		picked[i] = items[position]
	}
	return picked
}

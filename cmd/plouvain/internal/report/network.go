package report

import (
	"cmp"
	"context"
	"slices"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/copies"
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
	copied := copies.Of(c.Network)
	if c.Graph, err = c.sumWindows(ctx, copied); err != nil {
		return nil, err
	}
	c.Attributes = copies.PickAttributes(c.Attributes, copied.First)
	renumbered := c.coverEver(copied)
	windows = make([]window, len(c.Starts))
	for v, community := range c.Communities {
		i := c.windowOf(uint32(v))
		w := &windows[i]
		w.label, w.vertices, w.communities = c.Starts[i], append(w.vertices, copied.Vertex[v]), append(w.communities, renumbered[community])
	}
	c.Communities = nil
	c.Measures, err = partition.MeasureCover(ctx, c.Graph, c.Cover, c.Threads)
	return windows, err
}

func (c *Content) windowOf(v uint32) int {
	_, window := c.Network.At(int(v))
	return window
}

// sumWindows returns the graph of the edges inside windows.
func (c *Content) sumWindows(ctx context.Context, copied copies.Copies) (*csr.Graph, error) {
	var batch csr.Batch
	add := func(u, v uint32, weight float64) {
		batch.Edges, batch.Weights = append(batch.Edges, csr.Edge{From: copied.Vertex[u], To: copied.Vertex[v]}), append(batch.Weights, weight)
	}
	for u := range uint32(len(copied.Vertex)) {
		if weight := c.Graph.Loop(int(u)); weight > 0 {
			add(u, u, weight)
		}
		for v, weight := range edgesAt(c.Graph, u) {
			if u < v && c.windowOf(u) == c.windowOf(v) {
				add(u, v, weight)
			}
		}
	}
	g, _, err := csr.Build(ctx, []csr.Batch{batch}, csr.Options{Names: copied.Names(c.Graph), Duplicates: csr.DuplicatesSum, Threads: c.Threads})
	return g, err
}

// coverEver sets the cover and its labels, and returns each community's number in it.
func (c *Content) coverEver(copied copies.Copies) (renumbered []uint32) {
	members := copied.Cover(c.Communities.Members())
	order := firstNumbers(len(members))
	slices.SortStableFunc(order, func(a, b uint32) int { return cmp.Compare(len(members[b]), len(members[a])) })
	renumbered, labels := make([]uint32, len(order)), make([]string, len(order))
	for i, community := range order {
		renumbered[community], labels[i] = uint32(i), c.label(int(community))
	}
	c.Cover, c.Labels = copies.Pick(members, order), labels
	return renumbered
}

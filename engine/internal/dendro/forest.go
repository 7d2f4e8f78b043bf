package dendro

import (
	"slices"

	"github.com/plouvain/plouvain/internal/unionfind"
	"github.com/plouvain/plouvain/partition"
)

// Forest is a dendrogram under construction.
type Forest struct {
	partition.Dendrogram
	trees unionfind.Forest // of the nodes
	top   []uint32         // for the lowest node of a tree, the tree's root
}

// NewForest returns the forest of single vertices.
func NewForest(vertices int) *Forest {
	f := &Forest{partition.Dendrogram{Vertices: vertices}, unionfind.New(2 * vertices), make([]uint32, vertices)}
	for v := range f.top {
		f.top[v] = uint32(v)
	}
	return f
}

// Root returns the root of the tree that holds node.
func (f *Forest) Root(node uint32) uint32 { return f.top[f.trees.Root(node)] }

// Join merges the two trees that hold a and b, and returns the new root.
func (f *Forest) Join(a, b uint32, height float64) uint32 {
	a, b = f.Root(a), f.Root(b)
	root := uint32(f.Vertices + len(f.Merges))
	f.trees.Link(a, b)
	f.trees.Link(a, root)
	f.top[f.trees.Root(root)] = root
	f.Merges = append(f.Merges, partition.Merge{Left: min(a, b), Right: max(a, b), Height: height})
	return root
}

// Split records a division by one vertex from each side.
type Split [2]uint32

// Undo joins what a divisive method split, last split first, at heights 1, 2, ...
func (f *Forest) Undo(splits []Split) {
	for i, split := range slices.Backward(splits) {
		f.Join(split[0], split[1], float64(len(splits)-i))
	}
}

// Finish returns the dendrogram alone, so that the rest can be collected.
func (f *Forest) Finish() *partition.Dendrogram { return new(f.Dendrogram) }

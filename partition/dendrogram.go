package partition

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/sched"
)

// Dendrogram is a sequence of merges that starts from single vertices. Its nodes
// are numbered as in SciPy: the vertices first, and then merge i makes the node
// Vertices+i. It is a forest, with one tree for each component of its graph.
type Dendrogram struct {
	Vertices int
	Merges   []Merge
	// Uncut is the number of leading merges that no cut undoes. They assemble, in
	// no meaningful order, the communities that a divisive method left whole.
	Uncut int
}

// Merge joins two earlier nodes. Heights start from 0 and never fall.
type Merge struct {
	Left, Right uint32
	Height      float64
}

// Cut returns the partition into the given number of communities. It is an error
// to ask for fewer than the forest has trees, or for more than it has leaves.
func (d *Dendrogram) Cut(communities int) (Partition, error) {
	if err := d.validate(); err != nil {
		return nil, err
	}
	if trees := d.Vertices - len(d.Merges); communities < trees {
		return nil, fmt.Errorf("cannot cut into %d communities: the fewest possible is %d, one for each connected component",
			communities, trees)
	}
	if leaves := d.Vertices - d.Uncut; communities > leaves {
		return nil, fmt.Errorf("cannot cut into %d communities: the most possible is %d", communities, leaves)
	}
	return d.after(d.Vertices - communities), nil
}

// after returns the partition that the first merges make.
func (d *Dendrogram) after(merges int) Partition {
	top := make([]uint32, d.Vertices+merges)
	for node := range top {
		top[node] = uint32(node)
	}
	for i := merges - 1; i >= 0; i-- {
		top[d.Merges[i].Left], top[d.Merges[i].Right] = top[d.Vertices+i], top[d.Vertices+i]
	}
	return FromLabels(top[:d.Vertices])
}

// BestCut returns the cut with the highest modularity on the undirected graph g
// at a resolution (0 means 1), and of equal cuts the finest. It takes time
// O(m log n).
func (d *Dendrogram) BestCut(ctx context.Context, g *csr.Graph, resolution float64) (Partition, error) {
	quality := Quality{Resolution: resolution}
	switch err := errors.Join(quality.Validate(g), d.validate()); {
	case err != nil:
		return nil, err
	case g.Directed():
		return nil, errors.New("cutting a dendrogram by modularity needs an undirected graph")
	case g.Vertices() != d.Vertices:
		return nil, fmt.Errorf("the dendrogram has %d vertices and the graph %d", d.Vertices, g.Vertices())
	}
	const roundingError = 1e-14 // a smaller rise in modularity is a tie
	best := d.Uncut
	err := sched.Run(ctx, 1, func(team *sched.Team) error {
		var rise float64 // since the best cut
		for i, gain := range d.gains(team, g, quality.Gamma())[d.Uncut:] {
			if rise += gain; rise > roundingError {
				best, rise = d.Uncut+i+1, 0
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return d.after(best), nil
}

// gains returns the change in modularity at each merge.
func (d *Dendrogram) gains(team *sched.Team, g *csr.Graph, gamma float64) []float64 {
	unit, history := heaviestEdge(team, g), d.history()
	gains := make([]float64, len(d.Merges)) // at first, the weight between the two sides
	volume := make([]float64, d.Vertices, d.Vertices+len(d.Merges))
	var total float64
	for v := range volume {
		team.Check()
		volume[v] = 2 * (g.Loop(v) / unit)
		neighbours, weights := g.Row(v)
		for i, u := range neighbours {
			weight := 1.0
			if weights != nil {
				weight = weights[i] / unit
			}
			volume[v] += weight
			if int(u) < v {
				if merge := history.meeting(u, uint32(v)); merge != neverMerged {
					gains[merge] += weight
				}
			}
		}
		total += volume[v]
	}
	for i, merge := range d.Merges {
		left, right := volume[merge.Left], volume[merge.Right]
		volume = append(volume, left+right)
		gains[i] = 2 * (gains[i]/total - float64(gamma*(left/total)*(right/total)))
	}
	return gains
}

const neverMerged = math.MaxUint32

// mergeHistory tells when two vertices met, which a union-find forgets as it
// shortens paths. Each merge links the smaller side's root to the larger's, and the
// link keeps the merge's number. Paths are logarithmic however deep the dendrogram
// is, and merges grow later towards a root.
type mergeHistory []struct{ parent, merge uint32 }

func (d *Dendrogram) history() mergeHistory {
	history, sizes := make(mergeHistory, d.Vertices), d.sizes()
	root := make([]uint32, len(sizes))
	for v := range history {
		root[v], history[v].merge = uint32(v), neverMerged
	}
	for i, merge := range d.Merges {
		small, large := merge.Left, merge.Right
		if sizes[small] > sizes[large] {
			small, large = large, small
		}
		link := &history[root[small]]
		link.parent, link.merge = root[large], uint32(i)
		root[d.Vertices+i] = root[large]
	}
	return history
}

// meeting returns the merge that first puts two distinct vertices together.
func (h mergeHistory) meeting(u, v uint32) (merge uint32) {
	for u != v && merge != neverMerged {
		if h[v].merge < h[u].merge {
			u, v = v, u
		}
		u, merge = h[u].parent, h[u].merge
	}
	return merge
}

// sizes returns the number of vertices under each node.
func (d *Dendrogram) sizes() []uint32 {
	sizes := make([]uint32, d.Vertices, d.Vertices+len(d.Merges))
	for v := range sizes {
		sizes[v] = 1
	}
	for _, merge := range d.Merges {
		sizes = append(sizes, sizes[merge.Left]+sizes[merge.Right])
	}
	return sizes
}

func (d *Dendrogram) validate() error {
	if d.Vertices < 0 || d.Uncut < 0 || d.Uncut > len(d.Merges) {
		return fmt.Errorf("a dendrogram cannot have %d vertices and %d merges, %d of them uncut", d.Vertices, len(d.Merges), d.Uncut)
	}
	merged := make([]bool, d.Vertices+len(d.Merges))
	var height float64
	for i, merge := range d.Merges {
		for _, node := range [...]uint32{merge.Left, merge.Right} {
			if int(node) >= d.Vertices+i || merged[node] {
				return fmt.Errorf("merge %d of the dendrogram uses node %d, which is not a root by then", i, node)
			}
			merged[node] = true
		}
		if !(merge.Height >= height && merge.Height <= math.MaxFloat64) {
			return fmt.Errorf("merge %d of the dendrogram has height %v: heights must be finite and never fall", i, merge.Height)
		}
		height = merge.Height
	}
	return nil
}

package control

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// NestOptions configures [Nest].
type NestOptions struct {
	// Engine configures each division. [engine.Best] and Progress apply to the
	// first, of the whole graph; below it the best effort becomes Leiden.
	Engine engine.Options
	// Size is the most vertices that a group may have without being divided again.
	Size int
	// MinSize is that of [Options], for each division.
	MinSize int
	// Earlier, if not nil, is the nesting of an earlier version of the graph, as
	// [ReadNesting] matches it with this one. A group whose fingerprint still holds
	// keeps its vertices together, under the same path. The vertices of the others
	// start where they were, and may move.
	Earlier *Nesting
}

// Validate reports an option that is out of range, or that the others cannot honour.
func (o NestOptions) Validate() error {
	switch {
	case o.Size < 1:
		return fmt.Errorf("the size of nested groups, %d, must be at least 1", o.Size)
	case o.MinSize > o.Size:
		return fmt.Errorf("the least size, %d, is above the size of nested groups, %d", o.MinSize, o.Size)
	case o.Engine.Quality.Function == partition.CPM:
		return errors.New("CPM judges a community's subgraph as it does the whole graph, so it would divide nothing again: nest by modularity")
	case o.Engine.MaxSize > 0:
		return errors.New("nested groups have a size of their own, and take no size limit")
	case o.Engine.Initial != nil || o.Engine.Fixed != nil:
		return errors.New("nested groups start from an earlier nesting, not from an initial partition or fixed vertices")
	}
	return Options{Engine: o.Engine, MinSize: o.MinSize}.Validate()
}

// Nest partitions g, then divides each community of more than options.Size
// vertices on its own subgraph, and so on down. It runs the engine once for each
// group that it divides, in parallel over the groups of a depth.
func Nest(ctx context.Context, g *csr.Graph, options NestOptions) (*Nesting, error) {
	if g == nil {
		return nil, errors.New("the graph is nil")
	}
	if err := options.Validate(); err != nil {
		return nil, err
	}
	hashes, err := vertexHashes(ctx, g, options)
	if err != nil {
		return nil, err
	}
	n := &nester{graph: g, options: options, earlierSteps: stepsBelow(options.Earlier)}
	if n.earlier, err = compare(options.Earlier, hashes); err != nil {
		return nil, err
	}
	whole := branch{members: make([]uint32, g.Vertices())}
	for v := range whole.members {
		whole.members[v] = uint32(v)
	}
	for pending := []branch{whole}; len(pending) > 0; {
		if pending, err = n.divideAll(ctx, pending); err != nil {
			return nil, err
		}
	}
	return n.nesting(hashes)
}

// nester holds the state of [Nest], which goes down one depth at a time.
type nester struct {
	graph   *csr.Graph
	options NestOptions
	earlier []earlierGroup // of each group of options.Earlier
	leaves  []branch

	earlierSteps map[string][]string // below each path of options.Earlier

	smallComponents, blocked int
}

// branch is a group at any depth. The whole graph has the path "".
type branch struct {
	path    string
	members []uint32 // in increasing order
	// inPieces says that only the earlier nesting holds the members together. Such a group is divided, however small.
	inPieces bool
}

// division is a branch's children, and how many of them are below MinSize.
type division struct {
	children                 []branch
	smallComponents, blocked int
	err                      error
}

// divideAll divides the branches of one depth, and returns those of the next that
// are still too large. A branch with more than a worker's share of the vertices
// gets all the workers, and the others get one each.
func (n *nester) divideAll(ctx context.Context, branches []branch) (next []branch, err error) {
	slices.SortStableFunc(branches, func(a, b branch) int { return cmp.Compare(len(b.members), len(a.members)) })
	vertices := 0
	for _, b := range branches {
		vertices += len(b.members)
	}
	divisions, workers, shared := make([]division, len(branches)), sched.Workers(n.options.Engine.Threads), 0
	for ; shared < len(branches) && len(branches[shared].members)*workers >= vertices; shared++ {
		divisions[shared] = n.divide(ctx, branches[shared], workers)
	}
	err = sched.Run(ctx, workers, func(team *sched.Team) error {
		team.Each(len(branches)-shared, func(_, i int) { divisions[shared+i] = n.divide(ctx, branches[shared+i], 1) })
		return nil
	})
	for i, d := range divisions {
		if err = cmp.Or(err, d.err); err != nil {
			return nil, err
		}
		next = append(next, n.settle(branches[i], d)...)
	}
	return next, nil
}

// settle records the leaves that a division gives, and returns its other children.
func (n *nester) settle(parent branch, d division) (large []branch) {
	if len(d.children) == 1 && parent.path != "" {
		n.leaves = append(n.leaves, parent)
		return nil
	}
	n.smallComponents += d.smallComponents
	n.blocked += d.blocked
	for _, child := range d.children {
		if len(child.members) > n.options.Size || child.inPieces {
			large = append(large, child)
		} else {
			n.leaves = append(n.leaves, child)
		}
	}
	return large
}

func (n *nester) divide(ctx context.Context, b branch, threads int) division {
	start, unchanged := n.startWithin(b)
	if unchanged && !b.inPieces {
		return division{children: []branch{b}}
	}
	g, err := n.graphOf(ctx, b)
	if err != nil {
		return division{err: err}
	}
	result, err := n.detectWithin(ctx, b, g, start, threads)
	if err != nil {
		return division{err: err}
	}
	start.reserved = n.earlierSteps[b.path]
	labels, err := start.Carry(result.Communities)
	d := division{smallComponents: result.SmallComponents, blocked: result.Blocked, err: err}
	inPieces := n.findPieces(g, result.Communities)
	for community, members := range result.Communities.Members() {
		for i, index := range members {
			members[i] = b.members[index]
		}
		d.children = append(d.children, branch{b.path + "/" + pathStep(labelOf(labels, community)), members, inPieces[community]})
	}
	return d
}

// labelOf returns a community's label, or its number if there are no labels.
func labelOf(labels []string, community int) string {
	if labels == nil {
		return strconv.Itoa(community)
	}
	return labels[community]
}

// graphOf returns the subgraph of a branch, whose vertex i is members[i].
func (n *nester) graphOf(ctx context.Context, b branch) (*csr.Graph, error) {
	if b.path == "" {
		return n.graph, nil
	}
	return n.graph.Subgraph(ctx, b.members)
}

// detectWithin partitions g, the subgraph of b.
func (n *nester) detectWithin(ctx context.Context, b branch, g *csr.Graph, start *Start, threads int) (*Result, error) {
	options := n.options.Engine
	options.Threads, options.Initial, options.Fixed = threads, start.Communities, start.Fixed
	if b.path != "" {
		options = withoutBest(options)
		options.Seed, options.Progress = random.Derive(options.Seed, hashText([]byte(b.path))), nil
	}
	result, err := Detect(ctx, g, Options{Engine: options, MinSize: n.options.MinSize})
	if err == nil && b.path != "" && options.Initial != nil && result.Communities.Count() == 1 {
		// The fast effort and the sequential schedule do not divide the community that they start from.
		options.Initial, options.Fixed, *start = nil, nil, Start{}
		return Detect(ctx, g, Options{Engine: options, MinSize: n.options.MinSize})
	}
	return result, err
}

// nesting numbers and labels the leaves.
func (n *nester) nesting(hashes []uint64) (*Nesting, error) {
	leafOf := make([]uint32, n.graph.Vertices())
	for leaf, b := range n.leaves {
		for _, v := range b.members {
			leafOf[v] = uint32(leaf)
		}
	}
	nesting := &Nesting{
		Communities: partition.FromLabels(leafOf), Groups: make([]Group, len(n.leaves)),
		SmallComponents: n.smallComponents, Blocked: n.blocked,
	}
	labels, err := n.earlierLabels().Carry(nesting.Communities)
	if err != nil {
		return nil, err
	}
	fingerprints := fingerprintsOf(nesting.Communities, hashes)
	for _, leaf := range n.leaves {
		community := int(nesting.Communities[leaf.members[0]])
		nesting.Groups[community] = Group{
			Label: labelOf(labels, community), Path: leaf.path,
			Indivisible: len(leaf.members) > n.options.Size, Fingerprint: fingerprints[community],
		}
	}
	return nesting, nil
}

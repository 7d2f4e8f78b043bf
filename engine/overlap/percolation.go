package overlap

// Clique percolation (Palla, Derényi, Farkas and Vicsek 2005). Two cliques of k
// vertices are adjacent if they share k-1, and a community is all that can be reached
// from one. It is enough to link the maximal cliques that share k-1 vertices.
//
// Comparing all pairs of cliques at a hub is too slow. So the shared vertices are
// chosen one at a time, in increasing order, keeping the cliques that hold them all.
// A branch ends once its cliques are linked, which in dense parts is almost at once.
// Only links that exist are skipped, so the order of work does not change the result.

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/cohesive"
	"github.com/plouvain/plouvain/internal/sorted"
	"github.com/plouvain/plouvain/internal/unionfind"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// DefaultK is the default of [PercolationOptions.K].
const DefaultK = 4

// PercolationOptions configures [CliquePercolation].
type PercolationOptions struct {
	// K is the number of vertices in a clique, at least 2. 0 means DefaultK.
	K int
	// MinSize leaves out smaller communities.
	MinSize int
	// Limit is as in [cohesive.Options]. The maximal cliques are held in memory.
	Limit int64
	// Threads is the number of workers; 0 means all cores.
	Threads int
}

// CliquePercolation returns the k-clique communities of g, ignoring weights. Its
// error wraps [cohesive.ErrLimit] if the maximal cliques are too many.
func CliquePercolation(ctx context.Context, g *csr.Graph, options PercolationOptions) (cover partition.Cover, err error) {
	k := cmp.Or(options.K, DefaultK)
	switch {
	case g == nil:
		return nil, errNoGraph
	case k < 2:
		return nil, fmt.Errorf("clique percolation needs cliques of at least 2 vertices, not %d", k)
	}
	var cliques partition.Cover
	err = cohesive.Cliques(ctx, g, cohesive.Options{MinSize: k, Limit: options.Limit, Threads: options.Threads}, func(members []uint32) error {
		if len(cliques) == csr.MaxVertices {
			return fmt.Errorf("the cliques are %w of %d", cohesive.ErrLimit, csr.MaxVertices)
		}
		cliques = append(cliques, slices.Clone(members))
		return nil
	})
	if err != nil {
		return nil, err
	}
	err = sched.Run(ctx, options.Threads, func(team *sched.Team) error {
		p := percolation{team, cliques, k, unionfind.New(len(cliques))}
		holders := cliques.Memberships(g.Vertices())
		team.Ranges(len(holders), groupsPerTask, func(_, lo, hi int) {
			for v := lo; v < hi; v++ {
				p.link(holders[v], uint32(v), 1)
			}
		})
		roots := make(partition.Partition, len(cliques))
		for clique := range roots {
			roots[clique] = p.forest.Root(uint32(clique))
		}
		cover = unite(team, roots.Members(), options.MinSize, func(clique uint32) []uint32 { return cliques[clique] })
		return nil
	})
	return cover, err
}

type percolation struct {
	team    *sched.Team
	cliques partition.Cover
	k       int
	forest  unionfind.Forest // of cliques
}

// link takes cliques that all hold some chosen vertices, of which last is the highest,
// and links those that share enough higher ones to make k-1.
func (p *percolation) link(cliques []uint32, last uint32, chosen int) {
	// Cliques found one after the other tend to differ little, and settle most branches.
	for i := 1; i < len(cliques); i++ {
		if pair := cliques[i-1 : i+1]; !p.linked(pair) && sorted.Shares(p.cliques[pair[0]], p.cliques[pair[1]], p.k-1) {
			p.forest.Link(pair[0], pair[1])
		}
	}
	stillToChoose := p.k - 1 - chosen
	if stillToChoose == 0 || p.linked(cliques) {
		return
	}
	p.team.Check()
	branches := p.branches(cliques, last)
	for _, b := range branches[:max(0, len(branches)-stillToChoose+1)] {
		p.link(b.cliques, b.vertex, chosen+1)
	}
}

func (p *percolation) linked(cliques []uint32) bool {
	return !slices.ContainsFunc(cliques, func(clique uint32) bool { return p.forest.Root(clique) != p.forest.Root(cliques[0]) })
}

// branch is a vertex and the cliques that hold it.
type branch struct {
	vertex  uint32
	cliques []uint32
}

// branches returns, in increasing order, the vertices above last that are shared by
// cliques not yet linked.
func (p *percolation) branches(cliques []uint32, last uint32) (branches []branch) {
	holders := make(map[uint32][]uint32)
	for _, clique := range cliques {
		at, _ := slices.BinarySearch(p.cliques[clique], last)
		for _, v := range p.cliques[clique][at+1:] {
			holders[v] = append(holders[v], clique)
		}
	}
	for v, cliques := range holders {
		if !p.linked(cliques) {
			branches = append(branches, branch{v, cliques})
		}
	}
	slices.SortFunc(branches, func(a, b branch) int { return cmp.Compare(a.vertex, b.vertex) })
	return branches
}

// Package cnm is the greedy agglomeration of Clauset, Newman and Moore (2004): it
// always merges the two adjacent communities that raise modularity most. Wakita
// and Tsurumi's balanced merging (2007) is an option.
//
// The paper keeps a tree and a heap for each community, and updates those of all
// neighbours at each merge. Here a community is a node of the dendrogram, and
// never changes. Each pair belongs to its younger community, which lists its
// links once, when it is made. A merge therefore writes one flat list and touches
// no neighbour, and a community whose best partner is gone finds that out when it
// reaches the head of the queue. The merges are still exactly the greedy ones.
package cnm

import (
	"context"
	"math"
	"math/bits"
	"time"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/internal/dendro"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// Options configures [Cluster]. The zero value is the original method.
type Options struct {
	// Balanced multiplies each positive gain by the ratio of the smaller community's
	// number of vertices to the larger's, so that communities grow at the same pace.
	Balanced bool
	// Resolution is modularity's γ; 0 means 1.
	Resolution float64
	// Threads is the number of workers, 0 for all cores. Only the set-up uses them:
	// each merge depends on the one before.
	Threads int
}

// Cluster merges until each component of the undirected graph g is one community.
// The height of a merge is its number, from 1, and ties go to the oldest communities.
//
// It takes memory O(m), and for each merge time in proportion to the neighbours of
// the two communities, where all the neighbours of degree one of a vertex count as
// two. A hub with d other neighbours can still take O(d²).
func Cluster(ctx context.Context, g *csr.Graph, options Options) (d *partition.Dendrogram, err error) {
	quality := partition.Quality{Resolution: options.Resolution}
	if err := quality.Validate(g); err != nil {
		return nil, err
	}
	err = sched.Run(ctx, options.Threads, func(team *sched.Team) error {
		scaled, err := dendro.Scale(team, g, "cnm", dendro.Lightest)
		if err != nil {
			return err
		}
		a := newAgglomeration(team, scaled, quality.Gamma(), options.Balanced)
		for a.queue.Len() > 0 {
			team.Check()
			if first := a.queue.First(); a.nodes[a.partner[first]].size == 0 {
				a.choosePartner(first)
			} else {
				a.merge(first, a.partner[first])
			}
		}
		d = a.forest.Finish()
		return nil
	})
	return d, err
}

// Estimate projects the running time of [Cluster], to an order of magnitude. Lists
// grow long in a small world, where most vertices are within log n steps, and at a
// hub whose neighbours are not leaves. On meshes and roads they stay short.
func Estimate(g *csr.Graph, options Options) time.Duration {
	const (
		nanosecondsPerLink        = 4
		plainShare, balancedShare = 0.01, 0.002 // the share of the edges in a typical merge's lists
	)
	share, hub := plainShare, 0.0
	if options.Balanced {
		share = balancedShare
	}
	offsets, _, _ := g.Rows()
	for v := range g.Vertices() {
		neighbours, _ := g.Row(v)
		listed := 0 // it may take them in one at a time
		for _, u := range neighbours {
			listed += dendro.Count(!isLeaf(offsets, u, g.Loop(int(u))))
		}
		hub = max(hub, float64(listed))
	}
	near, _ := dendro.Reach(g, bits.Len(uint(g.Vertices())))
	return dendro.Nanoseconds(nanosecondsPerLink * max(share*near*float64(g.Edges()), hub*hub/2))
}

type agglomeration struct {
	gamma, total float64
	balanced     bool
	forest       *dendro.Forest
	queue        *dendro.Queue // communities, by the priority of merging with their partner
	leaves       *leaves

	// Indexed by node of the dendrogram:
	nodes   []community
	links   [][]link
	partner []uint32
}

type community struct {
	volume float64
	size   uint32 // 0 once it is merged
	slot   uint32 // while a list is written, perhaps the index of the link to this community
}

// link is the weight to a community as it was when the list was written.
type link struct {
	to     uint32
	weight float64
}

func newAgglomeration(team *sched.Team, g *dendro.Graph, gamma float64, balanced bool) *agglomeration {
	const verticesPerTask = 1 << 10
	n := g.Vertices()
	degrees, total := g.Degrees()
	a := &agglomeration{
		gamma: gamma, total: total, balanced: balanced, forest: dendro.NewForest(n), queue: dendro.NewQueue(2 * n),
		nodes: make([]community, 2*n), links: make([][]link, 2*n), partner: make([]uint32, 2*n), leaves: newLeaves(team, g),
	}
	links := make([]link, len(g.Targets))
	team.Ranges(n, verticesPerTask, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			first, end := g.Offsets[v], g.Offsets[v+1]
			list := links[first:first:end]
			for arc := first; arc < end && !a.leaves.waiting[v]; arc++ {
				if !a.leaves.waiting[g.Targets[arc]] {
					list = append(list, link{g.Targets[arc], g.Weights[arc]})
				}
			}
			a.nodes[v], a.links[v] = community{volume: degrees[v], size: 1}, list
		}
	})
	for v := range n {
		team.Check()
		a.choosePartner(uint32(v))
	}
	return a
}

// priority orders the merges. Unless balanced it is the gain in modularity times
// (2m)²/2, which is exact for an unweighted graph.
func (a *agglomeration) priority(x, y community, weight float64) float64 {
	gain := float64(weight*a.total) - float64(a.gamma*x.volume*y.volume)
	if a.balanced && gain > 0 {
		gain *= float64(min(x.size, y.size)) / float64(max(x.size, y.size))
	}
	return gain
}

// choosePartner queues c for its best merge with an older community.
func (a *agglomeration) choosePartner(c uint32) {
	self, best, partner := a.nodes[c], math.Inf(-1), c
	for _, l := range a.links[c] {
		if other := a.nodes[l.to]; other.size > 0 && l.to < c {
			if priority := a.priority(self, other, l.weight); priority > best || priority == best && l.to < partner {
				best, partner = priority, l.to
			}
		}
	}
	if a.partner[c] = partner; partner == c {
		a.queue.Remove(c)
	} else {
		a.queue.Set(c, -best)
	}
}

func (a *agglomeration) merge(x, y uint32) {
	c := a.forest.Join(x, y, float64(len(a.forest.Merges)+1))
	a.nodes[c] = community{volume: a.nodes[x].volume + a.nodes[y].volume, size: a.nodes[x].size + a.nodes[y].size}
	long, short := a.links[x], a.links[y]
	if len(long) < len(short) {
		long, short = short, long
	}
	for _, gone := range [...]uint32{x, y} {
		a.nodes[gone].size, a.links[gone] = 0, nil
		a.queue.Remove(gone)
	}
	a.links[c] = a.gather(c, a.gather(c, long[:0], long), short)
	a.links[c] = a.leaves.replace(y, a.leaves.replace(x, a.links[c]))
	a.choosePartner(c)
}

// gather adds old links to the list of c, which has one for each present neighbour.
// list may overlay old.
func (a *agglomeration) gather(c uint32, list, old []link) []link {
	for _, l := range old {
		other := &a.nodes[l.to]
		if other.size == 0 {
			if l.to = a.forest.Root(l.to); l.to == c {
				continue
			}
			other = &a.nodes[l.to]
		}
		if slot := int(other.slot); slot < len(list) && list[slot].to == l.to {
			list[slot].weight += l.weight
		} else {
			other.slot, list = uint32(len(list)), append(list, l)
		}
	}
	return list
}

package cohesive

import (
	"context"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/unionfind"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// Components returns the connected components, largest first. An isolated vertex
// is one. It takes time nearly linear in the edges.
func Components(ctx context.Context, g *csr.Graph, options Options) (components partition.Cover, err error) {
	err = run(ctx, g, options, func(team *sched.Team, g rows) error {
		forest, chunks := unionfind.New(g.vertices()), sched.Split(team, g.offsets, arcsPerTask)
		team.Chunks(chunks, func(_, lo, hi int) {
			for v := uint32(lo); v < uint32(hi); v++ {
				for _, u := range g.of(v) {
					if u > v {
						break
					}
					forest.Link(u, v)
				}
			}
		})
		roots := make([]uint32, g.vertices())
		team.Chunks(chunks, func(_, lo, hi int) {
			for v := lo; v < hi; v++ {
				roots[v] = forest.Root(uint32(v))
			}
		})
		components = atLeast(options.MinSize, partition.FromLabels(roots).Members())
		return nil
	})
	return components, err
}

func atLeast(size int, groups partition.Cover) partition.Cover {
	return slices.DeleteFunc(groups, func(members []uint32) bool { return len(members) < size })
}

// Biconnected returns the biconnected components, largest first: the maximal
// subgraphs that stay connected without any one of their vertices. A bridge is
// one, of two vertices, and an isolated vertex is in none. The vertices that are
// in several are the articulation points.
//
// It is the depth-first search of Hopcroft and Tarjan (1973), which takes linear
// time on one thread.
func Biconnected(ctx context.Context, g *csr.Graph, options Options) (components partition.Cover, err error) {
	err = run(ctx, g, options, func(team *sched.Team, g rows) error {
		search := depthFirst{team: team, graph: g, arrival: make([]uint32, g.vertices())}
		for root := range uint32(g.vertices()) {
			if search.arrival[root] == 0 {
				search.from(root)
			}
		}
		components = atLeast(options.MinSize, search.found).Canonical()
		return nil
	})
	return components, err
}

// depthFirst keeps its own stack, since a path may hold every vertex.
type depthFirst struct {
	team    *sched.Team
	graph   rows
	clock   uint32
	arrival []uint32 // when each vertex was first reached, from 1
	path    []visit
	pending []uint32 // reached, and not yet in a component with their parent
	found   partition.Cover
}

// visit is a vertex on the path from the root.
type visit struct {
	vertex  uint32
	next    uint32 // how much of its row has been read
	low     uint32 // the earliest arrival that an edge from its subtree reaches
	pending uint32 // its index in pending
}

func (d *depthFirst) from(root uint32) {
	d.pending = d.pending[:0]
	for d.enter(root); len(d.path) > 0; {
		top := &d.path[len(d.path)-1]
		row := d.graph.of(top.vertex)
		for ; int(top.next) < len(row) && d.arrival[row[top.next]] != 0; top.next++ {
			top.low = min(top.low, d.arrival[row[top.next]])
		}
		if int(top.next) < len(row) {
			d.enter(row[top.next])
		} else {
			d.leave()
		}
	}
}

func (d *depthFirst) enter(v uint32) {
	const verticesPerCheck = 1 << 12
	if d.clock++; d.clock%verticesPerCheck == 0 {
		d.team.Check()
	}
	d.arrival[v] = d.clock
	d.path = append(d.path, visit{vertex: v, low: d.clock, pending: uint32(len(d.pending))})
	d.pending = append(d.pending, v)
}

// leave steps back to the parent. If no edge from the subtree reaches above the
// parent, the parent and the subtree's pending vertices are a component.
func (d *depthFirst) leave() {
	child := d.path[len(d.path)-1]
	if d.path = d.path[:len(d.path)-1]; len(d.path) == 0 {
		return
	}
	parent := &d.path[len(d.path)-1]
	if parent.low = min(parent.low, child.low); child.low >= d.arrival[parent.vertex] {
		members := slices.Concat(d.pending[child.pending:], []uint32{parent.vertex})
		slices.Sort(members)
		d.found, d.pending = append(d.found, members), d.pending[:child.pending]
	}
}

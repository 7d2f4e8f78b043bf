package partition

import (
	"context"
	"math"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/sorted"
	"github.com/plouvain/plouvain/sched"
)

// Profile holds the figures by which a community is ranked and named.
type Profile struct {
	// Inside is the weight of the edges or arcs between members, self-loops included. Each counts once.
	Inside float64
	// Outside is the weight of those between a member and another vertex. In a directed
	// graph it is the sum of In, which enters the community, and Out, which leaves it.
	Outside, In, Out float64
	// Density is the share of the pairs of members that an edge joins, whatever it weighs, or NaN
	// without a pair. Pairs are ordered in a directed graph, and join the sides in a bipartite one.
	Density float64
	// Central lists up to three members with the most weight to the others, most first, ties by number.
	Central []uint32
}

const (
	centralMembers = 3
	// pieceMembers is the most members in a piece, so that no giant community falls to one worker.
	pieceMembers = 1 << 8
	// piecesPerTask makes a task of small communities worth claiming.
	piecesPerTask = 8
)

// Profiles returns the profile of each community, in one pass over the edges. For a partition, pass
// [Partition.Members]. The result does not depend on the number of threads; 0 means all cores.
func Profiles(ctx context.Context, g *csr.Graph, cover Cover, threads int) ([]Profile, error) {
	profiles := make([]Profile, len(cover))
	err := describe(ctx, g, cover, threads, func(d *describer) {
		var pieces []piece
		firstPiece := make([]int, len(cover)+1)
		for c, members := range cover {
			for some := range slices.Chunk(members, pieceMembers) {
				pieces = append(pieces, piece{community: uint32(c), members: some})
			}
			firstPiece[c+1] = len(pieces)
		}
		degrees := d.degreesIfOverlapping()
		d.team.Ranges(len(pieces), piecesPerTask, func(_, lo, hi int) {
			for i := lo; i < hi; i++ {
				d.weigh(&pieces[i], degrees)
			}
		})
		d.team.Ranges(len(cover), scoreGrain, func(_, lo, hi int) {
			for c := lo; c < hi; c++ {
				profiles[c] = d.profile(len(cover[c]), pieces[firstPiece[c]:firstPiece[c+1]])
			}
		})
	})
	if err != nil {
		return nil, err
	}
	return profiles, nil
}

// The entries of describer.home that are no community.
const (
	inNone    = math.MaxUint32
	inSeveral = math.MaxUint32 - 1
)

// describer holds what [Profiles] and [Placements] share. It does not change once made.
type describer struct {
	team  *sched.Team
	cover Cover
	// graphs is the graph and, if that is directed, its reverse. Their rows together hold all edges at a vertex.
	graphs   []*csr.Graph
	unit     float64  // weights are divided by it so that no sum overflows; a power of two, so none is rounded
	home     []uint32 // each vertex's only community
	overlaps bool
}

func describe(ctx context.Context, g *csr.Graph, cover Cover, threads int, job func(*describer)) error {
	if err := cover.fits(g.Vertices()); err != nil {
		return err
	}
	d := &describer{cover: cover, graphs: []*csr.Graph{g}, home: slices.Repeat([]uint32{inNone}, g.Vertices())}
	for c, members := range cover {
		for _, v := range members {
			if d.home[v] == inNone {
				d.home[v] = uint32(c)
			} else {
				d.home[v], d.overlaps = inSeveral, true
			}
		}
	}
	return sched.Run(ctx, threads, func(team *sched.Team) error {
		if g.Directed() {
			reverse, err := reversed(ctx, team, g)
			if err != nil {
				return err
			}
			d.graphs = append(d.graphs, reverse)
		}
		_, exponent := math.Frexp(heaviestEdge(team, g))
		d.team, d.unit = team, math.Ldexp(1, exponent-1)
		job(d)
		return nil
	})
}

// reversed returns g with every arc turned round, and without self-loops.
func reversed(ctx context.Context, team *sched.Team, g *csr.Graph) (*csr.Graph, error) {
	offsets, targets, weights := g.Rows()
	arcs := csr.Batch{Edges: make([]csr.Edge, len(targets)), Weights: weights}
	team.Ranges(g.Vertices(), scoreGrain, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			for at := offsets[v]; at < offsets[v+1]; at++ {
				arcs.Edges[at] = csr.Edge{From: targets[at], To: uint32(v)}
			}
		}
	})
	reverse, _, err := csr.Build(ctx, []csr.Batch{arcs}, csr.Options{Vertices: g.Vertices(), Directed: true, Threads: team.Workers()})
	return reverse, err
}

// piece is some members of a community, and the sums over their rows.
type piece struct {
	community uint32
	members   []uint32

	innerEnds    int // edge ends, so twice the edges
	onSecondSide int
	inside       float64
	outside      [2]float64 // in each of describer.graphs
	central      ranking
}

// ranking keeps the heaviest few of the vertices that are offered. Of equal ones it prefers the earlier.
type ranking struct {
	vertices [centralMembers]uint32
	weights  [centralMembers]float64
	count    int
}

func (r *ranking) offer(v uint32, weight float64) {
	place := r.count
	for place > 0 && weight > r.weights[place-1] {
		place--
	}
	if place < centralMembers {
		copy(r.vertices[place+1:], r.vertices[place:])
		copy(r.weights[place+1:], r.weights[place:])
		r.vertices[place], r.weights[place], r.count = v, weight, min(r.count+1, centralMembers)
	}
}

// degreesIfOverlapping returns the weight of each row in each of d.graphs. With it, a hub
// that is in many communities need not be read whole for each.
func (d *describer) degreesIfOverlapping() (degrees [][2]float64) {
	if d.overlaps {
		degrees = make([][2]float64, len(d.home))
	}
	d.team.Ranges(len(degrees), scoreGrain, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			for direction, g := range d.graphs {
				neighbours, weights := g.Row(v)
				for i := range neighbours {
					degrees[v][direction] += weightAt(weights, i, d.unit)
				}
			}
		}
	})
	return degrees
}

// weigh fills in the sums of a piece.
func (d *describer) weigh(p *piece, degrees [][2]float64) {
	sides := d.graphs[0].Sides()
	for _, v := range p.members {
		var toOthers float64
		for direction, g := range d.graphs {
			neighbours, weights := g.Row(int(v))
			var inner, outer float64
			if d.overlaps {
				for i := range sorted.Common(neighbours, d.cover[p.community]) {
					inner += weightAt(weights, i, d.unit)
					p.innerEnds++
				}
				outer = degrees[v][direction] - inner // both add in the row's order, so without outer edges this is 0
			} else {
				for i, u := range neighbours {
					if d.home[u] == p.community {
						inner += weightAt(weights, i, d.unit)
						p.innerEnds++
					} else {
						outer += weightAt(weights, i, d.unit)
					}
				}
			}
			toOthers += inner
			p.outside[direction] += outer
		}
		p.inside += float64(toOthers/2) + d.graphs[0].Loop(int(v))/d.unit
		p.central.offer(v, toOthers)
		if sides != nil {
			p.onSecondSide += int(sides[v])
		}
	}
}

// profile adds up the pieces of a community.
func (d *describer) profile(size int, pieces []piece) Profile {
	var all piece
	for _, p := range pieces {
		all.innerEnds += p.innerEnds
		all.onSecondSide += p.onSecondSide
		all.inside += p.inside
		all.outside[0] += p.outside[0]
		all.outside[1] += p.outside[1]
		for i, v := range p.central.vertices[:p.central.count] {
			all.central.offer(v, p.central.weights[i])
		}
	}
	profile := Profile{
		Inside: all.inside * d.unit, Outside: (all.outside[0] + all.outside[1]) * d.unit,
		Central: slices.Clone(all.central.vertices[:all.central.count]),
	}
	g, possible := d.graphs[0], float64(size)*float64(size-1)/2
	if g.Sides() != nil {
		possible = float64(all.onSecondSide) * float64(size-all.onSecondSide)
	}
	if g.Directed() {
		possible *= 2
		profile.Out, profile.In = all.outside[0]*d.unit, all.outside[1]*d.unit
	}
	profile.Density = float64(all.innerEnds/2) / possible
	return profile
}

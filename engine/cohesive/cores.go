package cohesive

import (
	"context"
	"sync/atomic"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

// Cores returns each vertex's core number: the highest k for which it is in a
// subgraph whose vertices all have k neighbours or more. It takes linear time.
// Of the options, only Threads applies.
func Cores(ctx context.Context, g *csr.Graph, options Options) (cores []uint32, err error) {
	err = run(ctx, g, options, func(team *sched.Team, g rows) error {
		var memory arena.Arena
		defer memory.Free()
		cores = peel(team, &memory, g).core
		return nil
	})
	return cores, err
}

// peeling removes the vertices in rounds. For k = 0, 1, ..., a round takes every
// vertex that has at most k neighbours left, until there is none. Which worker
// meets a vertex does not change its round.
//
// Ordered by round and then by number, the vertices are in a degeneracy order:
// none has more later neighbours than its core number.
type peeling struct {
	team  *sched.Team
	graph rows
	// degree counts the neighbours left. It is exact only while it is above k.
	// Workers share it only in remove, which uses atomic operations.
	degree      []int32
	core, round []uint32
	rounds      uint32
	fallen      [][]uint32 // each worker's share of the next round
	neighbours  [][]uint32 // each worker's scratch
}

const (
	// scansPerTask and removalsPerTask make a task last some tens of microseconds.
	scansPerTask    = 1 << 14
	removalsPerTask = 1 << 9
)

// peel returns a peeling that lies in memory, all but its core numbers.
func peel(team *sched.Team, memory *arena.Arena, g rows) *peeling {
	n := g.vertices()
	p := &peeling{
		team: team, graph: g, degree: arena.Take[int32](memory, n), core: make([]uint32, n), round: arena.Take[uint32](memory, n),
		fallen: make([][]uint32, team.Workers()), neighbours: make([][]uint32, team.Workers()),
	}
	for worker := range p.fallen {
		p.fallen[worker] = arena.Take[uint32](memory, min(n, 2*n/team.Workers()))[:0]
	}
	left := make([][]uint32, (n+scansPerTask-1)/scansPerTask) // the vertices not yet removed, in blocks
	blocks := arena.Take[uint32](memory, n)
	team.Ranges(n, scansPerTask, func(_, lo, hi int) {
		block := blocks[lo:lo:hi]
		for v := uint32(lo); v < uint32(hi); v++ {
			p.degree[v] = int32(len(g.of(v)))
			block = append(block, v)
		}
		left[lo/scansPerTask] = block
	})
	round := arena.Take[uint32](memory, n)[:0]
	for k, removed := int32(0), 0; removed < n; k++ {
		p.beginCore(k, left)
		for round = p.takeFallen(round); len(round) > 0; round = p.takeFallen(round) {
			p.remove(k, round)
			removed += len(round)
		}
	}
	return p
}

// beginCore moves the vertices of degree k from left to fallen, and drops those
// that a lower k removed.
func (p *peeling) beginCore(k int32, left [][]uint32) {
	p.team.Each(len(left), func(worker, block int) {
		kept, fallen := left[block][:0], p.fallen[worker]
		for _, v := range left[block] {
			if degree := p.degree[v]; degree > k {
				kept = append(kept, v)
			} else if degree == k {
				fallen = append(fallen, v)
			}
		}
		left[block], p.fallen[worker] = kept, fallen
	})
}

// takeFallen returns the next round, in the storage of the last.
func (p *peeling) takeFallen(last []uint32) []uint32 {
	round := last[:0]
	for worker, fallen := range p.fallen {
		round, p.fallen[worker] = append(round, fallen...), fallen[:0]
	}
	return round
}

// remove takes out a round of vertices, and finds those whose degree falls to k.
func (p *peeling) remove(k int32, round []uint32) {
	p.rounds++
	p.team.Ranges(len(round), removalsPerTask, func(worker, lo, hi int) {
		neighbours := p.neighbours[worker][:0]
		for _, v := range round[lo:hi] {
			p.core[v], p.round[v] = uint32(k), p.rounds
			neighbours = append(neighbours, p.graph.of(v)...)
		}
		fallen := p.fallen[worker]
		for _, u := range p.above(k, neighbours) {
			if atomic.AddInt32(&p.degree[u], -1) == k {
				fallen = append(fallen, u)
			}
		}
		p.fallen[worker], p.neighbours[worker] = fallen, neighbours
	})
}

// above keeps the vertices whose degree is above k. That cannot be predicted, so it
// is a loop of its own that compiles to no branch, and whose cache misses overlap.
func (p *peeling) above(k int32, vertices []uint32) []uint32 {
	degree, kept := p.degree, 0
	for _, v := range vertices {
		vertices[kept] = v
		kept += int(uint32(k-atomic.LoadInt32(&degree[v])) >> 31) // the sign bit
	}
	return vertices[:kept]
}

// before reports whether u precedes v in the degeneracy order.
func (p *peeling) before(u, v uint32) bool {
	return uint64(p.round[u])<<32|uint64(u) < uint64(p.round[v])<<32|uint64(v)
}

// laterRows returns each vertex's neighbours that follow it in the degeneracy order.
func (p *peeling) laterRows() rows {
	later := rows{offsets: make([]int64, len(p.graph.offsets))}
	chunks := sched.Split(p.team, p.graph.offsets, arcsPerTask)
	p.team.Chunks(chunks, func(_, lo, hi int) {
		for v := uint32(lo); v < uint32(hi); v++ {
			for _, u := range p.graph.of(v) {
				if p.before(v, u) {
					later.offsets[v]++
				}
			}
		}
	})
	later.targets = make([]uint32, sched.Scan(p.team, later.offsets))
	p.team.Chunks(chunks, func(_, lo, hi int) {
		for v := uint32(lo); v < uint32(hi); v++ {
			row := later.of(v)[:0]
			for _, u := range p.graph.of(v) {
				if p.before(v, u) {
					row = append(row, u)
				}
			}
		}
	})
	return later
}

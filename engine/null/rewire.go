package null

import (
	"context"
	"math/bits"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/sched"
)

const (
	// swapSweeps offers every edge about 20 swaps, so that the chance of its staying
	// in place is negligible even where most swaps are refused.
	swapSweeps = 10
	// swapGrain is the number of swaps between two checks for cancellation.
	swapGrain = 1 << 14
)

// rewire returns a random graph with g's degrees, drawn by double edge swaps:
// a–b and c–d become a–d and c–b, unless that makes a self-loop or a repeat.
// Each step is symmetric, so the chain favours no graph. Self-loops stay.
func rewire(ctx context.Context, g *csr.Graph, seed uint64, threads int) (*csr.Graph, error) {
	s := swapper{source: random.New(seed), directed: g.Directed(), sides: g.Sides()}
	var loops csr.Batch
	err := sched.Run(ctx, 1, func(team *sched.Team) error {
		loops = s.load(team, g)
		for range swapSweeps {
			team.Ranges(len(s.Edges), swapGrain, func(_, lo, hi int) {
				for i := lo; i < hi; i++ {
					s.trySwap(i, s.source.Below(len(s.Edges)))
				}
			})
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	s.present = edgeSet{} // free it for the builder
	rewired, _, err := csr.Build(ctx, []csr.Batch{s.Batch, loops},
		csr.Options{Vertices: g.Vertices(), Directed: g.Directed(), Sides: g.Sides(), Threads: threads})
	return rewired, err
}

// swapper holds the edges in motion. A weight keeps its place in the batch, so
// it follows one end of its edge: in a directed graph, the source.
type swapper struct {
	csr.Batch
	present  edgeSet
	source   random.Source
	directed bool
	sides    []uint8
}

// load takes in g's edges, and returns its self-loops.
func (s *swapper) load(team *sched.Team, g *csr.Graph) (loops csr.Batch) {
	s.present = newEdgeSet(g.Edges())
	s.Edges = make([]csr.Edge, 0, g.Edges())
	for v := range uint32(g.Vertices()) {
		team.Check()
		if weight := g.Loop(int(v)); weight > 0 {
			loops.Edges = append(loops.Edges, csr.Edge{From: v, To: v})
			if g.Weighted() {
				loops.Weights = append(loops.Weights, weight)
			}
		}
		neighbours, weights := g.Row(int(v))
		for i, u := range neighbours {
			if u < v && !s.directed {
				continue
			}
			s.present.add(s.key(v, u))
			s.Edges = append(s.Edges, csr.Edge{From: v, To: u})
			if weights != nil {
				s.Weights = append(s.Weights, weights[i])
			}
		}
	}
	return loops
}

func (s *swapper) trySwap(i, j int) {
	a, b, c, d := s.Edges[i].From, s.Edges[i].To, s.Edges[j].From, s.Edges[j].To
	if !s.directed && s.source.Below(2) == 0 {
		a, b = b, a
	}
	if a == d || c == b || s.sides != nil && s.sides[b] != s.sides[d] ||
		s.present.has(s.key(a, d)) || s.present.has(s.key(c, b)) {
		return
	}
	s.present.remove(s.key(a, b))
	s.present.remove(s.key(c, d))
	s.present.add(s.key(a, d))
	s.present.add(s.key(c, b))
	s.Edges[i].From, s.Edges[i].To, s.Edges[j].To = a, d, b
}

// key is never 0, because the ends differ.
func (s *swapper) key(from, to uint32) uint64 {
	if !s.directed {
		from, to = min(from, to), max(from, to)
	}
	return uint64(from)<<32 | uint64(to)
}

// edgeSet is a set of keys by linear probing, at most half full; 0 marks a free
// slot. Unlike a map it leaves no tombstones under endless removal.
type edgeSet struct {
	slots []uint64
	shift int
}

func newEdgeSet(capacity int) edgeSet {
	size := bits.Len(uint(capacity)) + 1
	return edgeSet{make([]uint64, 1<<size), 64 - size}
}

// home is Fibonacci hashing, after folding the source into the low half.
func (set edgeSet) home(key uint64) int {
	return int((key ^ key>>29) * 0x9e3779b97f4a7c15 >> set.shift)
}

// find returns key's slot, or the free slot where it belongs.
func (set edgeSet) find(key uint64) int {
	slot := set.home(key)
	for set.slots[slot] != key && set.slots[slot] != 0 {
		slot = (slot + 1) & (len(set.slots) - 1)
	}
	return slot
}

func (set edgeSet) has(key uint64) bool { return set.slots[set.find(key)] != 0 }

func (set edgeSet) add(key uint64) { set.slots[set.find(key)] = key }

// remove closes the gap by moving back the keys that had probed past it.
func (set edgeSet) remove(key uint64) {
	mask, gap := len(set.slots)-1, set.find(key)
	for slot := (gap + 1) & mask; set.slots[slot] != 0; slot = (slot + 1) & mask {
		if (slot-set.home(set.slots[slot]))&mask >= (slot-gap)&mask {
			set.slots[gap], gap = set.slots[slot], slot
		}
	}
	set.slots[gap] = 0
}

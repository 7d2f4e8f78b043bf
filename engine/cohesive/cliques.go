package cohesive

// Maximal cliques, by Bron and Kerbosch's search with Tomita's pivots, in the
// degeneracy order of Eppstein, Löffler and Strash (2010). Each clique is found
// from its earliest vertex. That vertex has few later neighbours, so sets of
// them are short bit masks.

import (
	"context"
	"fmt"
	"math/bits"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

// Cliques calls yield with each maximal clique of at least MinSize vertices, its
// members in increasing order. An isolated vertex is a clique of one.
//
// The calls come one at a time, from any worker, and members is valid only during
// the call. An error from yield ends the search and is returned. So is [ErrLimit],
// in place of the clique that would pass the limit.
//
// It takes time O(d n 3^(d/3)) at worst, where d is the highest core number. Its
// memory does not depend on the number of cliques.
func Cliques(ctx context.Context, g *csr.Graph, options Options, yield func(members []uint32) error) error {
	return run(ctx, g, options, func(team *sched.Team, g rows) error { return cliques(team, g, options, yield) })
}

// rootArcsPerTask is small because the cost of a root varies enormously.
const rootArcsPerTask = 1 << 10

func cliques(team *sched.Team, g rows, options Options, yield func([]uint32) error) error {
	var memory arena.Arena
	defer memory.Free()
	order := peel(team, &memory, g)
	later, chunks := order.laterRows(), sched.Split(team, g.offsets, rootArcsPerTask)
	var found, memberships int64
	limited := func(members []uint32) error {
		if memberships += int64(len(members)); memberships > options.limit() {
			return fmt.Errorf("the cliques are %w of %d members in all: stopped after %d of them", ErrLimit, options.limit(), found)
		}
		found++
		return yield(members)
	}
	return streamInOrder(team, len(chunks), limited, func(out *outlet) func(task int) {
		s := &cliqueSearch{team: team, order: order, later: later, minSize: options.MinSize, out: out, bit: make([]uint32, g.vertices())}
		return func(task int) {
			for root := chunks[task].Lo; root < chunks[task].Hi && out.open(); root++ {
				s.from(uint32(root))
			}
		}
	})
}

// cliqueSearch is one worker's search.
type cliqueSearch struct {
	team    *sched.Team
	order   *peeling
	later   rows
	minSize int
	out     *outlet
	steps   uint

	// Of the present root:
	vertices []uint32 // its later neighbours; the i-th is bit i of a mask
	bit      []uint32 // for each of those, one more than its bit; 0 for other vertices
	words    int      // the length of a mask
	masks    []uint64 // which of them are adjacent to each of them, and then to each earlier neighbour
	levels   []level  // by depth
	clique   []uint32
	sorted   []uint32
}

// level holds the vertices adjacent to the whole clique so far.
type level struct {
	candidates []uint64 // may extend it
	excluded   []uint32 // masks of those whose cliques are found elsewhere
}

func (s *cliqueSearch) mask(i uint32) []uint64 { return s.masks[int(i)*s.words:][:s.words] }

// from reports the maximal cliques whose earliest vertex is root.
func (s *cliqueSearch) from(root uint32) {
	s.vertices, s.clique = s.later.of(root), append(s.clique[:0], root)
	switch {
	case len(s.vertices)+1 < s.minSize:
		return
	case len(s.vertices) == 0:
		if len(s.order.graph.of(root)) == 0 {
			s.out.add(s.clique)
		}
		return
	}
	for i, v := range s.vertices {
		s.bit[v] = uint32(i + 1)
	}
	s.words = (len(s.vertices) + 63) / 64
	for len(s.levels) <= len(s.vertices) {
		s.levels = append(s.levels, level{})
	}
	if s.loadEarlier(root) {
		s.loadLater()
		s.expand(0, len(s.vertices))
	}
	for _, v := range s.vertices {
		s.bit[v] = 0
	}
}

// loadEarlier makes the masks of root's earlier neighbours, and excludes them. It
// returns false if one is adjacent to every candidate: then no clique is maximal.
func (s *cliqueSearch) loadEarlier(root uint32) bool {
	first := &s.levels[0]
	s.masks, first.excluded = slices.Grow(s.masks[:0], len(s.vertices)*s.words)[:len(s.vertices)*s.words], first.excluded[:0]
	for _, v := range s.order.graph.of(root) {
		if s.bit[v] != 0 {
			continue
		}
		s.step()
		start := len(s.masks)
		s.masks = append(s.masks, make([]uint64, s.words)...)
		mask, adjacent := s.masks[start:], 0
		for _, u := range s.later.of(v) {
			if bit := s.bit[u]; bit != 0 {
				set(mask, bit-1)
				adjacent++
			}
		}
		switch adjacent {
		case len(s.vertices):
			return false
		case 0:
			s.masks = s.masks[:start]
		default:
			first.excluded = append(first.excluded, uint32(start/s.words))
		}
	}
	return true
}

// loadLater makes the masks of root's later neighbours, the first candidates.
func (s *cliqueSearch) loadLater() {
	first := &s.levels[0]
	first.candidates = append(first.candidates[:0], make([]uint64, s.words)...)
	clear(s.masks[:len(s.vertices)*s.words])
	for i := range uint32(len(s.vertices)) {
		s.step()
		set(first.candidates, i)
		for _, u := range s.later.of(s.vertices[i]) {
			if bit := s.bit[u]; bit != 0 {
				set(s.mask(i), bit-1)
				set(s.mask(bit-1), i)
			}
		}
	}
}

// expand reports the maximal cliques that extend the present one with some of
// the candidates at this depth, of which there are count.
func (s *cliqueSearch) expand(depth, count int) {
	here := &s.levels[depth]
	if count == 0 {
		if len(here.excluded) == 0 {
			s.sorted = append(s.sorted[:0], s.clique...)
			slices.Sort(s.sorted)
			s.out.add(s.sorted)
		}
		return
	}
	s.step()
	for word, skipped := range s.mask(s.pivot(here, count)) {
		for rest := here.candidates[word] &^ skipped; rest != 0 && s.out.open(); rest &= rest - 1 {
			v := uint32(word*64 + bits.TrailingZeros64(rest))
			s.branch(depth, v)
			here.candidates[word] &^= rest & -rest
			here.excluded = append(here.excluded, v)
		}
	}
}

// branch adds the candidate v to the clique, and expands that.
func (s *cliqueSearch) branch(depth int, v uint32) {
	here, next, count := &s.levels[depth], &s.levels[depth+1], 0
	next.candidates, next.excluded = next.candidates[:0], next.excluded[:0]
	for word, adjacent := range s.mask(v) {
		next.candidates = append(next.candidates, adjacent&here.candidates[word])
		count += bits.OnesCount64(next.candidates[word])
	}
	if len(s.clique)+1+count < s.minSize {
		return
	}
	for _, x := range here.excluded {
		if s.mask(x)[v/64]>>(v%64)&1 != 0 {
			next.excluded = append(next.excluded, x)
		}
	}
	s.clique = append(s.clique, s.vertices[v])
	s.expand(depth+1, count)
	s.clique = s.clique[:len(s.clique)-1]
}

// pivot returns the excluded vertex or candidate that is adjacent to the most
// candidates. Those need no branch: a clique of them alone could take the pivot too.
func (s *cliqueSearch) pivot(l *level, count int) (pivot uint32) {
	most := -1
	for _, x := range l.excluded {
		if adjacent := common(s.mask(x), l.candidates); adjacent > most {
			if pivot, most = x, adjacent; most == count {
				return pivot
			}
		}
	}
	for word, rest := range l.candidates {
		for ; rest != 0 && most < count-1; rest &= rest - 1 {
			v := uint32(word*64 + bits.TrailingZeros64(rest))
			if adjacent := common(s.mask(v), l.candidates); adjacent > most {
				pivot, most = v, adjacent
			}
		}
	}
	return pivot
}

// step checks for cancellation now and then.
func (s *cliqueSearch) step() {
	const stepsPerCheck = 1 << 8
	if s.steps++; s.steps%stepsPerCheck == 0 {
		s.team.Check()
	}
}

func set(mask []uint64, bit uint32) { mask[bit/64] |= 1 << (bit % 64) }

func common(a, b []uint64) (count int) {
	for word := range a {
		count += bits.OnesCount64(a[word] & b[word])
	}
	return count
}

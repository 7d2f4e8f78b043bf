package csr

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

// assemble turns the buckets into sorted rows without repeats. Each part
// shrinks in place; the gaps are closed at the end, if there are any.
func (b *builder) assemble() error {
	g, parts := b.graph, b.parts()
	g.offsets = arena.Touched(b.team, arena.Make[int64](b.Vertices+1))
	if b.hasLoops {
		g.loops = arena.Make[float64](b.Vertices)
	}
	sorters := make([]partSorter, b.team.Workers())
	b.team.Each(len(parts), func(worker, p int) { sorters[worker].sort(b, &parts[p]) })
	b.scratch.Free()

	allUnit := true
	for _, p := range parts {
		if p.err != nil {
			return p.err
		}
		g.loopCount += p.loops
		allUnit = allUnit && !p.weighted
	}
	if allUnit {
		g.weights = nil
	}
	if arcs := int(sched.Scan(b.team, g.offsets)); arcs < len(g.targets) {
		g.targets = closeGaps(b.team, parts, g.targets, arcs)
		if g.weights != nil {
			g.weights = closeGaps(b.team, parts, g.weights, arcs)
		}
	}
	b.changes.Merged = b.edges - b.changes.ZeroWeights - b.changes.DroppedLoops - g.Edges()
	return nil
}

func closeGaps[T uint32 | float64](team *sched.Team, parts []part, gapped []T, arcs int) []T {
	closed, starts := arena.Touched(team, arena.Make[T](arcs)), make([]int, len(parts)+1)
	for i, p := range parts {
		starts[i+1] = starts[i] + p.kept
	}
	team.Each(len(parts), func(_, i int) { copy(closed[starts[i]:starts[i+1]], gapped[parts[i].start:]) })
	return closed
}

// partSorter is one worker's copy of a part, grouped by source.
type partSorter struct {
	ends            []int
	targets, spare  []uint32
	weights         []float64
	keys, spareKeys []uint64
}

// sort writes a part's rows back over it, and adds their lengths to the offsets.
// Its first and last row may go on in other parts.
func (s *partSorter) sort(b *builder, p *part) {
	s.load(b, p)
	base := p.bucket << b.shift
	first, last := base+int(p.from>>32), min(base+int(min(p.to>>32, 1<<b.shift-1)), b.Vertices-1)
	g, at, lo := b.graph, p.start, 0
	found := *p // a copy, since other workers write the parts beside it
	for v := first; v <= last; v++ {
		hi := s.ends[v-base]
		var kept int
		var loop float64
		if b.weighted {
			kept, loop = s.mergeWeighted(b, v, lo, hi, at)
			found.noteWeights(g, v, loop, g.weights[at:at+int64(kept)])
		} else {
			kept, loop = s.mergeUnweighted(b, v, lo, hi, at)
		}
		if loop > 0 {
			g.loops[v] = loop
			found.loops++
		}
		if v == first || v == last {
			atomic.AddInt64(&g.offsets[v], int64(kept))
		} else {
			g.offsets[v] = int64(kept)
		}
		at, lo = at+int64(kept), hi
	}
	found.kept = int(at - p.start)
	*p = found
}

func (p *part) noteWeights(g *Graph, v int, loop float64, weights []float64) {
	heaviest := loop
	p.weighted = p.weighted || loop != 0 && loop != 1
	for _, weight := range weights {
		p.weighted = p.weighted || weight != 1
		heaviest = max(heaviest, weight)
	}
	if math.IsInf(heaviest, 0) && p.err == nil {
		p.err = fmt.Errorf("repeated edges at vertex %s add up to infinity: scale the weights down", g.Name(v))
	}
}

// load is a stable counting sort of the part's arcs by source.
func (s *partSorter) load(b *builder, p *part) {
	sources := b.lowSource[p.start:p.end]
	s.ends = resize(s.ends, 1<<b.shift+1)
	clear(s.ends)
	for _, source := range sources {
		s.ends[int(source)+1]++
	}
	for i := 1; i < len(s.ends); i++ {
		s.ends[i] += s.ends[i-1]
	}
	s.targets = resize(s.targets, len(sources))
	if b.weighted {
		s.weights = resize(s.weights, len(sources))
	}
	ends, targets, weighted := s.ends, s.targets, b.weighted
	for i, target := range b.graph.targets[p.start:p.end] {
		at := ends[sources[i]]
		ends[sources[i]] = at + 1
		targets[at] = target
		if weighted {
			s.weights[at] = b.graph.weights[p.start+int64(i)]
		}
	}
}

// mergeUnweighted and mergeWeighted write v's row at at, and return its length and the weight of its self-loop.
func (s *partSorter) mergeUnweighted(b *builder, v, lo, hi int, at int64) (kept int, loop float64) {
	row, out := s.targets[lo:hi], b.graph.targets[at:][:hi-lo]
	previous := int64(-1)
	for _, target := range row {
		switch {
		case int64(target) < previous: // many files are in order, so sorting waits for proof that this row is not
			sortRow(row, &s.spare, 0, bits.Len(uint(b.Vertices)))
			return s.mergeUnweighted(b, v, lo, hi, at)
		case int(target) == v:
			loop = 1
		case int64(target) != previous:
			out[kept] = target
			kept++
		}
		previous = int64(target)
	}
	return kept, loop
}

func (s *partSorter) mergeWeighted(b *builder, v, lo, hi int, at int64) (kept int, loop float64) {
	s.keys = resize(s.keys, hi-lo)
	for i, target := range s.targets[lo:hi] {
		s.keys[i] = uint64(target)<<32 | uint64(i) // the position keeps repeats in input order
	}
	if !slices.IsSorted(s.keys) {
		sortRow(s.keys, &s.spareKeys, 32, 32+bits.Len(uint(b.Vertices)))
	}
	targets, weights := b.graph.targets[at:at], b.graph.weights[at:at]
	for _, key := range s.keys {
		target, weight := uint32(key>>32), s.weights[lo+int(uint32(key))]
		switch last := len(targets) - 1; {
		case int(target) == v:
			loop = b.merge(loop, weight)
		case last >= 0 && targets[last] == target:
			weights[last] = b.merge(weights[last], weight)
		default:
			targets, weights = append(targets, target), append(weights, weight)
		}
	}
	return len(targets), loop
}

func (b *builder) merge(x, y float64) float64 {
	if b.Duplicates == DuplicatesSum {
		return x + y
	}
	return max(x, y)
}

func resize[T any](buffer []T, n int) []T { return slices.Grow(buffer[:0], n)[:n] }

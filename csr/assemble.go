package csr

import (
	"fmt"
	"math"
	"slices"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

// assemble turns the buckets into sorted rows without repeats. Each bucket
// shrinks in place; the gaps are closed at the end, if there are any.
func (b *builder) assemble() error {
	g := b.graph
	g.offsets = arena.Make[int64](b.Vertices + 1)
	if b.hasLoops {
		g.loops = arena.Make[float64](b.Vertices)
	}
	sorters := make([]bucketSorter, b.team.Workers())
	outcomes := make([]bucketOutcome, len(b.bucketStart)-1)
	b.team.Each(len(outcomes), func(worker, bucket int) {
		outcomes[bucket] = sorters[worker].sort(b, bucket)
	})
	b.scratch.Free()

	allUnit := true
	for _, outcome := range outcomes {
		if outcome.err != nil {
			return outcome.err
		}
		g.loopCount += outcome.loops
		allUnit = allUnit && !outcome.weighted
	}
	if allUnit {
		g.weights = nil
	}
	if arcs := int(sched.Scan(b.team, g.offsets)); arcs < len(g.targets) {
		g.targets = closeGaps(b, g.targets, arcs)
		if g.weights != nil {
			g.weights = closeGaps(b, g.weights, arcs)
		}
	}
	b.changes.Merged = b.edges - b.changes.ZeroWeights - b.changes.DroppedLoops - g.Edges()
	return nil
}

func (b *builder) sources(bucket int) (lo, hi int) {
	return bucket << b.shift, min((bucket+1)<<b.shift, b.Vertices)
}

func closeGaps[T uint32 | float64](b *builder, gapped []T, arcs int) []T {
	closed := arena.Make[T](arcs)
	b.team.Each(len(b.bucketStart)-1, func(_, bucket int) {
		lo, hi := b.sources(bucket)
		copy(closed[b.graph.offsets[lo]:b.graph.offsets[hi]], gapped[b.bucketStart[bucket]:])
	})
	return closed
}

type bucketOutcome struct {
	loops    int
	weighted bool // some weight is not 1
	err      error
}

// bucketSorter is one worker's copy of a bucket, grouped by source.
type bucketSorter struct {
	ends    []int
	targets []uint32
	weights []float64
	keys    []uint64
}

// sort writes a bucket's rows back over it, and their lengths into the offsets.
func (s *bucketSorter) sort(b *builder, bucket int) (outcome bucketOutcome) {
	s.load(b, bucket)
	first, last := b.sources(bucket)
	g, at, lo := b.graph, b.bucketStart[bucket], 0
	for v := first; v < last; v++ {
		hi := s.ends[v-first]
		var kept int
		if b.weighted {
			kept = s.mergeWeighted(b, v, lo, hi, at)
			outcome.noteWeights(g, v, g.weights[at:at+int64(kept)])
		} else {
			kept = s.mergeUnweighted(g, v, lo, hi, at)
		}
		if g.Loop(v) > 0 {
			outcome.loops++
		}
		g.offsets[v] = int64(kept)
		at, lo = at+int64(kept), hi
	}
	return outcome
}

func (o *bucketOutcome) noteWeights(g *Graph, v int, weights []float64) {
	heaviest := g.Loop(v)
	o.weighted = o.weighted || heaviest != 0 && heaviest != 1
	for _, weight := range weights {
		o.weighted = o.weighted || weight != 1
		heaviest = max(heaviest, weight)
	}
	if math.IsInf(heaviest, 0) && o.err == nil {
		o.err = fmt.Errorf("repeated edges at vertex %s add up to infinity: scale the weights down", g.Name(v))
	}
}

// load is a stable counting sort of the bucket's arcs by source.
func (s *bucketSorter) load(b *builder, bucket int) {
	lo, hi := b.bucketStart[bucket], b.bucketStart[bucket+1]
	sources := b.lowSource[lo:hi]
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
	for i, target := range b.graph.targets[lo:hi] {
		at := ends[sources[i]]
		ends[sources[i]] = at + 1
		targets[at] = target
		if weighted {
			s.weights[at] = b.graph.weights[lo+int64(i)]
		}
	}
}

func (s *bucketSorter) mergeUnweighted(g *Graph, v, lo, hi int, at int64) int {
	row, out := s.targets[lo:hi], g.targets[at:][:hi-lo]
	kept, previous := 0, int64(-1)
	for _, target := range row {
		switch {
		case int64(target) < previous: // many files are in order, so sorting waits for proof that this row is not
			slices.Sort(row)
			return s.mergeUnweighted(g, v, lo, hi, at)
		case int(target) == v:
			g.loops[v] = 1
		case int64(target) != previous:
			out[kept] = target
			kept++
		}
		previous = int64(target)
	}
	return kept
}

func (s *bucketSorter) mergeWeighted(b *builder, v, lo, hi int, at int64) int {
	s.keys = resize(s.keys, hi-lo)
	for i, target := range s.targets[lo:hi] {
		s.keys[i] = uint64(target)<<32 | uint64(i) // the position keeps repeats in input order
	}
	slices.Sort(s.keys)
	g := b.graph
	targets, weights := g.targets[at:at], g.weights[at:at]
	for _, key := range s.keys {
		target, weight := uint32(key>>32), s.weights[lo+int(uint32(key))]
		switch last := len(targets) - 1; {
		case int(target) == v:
			g.loops[v] = b.merge(g.loops[v], weight)
		case last >= 0 && targets[last] == target:
			weights[last] = b.merge(weights[last], weight)
		default:
			targets, weights = append(targets, target), append(weights, weight)
		}
	}
	return len(targets)
}

func (b *builder) merge(x, y float64) float64 {
	if b.Duplicates == DuplicatesSum {
		return x + y
	}
	return max(x, y)
}

func resize[T any](buffer []T, n int) []T { return slices.Grow(buffer[:0], n)[:n] }

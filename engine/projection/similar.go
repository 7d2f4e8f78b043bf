package projection

// An owner's similarities are one row of the matrix times its transpose, summed
// in a dense array (Gustavson 1978). Items are taken in increasing order from
// either end of a pair, so both ends get the same bits.

import (
	"cmp"
	"math"
	"slices"
	"sync/atomic"

	"github.com/plouvain/plouvain/sched"
)

// scored is a vertex of the matrix with its similarity or its votes.
type scored struct {
	vertex uint32
	score  float64
}

// byRank puts the highest score first, and of equal scores the lowest vertex.
func byRank(a, b scored) int {
	if a.score != b.score {
		return cmp.Compare(b.score, a.score)
	}
	return cmp.Compare(a.vertex, b.vertex)
}

// best returns the first k of list by rank, in its storage, in time O(n log k).
func best(list []scored, k int) []scored {
	kept, full := list[:0], false // once full, kept[k-1] is the one to beat
	for _, s := range list {
		if full && byRank(s, kept[k-1]) > 0 {
			continue
		}
		if kept = append(kept, s); len(kept)/2 >= k {
			slices.SortFunc(kept, byRank)
			kept, full = kept[:k], true
		}
	}
	slices.SortFunc(kept, byRank)
	return kept[:min(k, len(kept))]
}

// accumulator sums positive amounts by vertex.
type accumulator struct {
	sums    []float64
	touched []scored
}

func (a *accumulator) add(v uint32, amount float64) {
	if a.sums[v] == 0 {
		a.touched = append(a.touched, scored{vertex: v})
	}
	a.sums[v] += amount
}

// drain returns the sums that are not 0 and forgets them. They are valid until the next add.
func (a *accumulator) drain() []scored {
	list := a.touched[:0]
	for _, s := range a.touched {
		if sum := a.sums[s.vertex]; sum != 0 {
			list, a.sums[s.vertex] = append(list, scored{s.vertex, sum}), 0
		}
	}
	a.touched = a.touched[:0]
	return list
}

// comparison finds the owners that share an item with a given one.
type comparison struct {
	*matrix
	similarity Similarity
	sizes      []float64 // each owner's number of items, or for Cosine the sum of their squared weights
}

func newComparison(m *matrix, similarity Similarity) comparison {
	c := comparison{m, similarity, make([]float64, m.owners)}
	for owner := range c.sizes {
		items, weights := c.items(uint32(owner))
		for i := range items {
			c.sizes[owner] += float64(weightAt(weights, i) * weightAt(weights, i))
		}
	}
	return c
}

// items returns an owner's items, and their weights if the similarity uses them.
func (c comparison) items(owner uint32) ([]uint32, []float64) {
	items, weights := c.Row(int(owner))
	if c.similarity != Cosine {
		return items, nil
	}
	return items, weights
}

// similar returns the other owners, numbered under below, that share an item with
// owner, and their similarities. They are valid until scratch is used again.
func (c comparison) similar(owner, below uint32, scratch *accumulator) []scored {
	items, weights := c.items(owner)
	for i, item := range items {
		others, otherWeights := c.Row(int(item))
		end, _ := slices.BinarySearch(others, below)
		for j, other := range others[:end] {
			if weights == nil {
				scratch.add(other, 1)
			} else {
				scratch.add(other, float64(weights[i]*otherWeights[j]))
			}
		}
	}
	scratch.sums[owner] = 0
	list := scratch.drain()
	for i, s := range list {
		switch mine, theirs := c.sizes[owner], c.sizes[s.vertex]; c.similarity {
		case Cosine:
			list[i].score = min(1, s.score/math.Sqrt(mine*theirs))
		case Jaccard:
			list[i].score = s.score / (mine + theirs - s.score)
		}
	}
	return list
}

// ownersPerTask is small because one owner may meet all the others.
const ownersPerTask = 32

// eachRange covers so many owners with tasks, gives each an accumulator for
// numbers below size, and reports progress, if that is not nil.
func eachRange(team *sched.Team, owners, size int, progress func(done, total int), body func(scratch *accumulator, lo, hi int)) {
	const ownersPerReport = 32 * ownersPerTask
	scratch := make([]*accumulator, team.Workers())
	var done atomic.Int64
	team.Ranges(owners, ownersPerTask, func(worker, lo, hi int) {
		if scratch[worker] == nil {
			scratch[worker] = &accumulator{sums: make([]float64, size)}
		}
		body(scratch[worker], lo, hi)
		if now := int(done.Add(int64(hi - lo))); progress != nil && now%ownersPerReport < hi-lo {
			progress(now, owners)
		}
	})
}

package generate

import (
	"cmp"
	"math"
	"slices"

	"github.com/plouvain/plouvain/sched"
)

// kdTree finds nearest points (Friedman, Bentley and Finkel 1977). A node is a range
// of order, cut in the middle along the axis of its depth. The search is exact, and
// nears a comparison of all pairs as the dimensions pass ten.
type kdTree struct {
	order  []uint32
	points mixture   // in that order
	cuts   []float64 // each node's, at its middle
}

const (
	// leafPoints are compared one by one, which is quicker than more cuts.
	leafPoints = 16
	// searchGrain is about a millisecond of searches.
	searchGrain = 256
)

// nearestPoints returns the k points nearest to each, in increasing order of number.
func nearestPoints(team *sched.Team, m mixture, k int) [][]uint32 {
	n := len(m.centreOf)
	t := kdTree{order: make([]uint32, n), points: mixture{dimensions: m.dimensions}, cuts: make([]float64, n)}
	for v := range t.order {
		t.order[v] = uint32(v)
	}
	t.build(team, m, 0, n, 0)
	for _, v := range t.order {
		t.points.coordinates = append(t.points.coordinates, m.point(int(v))...)
	}
	lists := make([][]uint32, n)
	team.Ranges(n, searchGrain, func(_, lo, hi int) {
		best := make([]candidate, k)
		for i := lo; i < hi; i++ {
			for j := range best {
				best[j].distance = math.Inf(1)
			}
			t.search(t.points.point(i), best, 0, n, 0)
			list := make([]uint32, k)
			for j, c := range best {
				list[j] = c.point
			}
			slices.Sort(list)
			lists[t.order[i]] = list
		}
	})
	return lists
}

func (t *kdTree) build(team *sched.Team, m mixture, lo, hi, axis int) {
	if hi-lo <= leafPoints {
		return
	}
	team.Check()
	along := func(v uint32) float64 { return m.coordinates[int(v)*m.dimensions+axis] }
	slices.SortFunc(t.order[lo:hi], func(a, b uint32) int { return cmp.Compare(along(a), along(b)) })
	middle, next := (lo+hi)/2, (axis+1)%m.dimensions
	t.cuts[middle] = along(t.order[middle])
	t.build(team, m, lo, middle, next)
	t.build(team, m, middle, hi, next)
}

// candidate is a point and the square of its distance.
type candidate struct {
	distance float64
	point    uint32
}

// search keeps in best, nearest first, the points nearest to target.
func (t *kdTree) search(target []float64, best []candidate, lo, hi, axis int) {
	if hi-lo <= leafPoints {
		for i := lo; i < hi; i++ {
			offer(best, candidate{squaredDistance(target, t.points.point(i)), t.order[i]})
		}
		return
	}
	middle, next := (lo+hi)/2, (axis+1)%len(target)
	near, far := [2]int{lo, middle}, [2]int{middle, hi}
	gap := target[axis] - t.cuts[middle]
	if gap >= 0 {
		near, far = far, near
	}
	t.search(target, best, near[0], near[1], next)
	if gap*gap < best[len(best)-1].distance {
		t.search(target, best, far[0], far[1], next)
	}
}

func offer(best []candidate, c candidate) {
	at := len(best) - 1
	if c.distance >= best[at].distance {
		return
	}
	for ; at > 0 && best[at-1].distance > c.distance; at-- {
		best[at] = best[at-1]
	}
	best[at] = c
}

func squaredDistance(a, b []float64) (sum float64) {
	for i, x := range a {
		sum += float64((x - b[i]) * (x - b[i]))
	}
	return sum
}

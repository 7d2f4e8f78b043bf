package partition

// Scores are sums over the edges, by community. Tasks are equal stretches of the rows,
// so neither a giant community nor a hub falls to one worker. Each task gathers its own
// sums, and those are added to the totals in the order of the tasks: the rounding is the
// same on any number of workers.

import (
	"math/bits"
	"slices"
	"sort"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/prefetch"
	"github.com/plouvain/plouvain/sched"
)

const (
	// The cost of a task, in vertices and arcs, gives about targetTasks within these bounds.
	leastTaskCost, mostTaskCost, targetTasks = 1 << 14, 1 << 17, 1 << 10
	// A round has so many tasks. Their sums are all that is held at a time.
	leastRound, roundPerWorker = 32, 4
	// cachedSums fit the first cache. The largest communities have the lowest numbers.
	cachedSums = 1 << 11
	// keysPerLine are totals that share a cache line, and so one worker.
	keysPerLine = 8
)

// stretch is the part of the rows from the position start up to end. A vertex takes one
// position, and then its arcs one each.
type stretch struct {
	offsets    []int64
	targets    []uint32
	weights    []float64
	start, end int64
	fetched    int64 // the arcs before this have been prefetched for
}

// vertices returns the range of those that have a position in s.
func (s *stretch) vertices() (lo, hi int) {
	from := func(position int64) int {
		return sort.Search(len(s.offsets)-1, func(v int) bool { return s.offsets[v]+int64(v) >= position })
	}
	return from(s.start+1) - 1, from(s.end)
}

// holds reports whether v's own position is in s. A row may span several stretches, but only one holds its vertex.
func (s *stretch) holds(v int) bool { return s.offsets[v]+int64(v) >= s.start }

// row returns the part of v's row that lies in s.
func (s *stretch) row(v int) (neighbours []uint32, weights []float64) {
	lo, hi := max(s.offsets[v], s.start-int64(v)-1), min(s.offsets[v+1], s.end-int64(v)-1)
	if s.weights != nil {
		weights = s.weights[lo:hi]
	}
	return s.targets[lo:hi], weights
}

// prefetch asks for the communities of the next arcs from v's on, so that the cache misses of many short rows overlap.
func (s *stretch) prefetch(p Partition, v int) {
	const arcs = 512
	if s.offsets[v+1] > s.fetched {
		from := max(s.fetched, s.offsets[v])
		s.fetched = min(from+arcs, int64(len(s.targets)))
		prefetch.At(p, s.targets[from:s.fetched])
	}
}

type keyedSum struct {
	key int
	sum float64
}

// adder is a worker's cache of sums, and those that the task has pushed out of it.
type adder struct {
	cache   [cachedSums]keyedSum
	evicted []keyedSum
}

func (a *adder) add(key int, value float64) {
	entry := &a.cache[uint(key)%cachedSums]
	if entry.key != key {
		if entry.sum != 0 {
			a.evicted = append(a.evicted, *entry)
		}
		*entry = keyedSum{key: key}
	}
	entry.sum += value
}

// taskSums holds a task's sums by bin, each bin's in the order that they were made.
type taskSums struct {
	sums []keyedSum
	ends []int32 // of each bin
}

func (t *taskSums) bin(i int) []keyedSum {
	if i == 0 {
		return t.sums[:t.ends[0]]
	}
	return t.sums[t.ends[i-1]:t.ends[i]]
}

// empty moves all sums into so many bins, a power of two.
func (a *adder) empty(into *taskSums, bins int) {
	for i := range a.cache {
		if entry := &a.cache[i]; entry.sum != 0 {
			a.evicted, entry.sum = append(a.evicted, *entry), 0
		}
	}
	next := slices.Grow(into.ends[:0], bins)[:bins]
	clear(next)
	for _, entry := range a.evicted {
		next[entry.key/keysPerLine&(bins-1)]++
	}
	var start int32
	for bin, size := range next {
		next[bin], start = start, start+size
	}
	sums := slices.Grow(into.sums[:0], len(a.evicted))[:len(a.evicted)]
	for _, entry := range a.evicted {
		cursor := &next[entry.key/keysPerLine&(bins-1)]
		sums[*cursor] = entry
		*cursor++
	}
	into.sums, into.ends, a.evicted = sums, next, a.evicted[:0]
}

// sumOverRows calls visit on every stretch of g, and returns the total that it has added
// under each key below keys.
func sumOverRows(team *sched.Team, g *csr.Graph, keys int, visit func(*stretch, *adder)) []float64 {
	offsets, targets, weights := g.Rows()
	positions := int64(g.Vertices()) + int64(len(targets))
	cost := min(max(positions/targetTasks, leastTaskCost), mostTaskCost)
	tasks := int((positions + cost - 1) / cost)
	bins := 1 << bits.Len(uint(min(team.Workers(), tasks)/2))

	totals, adders := make([]float64, keys), make([]*adder, team.Workers())
	round := make([]taskSums, min(tasks, max(leastRound, roundPerWorker*team.Workers())))
	for first := 0; first < tasks; first += len(round) {
		round = round[:min(len(round), tasks-first)]
		team.Ranges(len(round), 1, func(worker, i, _ int) {
			if adders[worker] == nil {
				adders[worker] = new(adder)
			}
			start := int64(first+i) * cost
			visit(&stretch{offsets: offsets, targets: targets, weights: weights, start: start, end: start + cost}, adders[worker])
			adders[worker].empty(&round[i], bins)
		})
		team.Ranges(bins, 1, func(_, bin, _ int) {
			for i := range round {
				for _, entry := range round[i].bin(bin) {
					totals[entry.key] += entry.sum
				}
			}
		})
	}
	return totals
}

// countIn is [Partition.Count] on a team.
func (p Partition) countIn(team *sched.Team) int {
	return sched.Reduce(team, len(p), vertexGrain, 0, func(_, lo, hi int) int { return p[lo:hi].Count() },
		func(a, b int) int { return max(a, b) })
}

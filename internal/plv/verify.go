package plv

import (
	"cmp"
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/plouvain/plouvain/sched"
)

// verifyGrain is the number of vertices or arcs in a task: enough for the
// system to read ahead when the file is not in memory.
const verifyGrain = 1 << 18

// window is some rows of a graph of so many vertices. Row i belongs to vertex first+i.
type window struct {
	*Arrays
	first, vertices int
}

// verify proves everything that kernels take for granted about a graph. A
// checksum cannot: whoever crafts a file can compute it too. It leaves the
// rows' balance to checkMirrors.
func (a window) verify(team *sched.Team, key hashKey) (balance uint64, err error) {
	switch {
	case a.Offsets[0] != 0 || !climbs(team, a.Offsets, len(a.Targets)):
		return 0, damaged("its offsets do not rise from 0 to the number of arcs")
	case !climbs(team, a.Names.Ends, len(a.Names.Text)):
		return 0, damaged("the ends of its names do not rise to the end of their text")
	}
	if err := sched.Reduce(team, len(a.Offsets)-1, verifyGrain, nil, a.verifyVertices, firstError); err != nil {
		return 0, err
	}
	return a.verifyRows(team, key)
}

func firstError(first, second error) error { return cmp.Or(first, second) }

// climbs reports whether values rise, never falling, from 0 or more to last.
func climbs(team *sched.Team, values []int64, last int) bool {
	if len(values) == 0 {
		return last == 0
	}
	falls := sched.Sum(team, len(values)-1, verifyGrain, func(_, lo, hi int) (falls int) {
		for i := lo; i < hi; i++ {
			if values[i] > values[i+1] {
				falls++
			}
		}
		return falls
	})
	return falls == 0 && values[0] >= 0 && values[len(values)-1] == int64(last)
}

func (a window) verifyVertices(_, lo, hi int) error {
	for v := lo; v < hi && a.Sides != nil; v++ {
		if a.Sides[v] > 1 {
			return damaged("vertex %d is on side %d", a.first+v, a.Sides[v])
		}
	}
	for v := lo; v < hi && a.Loops != nil; v++ {
		if loop := a.Loops[v]; loop != 0 && loop != 1 && (a.Weights == nil || !isWeight(loop)) {
			return damaged("the self-loop of vertex %d weighs %v", a.first+v, loop)
		}
	}
	return nil
}

func isWeight(weight float64) bool { return weight > 0 && weight <= math.MaxFloat64 }

// verifyRows checks each row, and that every edge stands in two. Looking mirrors
// up would read the file at random. Instead each arc adds a hash of its edge if
// it leads up and subtracts it if it leads down, and the sum must be zero. The
// hash has a fresh random key, so a file cannot be crafted to cancel.
func (a window) verifyRows(team *sched.Team, key hashKey) (balance uint64, err error) {
	chunks := sched.Split(team, a.Offsets, verifyGrain)
	balances, errs := make([]uint64, len(chunks)), make([]error, len(chunks))
	team.Each(len(chunks), func(_, i int) { balances[i], errs[i] = a.verifyChunk(chunks[i], key) })
	return sched.Scan(team, balances), cmp.Or(errs...)
}

// checkMirrors takes the sum of all rows' balances.
func checkMirrors(balance uint64, directed bool) error {
	if balance != 0 && !directed {
		return damaged("an edge is not the same in the rows of its two ends")
	}
	return nil
}

func (a window) verifyChunk(chunk sched.Chunk, key hashKey) (balance uint64, err error) {
	vertices := int64(a.vertices)
	for row := chunk.Lo; row < chunk.Hi; row++ {
		v, previous, weight := int64(a.first+row), int64(-1), 1.0
		for at, end := a.Offsets[row], a.Offsets[row+1]; at < end; at++ {
			u := int64(a.Targets[at])
			if u <= previous || u == v || u >= vertices {
				return 0, damaged("vertex %d has the neighbour %d out of order or out of range", v, u)
			}
			if a.Weights != nil {
				if weight = a.Weights[at]; !isWeight(weight) {
					return 0, damaged("an edge of vertex %d weighs %v", v, weight)
				}
			}
			sign := uint64((u-v)>>63 | 1)
			balance += sign * key.hash(uint64(min(u, v)<<32|max(u, v)), math.Float64bits(weight))
			previous = u
		}
	}
	return balance, nil
}

type hashKey struct{ ends, factor, weight uint64 }

func drawKey() hashKey { return hashKey{rand.Uint64(), rand.Uint64(), rand.Uint64()} }

func (k hashKey) hash(ends, weight uint64) uint64 {
	high, low := bits.Mul64(ends^k.ends, k.factor)
	high, low = bits.Mul64(high^low, weight^k.weight)
	return high ^ low
}

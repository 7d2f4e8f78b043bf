package cocluster

// Moves and merges share one kernel. A profile is the arcs of a vertex or of a
// cluster, counted by the other side's clusters. Uniting it with a cluster
// lowers the cells' term by their affinity,
//
//	Σ log C(x + y, x)  over the cells where the one has x arcs and the other y,
//
// to which only cells in use on both sides contribute.

import (
	"math"

	"golang.org/x/sys/cpu"
)

// scratch is one worker's accumulators. counts and affinity are zero between uses.
type scratch struct {
	counts   []int64   // by cluster of the other side
	affinity []float64 // by cluster of this side
	touched  []uint32
	every    []uint32 // 0, 1, 2 and so on
	cells    line
	_        cpu.CacheLinePad
}

// scratchOf returns the worker's scratch, large enough for the present grid.
func (g *grid) scratchOf(worker int) *scratch {
	k := g.clusters()
	size := max(k[source], k[target]) + 1 // lists are written one place ahead
	if s := g.scratch[worker]; s != nil && len(s.counts) >= size {
		return s
	}
	size += cacheLine
	s := &scratch{
		counts: make([]int64, size), affinity: make([]float64, size),
		touched: make([]uint32, size), every: make([]uint32, size), cells: make(line, size),
	}
	for cluster := range s.every {
		s.every[cluster] = uint32(cluster)
	}
	g.scratch[worker] = s
	return s
}

// cacheLine, in items, keeps the small arrays of two workers apart.
const cacheLine = 64

// profile returns the members' joint profile, in no order, valid until the next call.
func (s *scratch) profile(g *grid, side int, members ...uint32) line {
	e, label := g.sides[side], g.axes[1-side].label
	counts, cells, used := s.counts, s.cells, 0
	for _, member := range members {
		first := e.offsets[member]
		for i, other := range e.row(int(member)) {
			cluster, count := label[other], int64(1)
			if e.counts != nil {
				count = e.counts[first+int64(i)]
			}
			cells[used].cluster = cluster
			if counts[cluster] == 0 {
				used++
			}
			counts[cluster] += count
		}
	}
	cells = cells[:used]
	for i := range cells {
		c := &cells[i]
		c.count, counts[c.cluster] = counts[c.cluster], 0
	}
	return cells
}

// longestScan bounds the cells read in one line. Without it, a hub that touches
// every cluster of a very fine grid would make a sweep quadratic.
const longestScan = 2048

// gather adds the profile's affinity with each cluster of its side to
// s.affinity, and returns the clusters to read and reset. home is the profile's
// own cluster.
func (s *scratch) gather(g *grid, side int, profile line, home uint32) []uint32 {
	other, scanned := &g.axes[1-side], 0
	for _, own := range profile {
		scanned += min(len(other.lines[own.cluster]), longestScan)
	}
	// Once many clusters are touched, reading all is cheaper than listing them.
	clusters, touched := g.clusters()[side], 0
	dense := 2*scanned >= clusters
	for _, own := range profile {
		cells := other.lines[own.cluster]
		if len(cells) > longestScan {
			cells = cells.around(home)
		}
		if !dense {
			touched = listNew(s.touched, touched, s.affinity, cells)
		}
		if other.masses[own.cluster].volume+own.count < int64(len(g.factorials)) {
			addTabulated(s.affinity, cells, g.factorials, own.count)
			continue
		}
		alone := g.logFactorial(own.count)
		for _, c := range cells {
			s.affinity[c.cluster] += g.logFactorial(c.count+own.count) - g.logFactorial(c.count) - alone
		}
	}
	if dense {
		return s.every[:clusters]
	}
	return s.touched[:touched]
}

// listNew adds to list[:used] the cells' clusters that have no affinity yet, and
// returns the new length. Any cell gives at least log 2.
//
//go:noinline
func listNew(list []uint32, used int, affinity []float64, cells line) int {
	for _, c := range cells {
		list[used] = c.cluster
		used += int((math.Float64bits(affinity[c.cluster]) - 1) >> 63) // 1 for zero, without a branch
	}
	return used
}

// addTabulated is the loop that the search spends most time in. Out of line and
// free of calls, it keeps everything in registers.
//
//go:noinline
func addTabulated(affinity []float64, cells line, table factorials, count int64) {
	joined := table[count:]
	table, alone := table[:len(joined)], joined[0]
	for _, c := range cells {
		affinity[c.cluster] += joined[c.count] - table[c.count] - alone
	}
}

// around returns the longestScan cells of a longer line that are nearest to the cluster's.
// Affinities can then be too low, which only makes for poorer candidates.
func (l line) around(cluster uint32) line {
	place, _ := l.find(cluster)
	return l[min(max(0, place-longestScan/2), len(l)-longestScan):][:longestScan]
}

// unionCost returns how the clusters' terms change when two masses unite.
func (f factorials) unionCost(a, b mass) float64 {
	return f.clusterCost(a.plus(b)) - f.clusterCost(a) - f.clusterCost(b)
}

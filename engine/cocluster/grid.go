package cocluster

import (
	"slices"

	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// cell is the number of arcs shared with one cluster of the other side.
type cell struct {
	cluster uint32
	count   int64
}

// line is the cells of a row or column of the grid that are not empty.
type line []cell

// labels gives each member of each side its cluster.
type labels [2][]uint32

// axis is the clusters of one side. None is empty.
type axis struct {
	label   []uint32
	masses  []mass
	lines   []line // for each cluster, in increasing order of the other side's
	storage []cell // what lines are cut from
	awake   []bool // the members that the next sweep visits
}

// grid is a model under search, in memory proportional to the distinct arcs.
// Parallel loops only read it; between them, one goroutine changes it. Hence no
// result depends on the number of workers.
type grid struct {
	*problem
	team      *sched.Team
	random    random.Source
	axes      [2]axis
	scratch   []*scratch   // one for each worker
	rates     []rate       // of the side being swept
	proposals [][]proposal // one list for each task of a sweep
}

func newGrid(team *sched.Team, p *problem, seed uint64) *grid {
	g := &grid{problem: p, team: team, random: random.New(seed), scratch: make([]*scratch, team.Workers())}
	for side, e := range p.sides {
		g.axes[side] = axis{label: make([]uint32, e.members()), awake: make([]bool, e.members())}
	}
	return g
}

// load makes the grid of the given labels, which may leave numbers unused.
func (g *grid) load(from labels) {
	for side := range g.axes {
		g.loadAxis(side, from[side])
	}
	rows := &g.axes[source]
	members := partition.Partition(rows.label).Members()
	g.team.Each(len(members), func(worker, cluster int) {
		s := g.scratchOf(worker)
		rows.lines[cluster] = slices.Clone(s.profile(g, source, members[cluster]...))
	})
	g.transpose(source)
	g.transpose(target)
	g.wakeAll()
}

func (g *grid) loadAxis(side int, from []uint32) {
	a := &g.axes[side]
	a.masses = make([]mass, slices.Max(from)+1)
	for member, label := range from {
		a.masses[label] = a.masses[label].plus(g.massOf(side, member))
	}
	a.lines = make([]line, len(a.masses))
	copy(a.label, from)
	a.compact(nil)
}

// compact drops the empty clusters and keeps the others in order. The members
// of each pair's high cluster, which must be among the dropped, go to its low one.
func (a *axis) compact(merged []pair) {
	numbers, kept := make([]uint32, len(a.masses)), 0
	for cluster, m := range a.masses {
		if m.size > 0 {
			numbers[cluster], a.masses[kept], a.lines[kept] = uint32(kept), m, a.lines[cluster]
			kept++
		}
	}
	for _, p := range merged {
		numbers[p.high] = numbers[p.low]
	}
	a.masses, a.lines = a.masses[:kept], a.lines[:kept]
	for member, cluster := range a.label {
		a.label[member] = numbers[cluster]
	}
}

func (p *problem) massOf(side, member int) mass { return mass{1, p.sides[side].degree[member]} }

// transpose rebuilds the other side's lines from this side's, which may be out
// of order and may name a cluster twice.
func (g *grid) transpose(side int) {
	const spare = 4 // cells that moves can add to a line before it is reallocated
	from, to := &g.axes[side], &g.axes[1-side]
	lengths, total := make([]int, len(to.lines)), spare*len(to.lines)
	for _, cells := range from.lines {
		total += len(cells)
		for _, c := range cells {
			lengths[c.cluster]++
		}
	}
	to.storage = slices.Grow(to.storage[:0], total)
	free := to.storage[:total]
	for cluster, length := range lengths {
		to.lines[cluster], free = free[:0:length+spare], free[length+spare:]
	}
	for cluster, cells := range from.lines {
		for _, c := range cells {
			l := &to.lines[c.cluster]
			if last := len(*l) - 1; last >= 0 && (*l)[last].cluster == uint32(cluster) {
				(*l)[last].count += c.count
			} else {
				*l = append(*l, cell{uint32(cluster), c.count})
			}
		}
	}
}

func (g *grid) clusters() [2]int {
	return [2]int{len(g.axes[source].masses), len(g.axes[target].masses)}
}

// cost evaluates the criterion afresh, in time proportional to the cells in use.
func (g *grid) cost() float64 {
	cost := g.prior(g.clusters())
	for side := range g.axes {
		for _, m := range g.axes[side].masses {
			cost += g.clusterCost(m)
		}
	}
	for _, cells := range g.axes[source].lines {
		for _, c := range cells {
			cost -= g.logFactorial(c.count)
		}
	}
	return cost + g.fixed
}

// snapshot is a model put aside. Its labels never change.
type snapshot struct {
	labels labels
	cost   float64
}

func (g *grid) snapshot() snapshot {
	return snapshot{labels{slices.Clone(g.axes[source].label), slices.Clone(g.axes[target].label)}, g.cost()}
}

// null returns the model with one cluster on each side.
func (p *problem) null() snapshot {
	model := snapshot{cost: p.prior([2]int{1, 1})}
	for side, e := range p.sides {
		model.labels[side] = make([]uint32, e.members())
		model.cost += p.clusterCost(mass{int64(e.members()), p.arcs})
	}
	model.cost = model.cost - p.logFactorial(p.arcs) + p.fixed
	return model
}

// find returns the place of a cluster's cell, or where it belongs, and its count.
func (l line) find(cluster uint32) (place int, count int64) {
	for size := len(l); size > 0; {
		half := size / 2
		below := int((int64(l[place+half].cluster) - int64(cluster)) >> 63) // a mask: a branch here is a coin toss
		place += (size - half) & below
		size = half
	}
	if place < len(l) && l[place].cluster == cluster {
		count = l[place].count
	}
	return place, count
}

// add changes the count of a cluster's cell.
func (l *line) add(cluster uint32, change int64) {
	switch place, count := l.find(cluster); {
	case count == 0:
		*l = slices.Insert(*l, place, cell{cluster, change})
	case count+change == 0:
		*l = slices.Delete(*l, place, place+1)
	default:
		(*l)[place].count += change
	}
}

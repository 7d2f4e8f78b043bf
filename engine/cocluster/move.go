package cocluster

// A sweep moves the vertices of one side while the other stands still, so no
// profile changes during it. Workers propose a cluster for each vertex against
// the frozen grid; then the proposals are priced again, exactly and in order,
// and made if they still pay. A move never empties a cluster: merges do that.

import (
	"math"
	"slices"

	"github.com/plouvain/plouvain/internal/random"
)

// sweepGrain is the number of vertices in a task: some tens of microseconds.
const sweepGrain = 256

// reach, in temperatures, is the rise in cost beyond which a vertex is so
// unlikely to move (5%) that it sleeps until a neighbour does.
const reach = 3

// proposal is a move to make if it changes the cost by less than allowance.
type proposal struct {
	member, to uint32
	allowance  float64
}

// rate is the least that a cluster's term grows by for a new vertex and for each
// of its arcs. It rules out most candidates with one multiplication.
type rate struct{ vertex, arc float64 }

func (g *grid) setRates(side int) {
	g.rates = g.rates[:0]
	for _, m := range g.axes[side].masses {
		arc := math.Log(float64(m.volume + m.size))
		g.rates = append(g.rates, rate{arc - math.Log(float64(m.size)), arc})
	}
}

// settle sweeps both sides until nothing moves, at most the given number of times.
func (g *grid) settle(sweeps int) {
	for range sweeps {
		if g.sweep(source, 0)+g.sweep(target, 0) == 0 {
			return
		}
	}
}

// anneal sweeps at a temperature that falls to zero, to get out of shallow
// minima. At 1 the moves roughly sample the posterior, so it starts a little above.
func (g *grid) anneal() {
	const sweeps, wakeEvery, leastStart = 24, 12, 1.5
	start := leastStart * (1 + g.random.Float64())
	for i := range sweeps {
		if i%wakeEvery == 0 {
			g.wakeAll()
		}
		temperature := start * float64(sweeps-i) / sweeps
		g.sweep(source, temperature)
		g.sweep(target, temperature)
	}
}

func (g *grid) wakeAll() {
	for side := range g.axes {
		for member := range g.axes[side].awake {
			g.axes[side].awake[member] = true
		}
	}
}

// sweep visits the side's waking vertices and returns how many moved. A move
// that raises the cost by d is made with probability exp(-d/temperature).
func (g *grid) sweep(side int, temperature float64) (moved int) {
	members, seed := g.sides[side].members(), g.random.Uint64()
	tasks := (members + sweepGrain - 1) / sweepGrain
	g.proposals = slices.Grow(g.proposals[:0], tasks)[:tasks]
	g.setRates(side)
	g.team.Ranges(members, sweepGrain, func(worker, lo, hi int) {
		g.propose(g.scratchOf(worker), side, lo, hi, temperature, random.New(seed+uint64(lo)))
	})
	s := g.scratchOf(0)
	for _, proposals := range g.proposals {
		g.team.Check()
		for _, p := range proposals {
			if g.axes[side].masses[g.axes[side].label[p.member]].size == 1 {
				continue
			}
			if profile := s.profile(g, side, p.member); g.moveCost(side, p.member, p.to, profile) < p.allowance {
				g.move(side, p.member, p.to, profile)
				moved++
			}
		}
	}
	if moved > 0 {
		g.transpose(1 - side)
	}
	return moved
}

// propose lists the moves of the members from lo to hi. It writes only their own
// flags and their task's list.
func (g *grid) propose(s *scratch, side, lo, hi int, temperature float64, chance random.Source) {
	a, proposals := &g.axes[side], g.proposals[lo/sweepGrain][:0]
	for member := lo; member < hi; member++ {
		if !a.awake[member] {
			continue
		}
		to, change := g.bestMove(s, side, uint32(member))
		if a.awake[member] = change < reach*temperature; !a.awake[member] {
			continue
		}
		allowance := -g.tolerance
		if temperature > 0 {
			allowance -= float64(temperature * math.Log(1-chance.Float64()))
		}
		if change < allowance {
			proposals = append(proposals, proposal{uint32(member), to, allowance})
		}
	}
	g.proposals[lo/sweepGrain] = proposals
}

// bestMove returns the best other cluster among those that share a cell with
// the member, and the change in cost, which is infinite if there is none.
func (g *grid) bestMove(s *scratch, side int, member uint32) (to uint32, change float64) {
	a, table := &g.axes[side], g.factorials
	home, own := a.label[member], g.massOf(side, int(member))
	change = math.Inf(1)
	if a.masses[home].size == 1 {
		return home, change
	}
	profile := s.profile(g, side, member)
	candidates := s.gather(g, side, profile, home)
	affinity, rates, degree := s.affinity, g.rates, float64(own.volume)
	for _, cluster := range candidates {
		gain := affinity[cluster]
		affinity[cluster] = 0
		if r := rates[cluster]; r.vertex+float64(r.arc*degree)-gain >= change || cluster == home {
			continue
		}
		m := a.masses[cluster]
		if joining := table.clusterCost(m.plus(own)) - table.clusterCost(m) - gain; joining < change {
			to, change = cluster, joining
		}
	}
	if math.IsInf(change, 1) {
		return home, change
	}
	change += table.clusterCost(a.masses[home].minus(own)) - table.clusterCost(a.masses[home])
	for _, c := range profile {
		_, count := g.axes[1-side].lines[c.cluster].find(home)
		change += table.logFactorial(count) - table.logFactorial(count-c.count) - table.logFactorial(c.count)
	}
	return to, change
}

// moveCost returns the exact change in cost if the member, which is not alone,
// moves to another cluster.
func (g *grid) moveCost(side int, member, to uint32, profile line) float64 {
	a, own := &g.axes[side], g.massOf(side, int(member))
	from := a.label[member]
	change := g.unionCost(a.masses[to], own) - g.unionCost(a.masses[from].minus(own), own)
	for _, c := range profile {
		cells := g.axes[1-side].lines[c.cluster]
		_, left := cells.find(from)
		_, joined := cells.find(to)
		change += g.logFactorial(left) - g.logFactorial(left-c.count) + g.logFactorial(joined) - g.logFactorial(joined+c.count)
	}
	return change
}

// move makes a move and wakes the member's neighbours. It leaves the lines of
// the member's own side out of date.
func (g *grid) move(side int, member, to uint32, profile line) {
	a, other, own := &g.axes[side], &g.axes[1-side], g.massOf(side, int(member))
	from := a.label[member]
	a.label[member], a.masses[from], a.masses[to] = to, a.masses[from].minus(own), a.masses[to].plus(own)
	for _, c := range profile {
		other.lines[c.cluster].add(from, -c.count)
		other.lines[c.cluster].add(to, c.count)
	}
	for _, neighbour := range g.sides[side].row(int(member)) {
		other.awake[neighbour] = true
	}
}

package distributed

// Local moving across ranks. A sweep deals the vertices into steps by a hash of their names. Those
// of a step choose against labels and volumes that stand still; then all move, and the ranks
// settle. So no choice depends on which rank or worker makes it.

import (
	"math/bits"

	"golang.org/x/sys/cpu"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/move"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/tally"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/prefetch"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/sched"
)

// gainUnits is how many units a gain of 1 has in [totals].
const gainUnits = 1 << 50

// phase is the sweeps of one level in one direction.
type phase struct {
	*communities
	objective level.Objective
	onSweep   func(number int)

	last    policy.Effect // of the last sweep; before the first, as if all had moved
	active  level.Bitset  // the own vertices to visit, and the ghosts to wake
	turns   []uint64      // for each step, a bitset of the own vertices
	chosen  []moveList    // by worker
	chooser move.Chooser
	room    int // the slots that the chooser knows of
}

type moveList struct {
	vertices, to []uint32
	queue        [2 * tally.BatchVertices]uint32 // the vertices that are about to choose
	_            cpu.CacheLinePad
}

func (c *communities) newPhase(objective level.Objective, onSweep func(int)) *phase {
	return &phase{
		communities: c, objective: objective, onSweep: onSweep, chosen: make([]moveList, c.team.Workers()),
		last:   policy.Effect{Moved: c.size.Cost()},
		active: level.NewBitset(c.team, c.scratch, c.graph.Vertices()),
		turns:  arena.Take[uint64](c.scratch, policy.MostSteps*((c.owned+63)/64)),
	}
}

// up moves the vertices from a first sweep on, at a factor of the resolution, and returns what the
// pass has gained with them.
func (p *phase) up(sweep policy.Sweep, factor, gained float64) float64 {
	for count, payoff := 1, p.policy.PayoffUp(gained); ; count++ {
		p.onSweep(count)
		done, _ := p.sweep(sweep, factor)
		if gained += done.Gain; p.policy.IsLastSweep(p.policy.WithRounds(done), count, payoff, p.size) {
			return gained
		}
		factor, payoff = policy.NextResolutionFactor(factor), p.policy.NextPayoffUp(payoff, count, gained)
		if !sweep.Wakes {
			p.activateLoose()
		}
		sweep = p.policy.NextSweepUp(sweep, done, p.size, p.objective.HighResolution, 0) // no sample: here a sweep is cheap beside a contraction
	}
}

// down moves the loose vertices, or all, and then the neighbours of those that moved. It returns
// its gain, and that of its first sweep.
func (p *phase) down(all, lowest bool) (gain, first float64) {
	p.activateLoose()
	for count := 1; ; count++ {
		p.onSweep(count)
		done, wentOn := p.sweep(p.policy.SweepDown(p.size, all && count == 1), 1)
		if count == 1 {
			first = done.Gain
		}
		if gain += done.Gain; !wentOn || p.policy.IsLastSweep(p.policy.WithRounds(done), count, p.policy.PayoffDown(), p.size) {
			if lowest && wentOn && done.Moved > 0 { // the last moves may have left a neighbour behind, which would end alone
				last, _ := p.sweep(policy.Sweep{Stranded: true}, 1)
				gain += last.Gain
			}
			return gain, first
		}
	}
}

func (p *phase) activateLoose() {
	p.active[:(p.owned+63)/64].AddAtLeast(p.team, p.borders[:p.owned], level.Loose)
}

// sweep visits the active vertices or all, at a factor of the resolution. Its first step is
// its sample, and it reports whether it went beyond that.
func (p *phase) sweep(plan policy.Sweep, factor float64) (done policy.Effect, wentOn bool) {
	steps := policy.StepsAcrossRanks(p.last.Moved, p.size, p.objective.HighResolution)
	p.deal(steps)
	chunks, tieBreak := p.chunks(steps*2*policy.LeastTask), uint32(p.seeds.Uint64())
	for step := range steps {
		if step == 1 && plan.SamplePayoff > 0 && !p.policy.SweepsRest(done, plan.SamplePayoff) {
			return done, false
		}
		p.followSlots()
		p.chooser.Plan(plan, factor, tieBreak)
		p.choose(chunks, p.turn(step), plan.All)
		sum := p.moveChosen(plan.Wakes)
		done = done.Plus(policy.Effect{Gain: float64(sum.Gain) / gainUnits, Work: int(sum.Work), Moved: int(sum.Moved)})
	}
	p.last = done
	return done, true
}

func (p *phase) turn(step int) []uint64 {
	words := (p.owned + 63) / 64
	return p.turns[step*words : (step+1)*words]
}

// deal gives each own vertex its step.
func (p *phase) deal(steps int) {
	seed, words := p.seeds.Uint64(), (p.owned+63)/64
	p.team.Ranges(words, level.VertexGrain/64, func(_, lo, hi int) {
		for word := lo; word < hi; word++ {
			var turns [policy.MostSteps]uint64
			for i, name := range p.names[64*word : min(64*word+64, p.owned)] {
				step, _ := bits.Mul64(random.Derive(seed, uint64(name)), uint64(steps))
				turns[step] |= 1 << i
			}
			for step, members := range turns[:steps] {
				p.turns[step*words+word] = members
			}
		}
	})
}

// followSlots makes a new chooser if the arrays by slot have been replaced.
func (p *phase) followSlots() {
	if p.room != len(p.names) {
		c := level.Communities{Labels: p.labels, Volumes: level.Volumes{Out: p.volumes}}
		p.chooser, p.room = p.mover.NewChooser(p.graph, p.objective, c, p.names, p.borders), len(p.names)
	}
}

// choose lists the moves of the active vertices whose turn it is, or of all those.
func (p *phase) choose(chunks sched.Chunks, turn []uint64, all bool) {
	p.team.Chunks(chunks, func(worker, lo, hi int) {
		list, sum := &p.chosen[worker], &p.post.outboxes[worker].totals
		moves := func(v, to uint32, rise float64) {
			list.vertices, list.to = append(list.vertices, v), append(list.to, to)
			sum.Gain += int64(min(rise, 1) * gainUnits)
			sum.Moved += int64(p.graph.Degree(v) + 1)
		}
		queue := list.queue[:0]
		for word := lo / 64; 64*word < hi; word++ {
			todo := turn[word] & level.Within(word, lo, hi)
			if active := p.active.TakeWord(word, todo); !all {
				todo = active
			}
			for ; todo != 0; todo &= todo - 1 {
				queue = append(queue, uint32(64*word+bits.TrailingZeros64(todo)))
			}
			if cap(queue)-len(queue) < 64 || 64*(word+1) >= hi {
				sum.Work += int64(p.chooser.Choose(worker, queue, moves))
				queue = queue[:0]
			}
		}
	})
}

// moveChosen makes the listed moves and settles them. It returns the totals of the step.
func (p *phase) moveChosen(wakes bool) totals {
	p.eachChosen(p.move)
	sum := p.settleLabels()
	if sum.Moved == 0 {
		return sum
	}
	if wakes {
		p.eachChosen(p.wakeNeighbours)
		p.drain(p.active, p.owned, p.graph.Vertices(), func(worker int, ghost uint32) {
			p.post.write(worker, p.ownerOf(p.names[ghost]), wakeUps, p.names[ghost], 0)
		})
	}
	p.settleVolumes()
	p.read(wakeUps, func(vertices []uint32, _ []uint64) {
		for _, v := range vertices {
			p.active.Add(v)
		}
	})
	for worker := range p.chosen {
		list := &p.chosen[worker]
		list.vertices, list.to = list.vertices[:0], list.to[:0]
	}
	return sum
}

// eachChosen calls visit on all workers with the listed moves, up to a batch at a time.
func (p *phase) eachChosen(visit func(worker int, vertices, to []uint32)) {
	p.team.Each(len(p.chosen), func(worker, task int) {
		list := &p.chosen[task]
		for lo := 0; lo < len(list.to); lo += batch {
			hi := min(lo+batch, len(list.to))
			visit(worker, list.vertices[lo:hi], list.to[lo:hi])
		}
	})
}

// wakeNeighbours activates those outside each vertex's new community: those inside have only
// gained a reason to stay. It follows all moves of the step, so two that have swapped wake each other.
func (p *phase) wakeNeighbours(_ int, vertices, to []uint32) {
	prefetch.Rows(p.graph.Targets, p.graph.Offsets, vertices)
	var woken, words [batch]uint32
	count := uint(0)
	for i, v := range vertices {
		for _, u := range p.graph.Row(v) {
			woken[count%batch] = u
			if count += uint(level.OneIf(p.labels[u] != to[i])); count == batch {
				p.active.AddEach(woken[:], words[:])
				count = 0
			}
		}
	}
	p.active.AddEach(woken[:count], words[:])
}

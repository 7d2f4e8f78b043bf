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
	"github.com/plouvain/plouvain/internal/collective"
	"github.com/plouvain/plouvain/internal/prefetch"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/sched"
)

// gainUnits is how many units a gain of 1 has in [totals].
const gainUnits = 1 << 50

// phase is some sweeps of one level.
type phase struct {
	*communities
	active level.Bitset // the own vertices to visit, and the ghosts to wake
	turns  []uint64     // for each step, a bitset of the own vertices
	chosen []moveList   // by worker
}

type moveList struct {
	vertices, to []uint32
	queue        [2 * tally.BatchVertices]uint32 // the vertices that are about to choose
	_            cpu.CacheLinePad
}

func (c *communities) newPhase() *phase {
	return &phase{
		communities: c, chosen: make([]moveList, c.team.Workers()),
		active: level.NewBitset(c.team, c.scratch, c.graph.Vertices()),
		turns:  arena.Take[uint64](c.scratch, c.steps()*((c.owned+63)/64)),
	}
}

func (s *rank) steps() int { return policy.StepsAcrossRanks(s.driver.Objective.HighResolution) }

func (p *phase) End() { p.end() }

func (p *phase) Sweep(plan policy.Sweep) (done policy.Effect) {
	p.deal(p.steps())
	chunks, tieBreak := p.chunks(p.steps()*2*policy.LeastTask), uint32(p.seeds.Uint64())
	for step := range p.steps() {
		c := level.Communities{Labels: p.labels, Volumes: level.Volumes{Out: p.volumes[:p.cleared]}}
		p.choose(p.kernels.Mover.NewChooser(p.graph, p.size.Vertices, c, p.names, plan, tieBreak), chunks, p.turn(step), plan.All)
		sum := p.moveChosen(plan.Wakes)
		done = done.Plus(policy.Effect{Gain: float64(sum.Gain) / gainUnits, Work: int(sum.Work), Moves: int(sum.Moves)})
	}
	if plan.Wakes && done.Moves > 0 {
		done.Woken = collective.Sum(p.world, p.graph.CostOf(p.team, p.active))
	}
	return policy.WithRounds(done, p.driver.Effort.Graph)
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

// choose lists the moves of the active vertices whose turn it is, or of all those.
func (p *phase) choose(chooser *move.Chooser, chunks sched.Chunks, turn []uint64, all bool) {
	p.team.Chunks(chunks, func(worker, lo, hi int) {
		list, sum := &p.chosen[worker], &p.post.outboxes[worker].totals
		moves := func(v, to uint32, rise float64) {
			list.vertices, list.to = append(list.vertices, v), append(list.to, to)
			sum.Gain += int64(min(rise, 1) * gainUnits)
			sum.Moves++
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
				sum.Work += int64(chooser.Choose(worker, queue, moves))
				queue = queue[:0]
			}
		}
	})
}

// moveChosen makes the listed moves and settles them. It returns the totals of the step.
func (p *phase) moveChosen(wakes bool) totals {
	p.eachChosen(p.move)
	sum := p.settleLabels()
	if sum.Moves == 0 {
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
			count += uint(level.OneIf(p.labels[u] != to[i]))
			if count == batch {
				p.active.AddEach(woken[:], words[:])
				count = 0
			}
		}
	}
	p.active.AddEach(woken[:count], words[:])
}

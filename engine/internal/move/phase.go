package move

import (
	"math/bits"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/tally"
	"github.com/plouvain/plouvain/sched"
)

// phase is the sweeps of one level in one direction, or its refinement.
type phase struct {
	mover   *Mover
	stage   *Stage
	team    *sched.Team
	graph   *level.Graph
	borders []level.Border
	tables  *tally.Tables

	labels       []uint32
	volumes      level.Volumes
	total, price float64
	tieBreak     uint32 // flips bits of labels, so that seeds differ in how they settle ties
	sharing

	refining   *refinement // nil outside a refinement
	restricted bool        // by a refinement or a size limit

	active level.Bitset // the vertices that the next sweep visits
	plan   policy.Sweep // of the sweep in hand
	noise  noise        // of the sweep in hand, when annealing
}

// sharing says how the workers of a phase keep out of each other's way.
type sharing struct {
	shared     bool // several workers move at once
	frozen     bool // moves wait until many vertices have chosen
	defers     bool // volumes change at the end of a batch, not with each move
	looksAhead bool // labels and volumes are asked for before they are read
	batchCost  int
}

func sharingFor(st *Stage) sharing {
	size, workers := st.Graph.Size(), st.Team.Workers()
	s := sharing{shared: workers > 1, frozen: st.order.steps != nil, batchCost: policy.LargestBatch}
	s.looksAhead = st.Graph.Scattered || s.shared && size.IsContended()
	if s.shared && policy.DefersVolumes(size, st.Graph.Layout, s.frozen, st.Objective.HighResolution) {
		s.defers, s.batchCost = true, policy.DeferredBatch(size, workers)
	}
	return s
}

// newPhase prepares to move the vertices of a stage. It takes its arrays from the scratch.
func (m *Mover) newPhase(st *Stage, c level.Communities) *phase {
	scratch, n := &m.work.Scratch, len(c.Labels)
	p := &phase{
		mover: m, stage: st, team: st.Team, graph: st.Graph, borders: st.Borders,
		tables: m.tallies.Tables(st.Team, scratch, st.Graph, n), active: level.NewBitset(st.Team, scratch, n),
		labels: c.Labels, volumes: c.Volumes, total: st.Objective.Total, price: st.Objective.Price,
		sharing: sharingFor(st), restricted: c.Members != nil,
	}
	if !m.policy.Sequential {
		p.tieBreak = uint32(m.work.Seeds.Uint64())
	}
	return p
}

// sweep visits the vertices once, under the stage's schedule.
func (p *phase) sweep(plan policy.Sweep) policy.Effect {
	p.plan = plan
	if p.stage.order.steps != nil {
		return p.inQuality(p.sweepClasses())
	}
	return p.inQuality(p.sweepChunks(p.stage.order.chunks))
}

// sweepIf sweeps the level and reports whether it did so in whole. If in doubt it
// starts with the sample, and ends there unless that pays. The first sweep of a phase is
// never in doubt: a sample must not stand for vertices that have not been visited.
func (p *phase) sweepIf(plan policy.Sweep, inDoubt bool, payoff float64) (done policy.Effect, whole bool) {
	order, rules := p.stage.order, p.mover.policy
	if !inDoubt || rules.Threshold > 0 || order.sample == nil {
		return p.sweep(plan), true
	}
	p.plan = plan
	if done = p.sweepChunks(order.sample); rules.EndsWithSample(p.inQuality(done), payoff) {
		return p.inQuality(done), false
	}
	return p.inQuality(done.Plus(p.sweepChunks(order.rest))), true
}

// inQuality converts the gain of some visits to a share of the ordinary weight, which as a
// rule is the scale of the quality.
func (p *phase) inQuality(done policy.Effect) policy.Effect {
	done.Gain = 2 * done.Gain / (p.total * p.stage.Objective.Ordinary)
	return done
}

func (p *phase) sweepChunks(chunks sched.Chunks) policy.Effect {
	if p.mover.Simulate && p.shared {
		return p.sweepInLockstep(chunks)
	}
	return sched.Reduce(p.team, len(chunks), p.stage.order.chunksPerTask, policy.Effect{}, func(worker, lo, hi int) (done policy.Effect) {
		p.visitChunks(p.worker(worker), chunks[lo:hi], &done)
		return done
	}, policy.Effect.Plus)
}

func (p *phase) visitChunks(w *worker, chunks sched.Chunks, done *policy.Effect) {
	queue := w.queue[:0]
	for _, chunk := range chunks {
		for word := chunk.Lo / 64; 64*word < chunk.Hi; word++ {
			todo := level.Within(word, chunk.Lo, chunk.Hi)
			if active := p.active.TakeWord(word, todo); !p.plan.All {
				todo = active
			}
			for ; todo != 0; todo &= todo - 1 {
				queue = append(queue, uint32(64*word+bits.TrailingZeros64(todo)))
			}
			if cap(queue)-len(queue) < 64 {
				p.visit(w, queue, done)
				queue = queue[:0]
			}
		}
	}
	p.visit(w, queue, done)
}

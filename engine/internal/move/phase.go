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
	names        []uint32 // what the labels stand for under a [Chooser], else nil
	volumes      level.Volumes
	total, price float64
	tieBreak     uint32 // flips bits of labels, so that seeds differ in how they settle ties
	sharing

	refining   *refinement // nil outside a refinement
	restricted bool        // by a refinement or a size limit

	descends bool // on the way down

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
	heavy      int64 // the volume above which a change is not deferred
}

func sharingFor(st *Stage) sharing {
	size, workers := st.Graph.Size(), st.Team.Workers()
	s := sharing{shared: workers > 1, frozen: st.order.steps != nil, batchCost: policy.LargestBatch}
	s.looksAhead = st.Graph.Scattered || s.shared && size.IsContended()
	if s.shared && st.policy.DefersVolumes(size, st.Graph.Layout, s.frozen, st.Objective.HighResolution) {
		s.defers, s.batchCost = true, policy.DeferredBatch(size, workers)
		s.heavy = int64(policy.HeavyShare * st.Objective.Volume)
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
	if !st.policy.Sequential {
		p.tieBreak = uint32(m.work.Seeds.Uint64())
	}
	return p
}

// sweep visits the vertices once, under the stage's schedule. It reports whether it
// went beyond a sample.
func (p *phase) sweep(plan policy.Sweep) (done policy.Effect, wentOn bool) {
	p.plan = plan
	switch order := &p.stage.order; {
	case order.steps != nil:
		return p.inQuality(p.sweepClasses()), true
	case plan.SamplePayoff > 0:
		return p.sweepSampled(drawSample(order.chunks, p.descends))
	default:
		return sum(p.visitTasks(order.chunks)), true
	}
}

// inQuality converts the gain of some visits to a share of the ordinary weight, which as a
// rule is the scale of the quality.
func (p *phase) inQuality(done policy.Effect) policy.Effect {
	done.Gain = 2 * done.Gain / (p.total * p.stage.Objective.Ordinary)
	return done
}

// visitTasks visits some chunks, and returns the effect of each task.
func (p *phase) visitTasks(chunks sched.Chunks) []policy.Effect {
	if p.mover.Simulate && p.shared {
		return []policy.Effect{p.inQuality(p.sweepInLockstep(chunks))}
	}
	perTask := p.stage.order.chunksPerTask
	effects := make([]policy.Effect, (len(chunks)+perTask-1)/perTask)
	p.team.Ranges(len(chunks), perTask, func(worker, lo, hi int) {
		var done policy.Effect
		p.visitChunks(p.worker(worker), chunks[lo:hi], &done)
		effects[lo/perTask] = p.inQuality(done)
	})
	return effects
}

func sum(effects []policy.Effect) (all policy.Effect) {
	for _, effect := range effects {
		all = all.Plus(effect)
	}
	return all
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

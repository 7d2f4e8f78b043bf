package move

import (
	"math"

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

	descends  bool            // on the way down
	hubDegree int             // from which a vertex waits for the end of the sweep
	effects   []policy.Effect // by task, of the latest visits

	// For the colour schedule:
	slicesPerStep int
	movers        []*worker // those with moves in this step
	demand        *demand   // nil unless a step could overfill a community

	active level.Bitset // the vertices that the next sweep visits
	plan   policy.Sweep // of the sweep in hand
}

// sharing says how the workers of a phase keep out of each other's way.
type sharing struct {
	shared     bool // several workers move at once
	frozen     bool // moves wait until many vertices have chosen
	defers     bool // volumes change at the end of a batch, not with each move
	looksAhead bool // labels and volumes are asked for before they are read
	batchCost  int
	large      int64 // the volume from which a community counts as large, and a vertex does not defer
}

func sharingFor(st *Stage) sharing {
	size, workers := st.Graph.Size(), st.Team.Workers()
	s := sharing{shared: workers > 1, frozen: st.order.byColour != nil, batchCost: policy.LargestBatch}
	s.looksAhead = st.Graph.Scattered || s.shared && size.IsContended()
	s.large = int64(policy.LargeShare*st.Objective.Volume) + 1
	switch {
	case s.frozen:
		s.defers = s.shared
	case st.Objective.HighResolution:
		s.large = math.MaxInt64
	case s.shared && st.policy.DefersVolumes(size, st.Graph.Layout):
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
		sharing: sharingFor(st), restricted: c.Members != nil, hubDegree: math.MaxInt, slicesPerStep: 1,
	}
	if len(st.hubs) > 0 {
		p.hubDegree = st.Graph.HubDegree
	}
	if p.frozen && (p.restricted || st.Objective.HighResolution) {
		p.demand = &demand{st.Objective.TakeVolumes(scratch, n)}
		p.demand.Clear(st.Team, 0, n)
	}
	if !st.policy.Sequential {
		p.tieBreak = uint32(m.work.Seeds.Uint64())
	}
	return p
}

// sweep visits the vertices once, under the stage's schedule. It reports whether it
// went beyond a sample.
func (p *phase) sweep(plan policy.Sweep) (done policy.Effect, wentOn bool) {
	if p.plan = plan; p.stage.order.byColour != nil {
		p.stage.order.turn(&p.mover.work.Seeds, policy.MostSlicesPerStep)
	}
	if plan.SamplePayoff > 0 {
		done, wentOn = p.sweepSampled()
	} else {
		done, wentOn = p.visitPortion(p.stage.order.tasks, wholeChunk), true
	}
	if wentOn && len(p.stage.hubs) > 0 {
		done = done.Plus(p.visitHubs())
	}
	if p.stage.order.byColour != nil {
		done.Gain = policy.GainOfSteps(done, p.slicesPerStep, p.graph.Size())
	}
	p.slicesPerStep = policy.SlicesPerStep(done.Moved, p.graph.Size())
	return done, wentOn
}

// inQuality converts the gain of some visits to a share of the ordinary weight, which as a
// rule is the scale of the quality.
func (p *phase) inQuality(done policy.Effect) policy.Effect {
	done.Gain = 2 * done.Gain / (p.total * p.stage.Objective.Ordinary)
	return done
}

// visitPortion visits a portion of each chunk of some tasks, and returns the effect.
func (p *phase) visitPortion(tasks []task, part portion) (all policy.Effect) {
	p.clearEffects(len(tasks))
	switch {
	case p.stage.order.byColour != nil:
		p.visitInSteps(tasks, part)
	case p.mover.Simulate && p.shared:
		p.visitInLockstep(tasks, part)
	default:
		p.team.Ranges(len(tasks), 1, func(worker, i, _ int) {
			p.effects[i] = p.visitChunks(p.worker(worker), p.stage.order.chunksOf(tasks[i]), part)
		})
	}
	for _, effect := range p.effects {
		all = all.Plus(effect)
	}
	return p.inQuality(all)
}

func (p *phase) clearEffects(tasks int) {
	p.mover.effects = append(p.mover.effects[:0], make([]policy.Effect, tasks)...)
	p.effects = p.mover.effects
}

func (p *phase) visitChunks(w *worker, chunks sched.Chunks, part portion) policy.Effect {
	for _, chunk := range chunks {
		chunk = part.of(chunk)
		for word := chunk.Lo / 64; 64*word < chunk.Hi; word++ {
			p.enqueue(w, word, level.Within(word, chunk.Lo, chunk.Hi))
		}
	}
	return p.endTask(w)
}

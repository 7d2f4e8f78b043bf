package search

// The steps of a cycle on one level. Each calls the level, and keeps the times and the record.

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/usage"
)

// stage is the work of a cycle on one level.
type stage struct {
	*Search
	level  Level
	labels Labels
	pass   Pass

	depth     int
	finerGain float64 // what coarsening has gained on the finer levels
	isLast    bool    // the level is no smaller than the one before, so that contracting might never end

	gain   float64
	record level.Record
}

func (st *stage) delegate() []level.Record {
	defer st.Begin(usage.Move)()
	return st.level.Delegate(st.labels, st.pass)
}

// coarsen has the vertices move for the first time, and reports whether any may now share a community.
func (st *stage) coarsen() (merged bool) {
	defer st.timed(usage.Move)()
	switch st.pass.Start {
	case Singletons:
		phase := st.level.Alone(st.labels)
		defer phase.End()
		return st.formClusters(phase)
	case Given:
		phase := st.level.From(st.labels)
		defer phase.End()
		st.settle(phase, true)
	case Settled:
	}
	return st.level.Size().Arcs > 0
}

// formClusters sweeps from singletons, and reports whether any vertex moved. It leaves its last caution in the pass.
func (st *stage) formClusters(phase Phase) (moved bool) {
	factor, caution := st.pass.Factor, policy.CautionOn(st.level.Size(), st.pass.Caution)
	if st.pass.First && caution == 1 {
		factor *= st.Effort.Discount(st.finerGain)
	}
	plan := st.Effort.FirstSweep(st.level.Size(), factor*caution)
	for sweeps := 1; ; sweeps++ {
		done := st.sweep(phase, plan, sweeps)
		moved = moved || done.Moves > 0
		switch gained := st.finerGain + st.gain; {
		case caution > 1 && policy.Stalls(done, gained):
			caution = 1
		case st.Effort.CoarsensOn(done, sweeps, gained):
			caution = policy.NextCaution(caution)
		default:
			st.pass.Caution = caution
			return moved
		}
		plan = st.Effort.NextSweep(factor*caution, plan, done, st.level.Size())
	}
}

// refine rebuilds each community from singletons, and reports whether any vertices joined.
func (st *stage) refine() (parts Labels, merged bool) {
	defer st.timed(usage.Refine)()
	parts = arena.Take[uint32](&st.Work.Memory, len(st.labels))
	phase := st.level.Within(st.labels, parts)
	defer phase.End()
	return parts, st.counted(phase.Sweep(st.Effort.RefiningSweep(st.level.Size(), st.pass.Factor))).Moves > 0
}

// contract returns the next level, and its stage.
func (st *stage) contract(clusters Labels) (Coarse, *stage) {
	defer st.timed(usage.Contract)()
	upper := &stage{Search: st.Search, pass: st.pass, depth: st.depth + 1, finerGain: st.finerGain + st.gain}
	upper.pass.Start, upper.pass.Caution = Singletons, policy.CoarserCaution(st.pass.Caution)
	var communities Labels
	if st.pass.Refine {
		upper.pass.Start, communities = Given, st.labels
	}
	var coarse Coarse
	coarse, upper.labels = st.level.Contract(clusters, communities, st.pass.Keep)
	st.counted(policy.Effect{Visits: st.level.Size().Vertices, Work: st.level.Size().Cost()})
	upper.level, upper.record = coarse, coarse.Describe(&st.record)
	upper.isLast = st.depth > 0 && coarse.Size().Vertices >= st.level.Size().Vertices
	return coarse, upper
}

func (st *stage) polish(coarse Level, labels Labels) float64 {
	defer level.Timed(&st.record.Duration)()
	return st.Polish(coarse, labels)
}

// uncoarsen projects the communities of the coarse level, and has the vertices move again.
func (st *stage) uncoarsen(coarse Coarse, upper Labels) policy.Settling {
	defer st.timed(usage.Descend)()
	phase := coarse.Project(upper, st.labels)
	defer phase.End()
	if !st.Effort.Uncoarsens {
		return policy.Settling{}
	}
	settling := st.settle(phase, st.Effort.UncoarsensAll())
	if st.depth == 0 && settling.Last.Moves > 0 { // the last moves may have left a neighbour behind, which would end alone
		st.gain += st.counted(phase.Sweep(policy.Sweep{Factor: st.pass.Factor, Stranded: true})).Gain
	}
	return settling
}

// settle sweeps the active vertices, or at first all, for as long as that pays.
func (st *stage) settle(phase Phase, all bool) (so policy.Settling) {
	for so.Sweeps == 0 || st.Effort.MovesOn(so, st.level.Size()) {
		plan := st.Effort.SettlingSweep(st.pass.Factor, all && so.Sweeps == 0)
		so = so.After(st.sweep(phase, plan, so.Sweeps+1))
	}
	return so
}

func (st *stage) sweep(phase Phase, plan policy.Sweep, number int) policy.Effect {
	if st.Report != nil {
		st.Report(st.depth+1, number, st.level.Size().Vertices)
	}
	done := st.counted(phase.Sweep(plan))
	st.gain += done.Gain
	st.record.Sweeps++
	return done
}

func (st *stage) largestPenalty() float64 {
	if !st.pass.First {
		return 0
	}
	return st.Objective.Penalty(st.terms(st.level, st.labels).Largest)
}

// outcome adds this level to the outcome of those above it.
func (st *stage) outcome(above Outcome) Outcome {
	if len(above.Levels) == 1 && above.Gain <= 0 { // a level that merged nothing does not count
		above.Levels = nil
	}
	st.record.Vertices += st.level.Size().Vertices
	above.Gain, above.Levels = st.gain+above.Gain, append([]level.Record{st.record}, above.Levels...)
	return above
}

// timed adds the time until its result is called to a phase, and to the level.
func (st *stage) timed(phase usage.Phase) (stop func()) {
	stopPhase := st.Begin(phase)
	return func() { st.record.Duration += stopPhase() }
}

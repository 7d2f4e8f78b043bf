package move

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

// Stage is a level with what its sweeps need, on the way up and down.
type Stage struct {
	Graph     *level.Graph
	Objective level.Objective
	Team      *sched.Team
	Depth     int            // 0 on the first level
	Borders   []level.Border // as of each vertex's last visit, or of the contraction
	Sweeps    int            // so far
	// OnSweep, if not nil, is called before each sweep with its number in its phase.
	OnSweep func(sweep int)

	order order
}

// order is the sequence of a sweep: chunks, or under the colour schedule steps.
type order struct {
	chunks        sched.Chunks
	sample, rest  sched.Chunks // the same chunks in two parts; nil on a small level
	chunksPerTask int
	steps         []step
}

// NewStage decides the order in which g's vertices are visited. The stage lasts as long
// as the workspace's memory.
func (m *Mover) NewStage(g *level.Graph, objective level.Objective) *Stage {
	team, size := m.work.TeamFor(g), g.Size()
	st := &Stage{Graph: g, Objective: objective, Team: team, Borders: arena.Take[level.Border](&m.work.Memory, g.Vertices())}
	if m.policy.Colour && !size.IsSmall() {
		st.order.steps = m.colour(team, g)
		return st
	}
	cost := m.policy.ChunkCost(size, team.Workers())
	st.order.chunks = sched.Split(team, g.Offsets, cost)
	st.order.chunksPerTask = policy.ChunksPerTask(size, len(st.order.chunks), cost)
	if !m.policy.Sequential {
		// With more parts than cores, the parts would be swept one after another.
		st.order.chunks.Shuffle(m.work.Seeds.Uint64(), min(team.Workers(), sched.Workers(0)))
		if !size.IsSmall() {
			st.order.drawSample(0)
		}
	}
	return st
}

func (st *Stage) startSweep(number int) {
	if st.Sweeps++; st.OnSweep != nil {
		st.OnSweep(number)
	}
}

// drawSample puts the chunks from the first on, at even steps, into the sample.
func (o *order) drawSample(first int) {
	o.sample, o.rest = make(sched.Chunks, 0, len(o.chunks)/policy.SampleShare+1), make(sched.Chunks, 0, len(o.chunks))
	for i, chunk := range o.chunks {
		if i%policy.SampleShare == first {
			o.sample = append(o.sample, chunk)
		} else {
			o.rest = append(o.rest, chunk)
		}
	}
}

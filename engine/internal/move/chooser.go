package move

import (
	"math"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
)

// Chooser makes the choices of local moving for a caller that makes the moves itself, as a rank
// of a distributed search does. Labels and volumes must stand still while vertices choose.
type Chooser struct{ phase *phase }

// NewChooser returns a chooser whose labels stand for names, of which the first are those of the
// vertices. No choice depends on the numbers of the labels, or on the order within a row. The
// chooser takes its tables from the scratch.
func (m *Mover) NewChooser(g *level.Graph, objective level.Objective, c level.Communities, names []uint32, borders []level.Border) Chooser {
	team := m.work.Team
	return Chooser{&phase{
		mover: m, stage: &Stage{Graph: g, Objective: objective, Team: team}, team: team, graph: g, borders: borders,
		tables: m.tallies.Tables(team, &m.work.Scratch, g, len(names)),
		labels: c.Labels, names: names, volumes: c.Volumes, total: objective.Total, hubDegree: math.MaxInt,
		sharing: sharing{frozen: true, looksAhead: true, batchCost: policy.LargestBatch},
	}}
}

// Plan sets the rules of the choices that follow, at a factor of the resolution.
func (c Chooser) Plan(sweep policy.Sweep, factor float64, tieBreak uint32) {
	c.phase.plan, c.phase.price, c.phase.tieBreak = sweep, factor*c.phase.stage.Objective.Price, tieBreak
}

// Choose has some vertices choose, and writes their border states. It calls moves for each
// that wants to, with the rise in quality, and returns the cost of all the visits.
func (c Chooser) Choose(worker int, vertices []uint32, moves func(v, to uint32, rise float64)) (work int) {
	p, w := c.phase, c.phase.worker(worker)
	for count := 0; len(vertices) > 0; vertices = vertices[count:] {
		count = p.prepareBatch(w, vertices)
		p.decide(w, vertices[:count])
		for i, v := range w.moves.vertices {
			moves(v, w.moves.to[i], p.stage.Objective.Rise(w.gains[i]))
		}
		w.forgetMoves()
	}
	return p.endTask(w).Work
}

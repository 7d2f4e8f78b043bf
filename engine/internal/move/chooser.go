package move

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/engine/internal/tally"
)

// Chooser makes the choices of local moving for a caller that makes the moves itself, as a rank
// of a distributed search does. Labels and volumes must stand still while vertices choose.
type Chooser struct {
	chooser
	mover *Mover
}

// NewChooser returns a chooser for one step of a sweep over a level of so many vertices. Its labels stand for names, of
// which the first are those of the vertices. No choice depends on the numbers of the labels, or on the order within a row.
func (m *Mover) NewChooser(g *level.Graph, vertices int, c level.Communities, names []uint32, plan policy.Sweep, tieBreak uint32) *Chooser {
	chooser := chooser{graph: g, vertices: vertices, objective: m.Objective, Communities: c, names: names, exact: true, probes: 1}
	chooser.follow(plan, tieBreak)
	return &Chooser{chooser, m}
}

// Choose has some ascending vertices choose. It calls moves for each that wants to, with the
// rise in quality, and returns the cost of the visits. It overwrites the list.
func (c *Chooser) Choose(worker int, vertices []uint32, moves func(v, to uint32, rise float64)) (work int) {
	g, t := c.graph, c.mover.worker(worker, &c.chooser, false).Table
	for len(vertices) > 0 {
		count, cost := tally.Batch(g, vertices, policy.LeastTask/2)
		c.lookAhead(t, vertices[:count])
		for _, v := range c.screen(vertices[:count]) {
			if g.Degree(v) < c.plan.SkipBelow && c.isJoined(v) || c.plan.Stranded && !c.isStranded(v) {
				continue
			}
			if chosen := c.choose(t, v); chosen.to != chosen.from {
				moves(v, chosen.to, c.objective.Rise(chosen.gain))
			}
		}
		vertices, work = vertices[count:], work+cost
	}
	return work
}

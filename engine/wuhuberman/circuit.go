package wuhuberman

// Kirchhoff's equations say that no current is lost at a vertex other than a pole.
// They are solved by conjugate gradients, preconditioned with the degrees. On a
// mesh that takes the square root of the steps of the paper's repeated averaging.
//
// Sums run over fixed ranges in a fixed order, and no product is fused with an
// addition, so the result does not depend on the number of workers.

import (
	"github.com/plouvain/plouvain/engine/internal/dendro"
	"github.com/plouvain/plouvain/sched"
)

const (
	// tolerance is the share of the first residual's norm at which the solver stops.
	tolerance = 1e-6
	// maxSteps ends the search on graphs thousands of hops across. The voltage then
	// falls evenly around the source, which still orders the vertices well.
	maxSteps = 1 << 13
	// verticesPerTask makes a task last some tens of microseconds.
	verticesPerTask = 1 << 11
)

type circuit struct {
	team    *sched.Team
	graph   *dendro.Graph
	degrees []float64
	poles   [2]int

	voltage   []float64
	residual  []float64 // the current that each vertex gains
	direction []float64 // in which the voltages move next
	outflow   []float64 // the current that each vertex would lose at the voltages in direction
}

func newCircuit(team *sched.Team, g *dendro.Graph, degrees []float64) *circuit {
	c := &circuit{team: team, graph: g, degrees: degrees}
	for _, vector := range []*[]float64{&c.voltage, &c.residual, &c.direction, &c.outflow} {
		*vector = make([]float64, g.Vertices())
	}
	return c
}

// voltages holds source at 1 and sink at 0. The result is valid until the next call.
func (c *circuit) voltages(source, sink uint32) []float64 {
	c.poles = [2]int{int(source), int(sink)}
	clear(c.voltage)
	clear(c.residual)
	clear(c.direction)
	c.direction[source] = 1
	c.sum(c.flow)
	square := c.advance(1) // which connects the battery
	c.direction[source] = 0

	enough, carried := tolerance*tolerance*square, 0.0
	for step := 0; step < maxSteps && square > enough; step++ {
		c.team.Ranges(len(c.voltage), verticesPerTask, func(_, lo, hi int) {
			for v := lo; v < hi; v++ {
				c.direction[v] = c.residual[v]/c.degrees[v] + float64(carried*c.direction[v])
			}
		})
		power := c.sum(c.flow)
		if !(power > 0) {
			break // only rounding error is left
		}
		next := c.advance(square / power)
		square, carried = next, next/square
	}
	return c.voltage
}

func (c *circuit) sum(part func(worker, lo, hi int) float64) float64 {
	return sched.Sum(c.team, len(c.voltage), verticesPerTask, part)
}

// flow sets outflow over a range, and returns its product with direction. The
// battery makes up for what a pole loses.
func (c *circuit) flow(_, lo, hi int) (power float64) {
	direction := c.direction
	for v := lo; v < hi; v++ {
		own, lost := direction[v], 0.0
		if v != c.poles[0] && v != c.poles[1] {
			neighbours, weights := c.graph.Row(v)
			for i, u := range neighbours {
				lost += float64(weights[i] * (own - direction[u]))
			}
		}
		c.outflow[v] = lost
		power += float64(lost * own)
	}
	return power
}

// advance moves the voltages by so much of direction, and returns the squared norm
// of the new residual.
func (c *circuit) advance(length float64) float64 {
	return c.sum(func(_, lo, hi int) (square float64) {
		for v := lo; v < hi; v++ {
			c.voltage[v] += float64(length * c.direction[v])
			c.residual[v] -= float64(length * c.outflow[v])
			square += float64(c.residual[v] * (c.residual[v] / c.degrees[v]))
		}
		return square
	})
}

package engine

import (
	"context"
	"errors"
	"math/big"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/move"
	"github.com/plouvain/plouvain/engine/internal/tally"
	"github.com/plouvain/plouvain/sched"
)

// Trace is an exact view of the first level of the [Sequential] engine, for
// teaching and debugging. It moves vertices on that engine's own labels and
// volumes, and gives modularity in integers of any size. At first each vertex v
// is alone in the community v. Arguments must lie below the number of vertices.
type Trace struct {
	problem *level.Problem
	phase   *move.Phase
}

// NewTrace starts a trace on an undirected graph with at least one edge, whose
// weights are whole numbers with a total below 2^51.
func NewTrace(ctx context.Context, g *csr.Graph) (*Trace, error) {
	switch {
	case g == nil:
		return nil, errNilGraph
	case g.Directed():
		return nil, errors.New("an exact trace needs an undirected graph")
	case g.Edges() == 0:
		return nil, errors.New("an exact trace needs at least one edge")
	}
	work := new(level.Workspace)
	work.Memory.KeepOnHeap() // a Trace has no Close
	work.Scratch.KeepOnHeap()
	var t Trace
	err := sched.Run(ctx, 1, func(team *sched.Team) error {
		work.Team, t.problem = team, level.NewProblem(team, &work.Memory, g, g, level.Spec{KeepWhole: true})
		if t.problem.Graph.Scale != level.Unscaled {
			return errors.New("an exact trace needs whole weights with a total below 2^51")
		}
		work.Private()[0].Tables.KeepOnHeap()
		work.Private()[0].Overflow.KeepOnHeap()
		labels := make([]uint32, g.Vertices())
		level.Identity(team, labels)
		t.phase = move.New(work, tally.NewPool(work), t.problem.Objective, move.Order{Sequential: true}).Exactly(t.problem.Graph, labels)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return &t, nil
}

// Community returns the community that v is in.
func (t *Trace) Community(v int) int { return int(t.phase.Labels[v]) }

// Move puts v into a community, whatever that does to modularity.
func (t *Trace) Move(v, community int) { t.phase.Move(uint32(v), uint32(community)) }

// Sweep visits every vertex in order and moves it to its best community. It
// reports whether any moved.
func (t *Trace) Sweep(ctx context.Context) (moved bool, err error) {
	err = sched.Run(ctx, 1, func(team *sched.Team) error {
		moved = t.phase.SweepAll(team)
		return nil
	})
	return moved, err
}

// Scaled returns (2m)²Q, which is a whole number. It takes a pass over the edges.
func (t *Trace) Scaled() *big.Int {
	g, total := t.problem.Graph, big.NewInt(int64(t.problem.Total))
	inside := total.Int64()
	for v := range uint32(g.Vertices()) {
		_, outside := g.Weigh(v, t.phase.Labels)
		inside -= outside
	}
	scaled := new(big.Int).Mul(total, big.NewInt(inside))
	var square big.Int
	for _, volume := range t.phase.Out {
		scaled.Sub(scaled, square.Mul(square.SetInt64(volume), &square))
	}
	return scaled
}

// Modularity returns Q as an exact fraction.
func (t *Trace) Modularity() *big.Rat {
	total := big.NewInt(int64(t.problem.Total))
	return new(big.Rat).SetFrac(t.Scaled(), total.Mul(total, total))
}

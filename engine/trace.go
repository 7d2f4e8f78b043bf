package engine

import (
	"context"
	"errors"
	"math/big"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/sched"
)

// Trace is an exact view of the first level of the [Sequential] engine, for
// teaching and debugging. It moves vertices on that engine's own labels and
// volumes, and gives modularity in integers of any size. At first each vertex v
// is alone in the community v. Arguments must lie below the number of vertices.
type Trace struct{ mover *mover }

// NewTrace starts a trace on an undirected graph with at least one edge, whose
// weights are whole numbers with a total below 2^51.
func NewTrace(ctx context.Context, g *csr.Graph) (*Trace, error) {
	switch {
	case g.Directed():
		return nil, errors.New("an exact trace needs an undirected graph")
	case g.Edges() == 0:
		return nil, errors.New("an exact trace needs at least one edge")
	}
	s := &search{Options: Options{Schedule: Sequential}}
	s.memory.KeepOnHeap() // a Trace has no Close
	s.scratch.KeepOnHeap()
	var t Trace
	err := sched.Run(ctx, 1, func(team *sched.Team) error {
		s.prepare(team, newProblem(team, &s.memory, g, g, s.Options))
		if s.problem.graph.scale != unscaled {
			return errors.New("an exact trace needs whole weights with a total below 2^51")
		}
		st, community := s.newStage(s.problem.graph), make([]uint32, g.Vertices())
		s.startAlone(st, community)
		t.mover = s.newMover(st, community)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return &t, nil
}

// Community returns the community that v is in.
func (t *Trace) Community(v int) int { return int(t.mover.community[v]) }

// Move puts v into a community, whatever that does to modularity.
func (t *Trace) Move(v, community int) {
	t.mover.relabel(uint32(v), t.mover.community[v], uint32(community))
}

// Sweep visits every vertex in order and moves it to its best community. It
// reports whether any moved.
func (t *Trace) Sweep(ctx context.Context) (moved bool, err error) {
	err = sched.Run(ctx, 1, func(team *sched.Team) error {
		t.mover.team = team
		moved = t.mover.sweep().moved > 0
		return nil
	})
	return moved, err
}

// Scaled returns (2m)²Q, which is a whole number. It takes a pass over the edges.
func (t *Trace) Scaled() *big.Int {
	m, total := t.mover, big.NewInt(int64(t.mover.total))
	inside := total.Int64() - m.worker(0).cut(m.level, m.community, 0, len(m.community))
	scaled := new(big.Int).Mul(total, big.NewInt(inside))
	var square big.Int
	for _, volume := range m.volumes.out {
		scaled.Sub(scaled, square.Mul(square.SetInt64(volume), &square))
	}
	return scaled
}

// Modularity returns Q as an exact fraction.
func (t *Trace) Modularity() *big.Rat {
	total := big.NewInt(int64(t.mover.total))
	return new(big.Rat).SetFrac(t.Scaled(), total.Mul(total, total))
}

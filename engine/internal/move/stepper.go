package move

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

// Stepper moves the vertices of a level one call at a time, for tracing and for tests.
type Stepper struct {
	level.Communities
	phase *phase
}

// NewStepper starts from singletons. Its arrays lie in the workspace.
func (m *Mover) NewStepper(st *Stage) *Stepper {
	n, memory := st.Graph.Vertices(), &m.work.Memory
	c := level.Communities{Labels: arena.Take[uint32](memory, n), Volumes: st.Objective.TakeVolumes(memory, n)}
	c.StartAlone(st.Team, st.Graph)
	return &Stepper{c, m.newPhase(st, c)}
}

// Choose returns the community that v would join, and the rise in quality.
func (s *Stepper) Choose(v uint32) (community uint32, rise float64) {
	c := s.phase.choose(s.phase.worker(0).Tally, v)
	return c.to, s.phase.stage.Objective.Rise(c.gain)
}

// Move puts v into a community, whatever that does to the quality.
func (s *Stepper) Move(v, community uint32) {
	s.phase.relabel(s.phase.worker(0), v, s.Labels[v], community)
}

// Sweep visits every vertex, on a team of one, and reports whether any moved.
func (s *Stepper) Sweep(team *sched.Team) bool {
	s.phase.team = team
	done, _ := s.phase.sweep(policy.Sweep{All: true})
	return done.Moved > 0
}

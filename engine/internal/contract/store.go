package contract

import (
	"sync/atomic"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

// rows is some consecutive rows of the coarse level.
type rows[W weight] struct {
	targets []uint32
	weights []W
}

func takeRows[W weight](memory *arena.Arena, arcs int) rows[W] {
	return rows[W]{arena.TakeRoom[uint32](memory, arcs), arena.TakeRoom[W](memory, arcs)}
}

func (r rows[W]) part(lo, hi int) rows[W] { return rows[W]{r.targets[lo:hi], r.weights[lo:hi]} }

func (r rows[W]) fill(from rows[W]) {
	copy(r.targets, from.targets)
	copy(r.weights, from.weights)
}

// staging is the room for the buffers of a wave, which workers claim at the same time.
type staging[W weight] struct {
	room rows[W]
	used atomic.Int64
}

// claim returns room for some arcs, unless too little is left.
func (s *staging[W]) claim(arcs int) (room rows[W], found bool) {
	end := int(s.used.Add(int64(arcs)))
	if end > len(s.room.targets) {
		return rows[W]{}, false
	}
	return rows[W]{s.room.targets[end-arcs : end : end], s.room.weights[end-arcs : end : end]}, true
}

// store is the room for the rows of the coarse level. The part that is never touched costs only addresses.
type store[W weight] struct {
	room          rows[W]
	used, touched int
}

// touch has a team touch the pages for some more arcs, so that no loop has to wait for one.
func (s *store[W]) touch(team *sched.Team, memory *arena.Arena, arcs int) {
	s.touched = min(s.used+arcs, len(s.room.targets))
	next := s.room.part(s.used, s.touched)
	team.Touch(append(arena.NewPages(memory, next.targets), arena.NewPages(memory, next.weights)...))
}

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

// store is room for arcs, which are claimed in order. Room that is never touched costs only addresses.
type store[W weight] struct {
	room    rows[W]
	used    atomic.Int64
	touched int
}

func newStore[W weight](memory *arena.Arena, arcs int) *store[W] {
	return &store[W]{room: takeRows[W](memory, arcs)}
}

// claim returns room for some arcs, unless too little is left. Workers may call it at the same time.
func (s *store[W]) claim(arcs int) (room rows[W], found bool) {
	end := int(s.used.Add(int64(arcs)))
	if end > len(s.room.targets) {
		return rows[W]{}, false
	}
	return rows[W]{s.room.targets[end-arcs : end : end], s.room.weights[end-arcs : end : end]}, true
}

// touch has a team touch the pages for some more arcs, so that no loop has to wait for one.
func (s *store[W]) touch(team *sched.Team, arcs int) {
	used := int(s.used.Load())
	from, end := max(used, s.touched), min(used+arcs, len(s.room.targets))
	if from < end {
		team.Touch(append(arena.NewPages(s.room.targets, from, end), arena.NewPages(s.room.weights, from, end)...))
		s.touched = end
	}
}

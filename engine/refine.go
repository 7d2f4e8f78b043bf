package engine

// Leiden's refinement: each community is rebuilt from singletons, in one sweep
// of the ordinary move loop. Only a vertex that is still alone may move, only
// within its community, and only to a part that it has an edge to and gains
// from. So every part is connected, and the next level can move parts between
// communities.

import (
	"sync/atomic"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/prefetch"
	"github.com/plouvain/plouvain/sched"
)

// What has become of a vertex in a refinement. A part has its founder's label.
const (
	free    uint32 = iota // alone so far
	founder               // joined by another, and so bound to stay
	joined                // gone to another's part
)

type refinement struct {
	outer  []uint32 // the communities being refined
	states []uint32
}

// refine returns the parts of the communities of a level. It overwrites s.volumes.
func (s *search) refine(l *stage, community []uint32) []uint32 {
	defer s.scratch.Release(s.scratch.Mark())
	parts := arena.Take[uint32](&s.kept, len(community))
	s.startAlone(l, parts)
	m := s.newMover(l, parts)
	m.restricted = true
	m.refining = &refinement{outer: community, states: arena.Take[uint32](&s.scratch, len(parts))}
	fill(l.team, m.refining.states, free)
	m.sweep()
	return parts
}

func (r *refinement) isFree(v uint32) bool { return atomic.LoadUint32(&r.states[v]) == free }

// keepFree returns, in place, those of the vertices that are free.
func (r *refinement) keepFree(vertices []uint32) []uint32 {
	prefetch.ToWrite(r.states, vertices)
	count := 0
	for _, v := range vertices {
		vertices[count] = v
		count += oneIf(r.isFree(v))
	}
	return vertices[:count]
}

// join binds the part's founder to stay and then lets v go. It fails if another
// worker has just moved the founder away, or joined v.
func (r *refinement) join(v, part uint32) bool {
	if r.isFree(part) {
		atomic.CompareAndSwapUint32(&r.states[part], free, founder)
	}
	return atomic.LoadUint32(&r.states[part]) == founder && atomic.CompareAndSwapUint32(&r.states[v], free, joined)
}

// induce returns the label of each cluster, whose members all have the same one.
func (s *search) induce(team *sched.Team, labels, cluster []uint32, count int) []uint32 {
	coarse := arena.Take[uint32](&s.memory, count)
	fill(team, coarse, noLabel)
	team.Ranges(len(labels), vertexGrain, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			if slot := &coarse[cluster[v]]; atomic.LoadUint32(slot) == noLabel {
				atomic.StoreUint32(slot, labels[v])
			}
		}
	})
	return coarse
}

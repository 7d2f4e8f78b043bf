package move

// Leiden's refinement: each community is rebuilt from singletons, in one sweep
// of the ordinary move loop. Only a vertex that is still alone may move, only
// within its community, and only to a part that it has an edge to and gains
// from. So every part is connected, and the next level can move parts between
// communities.

import (
	"sync/atomic"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/prefetch"
)

// What has become of a vertex in a refinement. A part has its founder's label.
const (
	free         uint32 = iota // alone so far
	founder                    // joined by another, and so bound to stay
	joined                     // gone to another's part
	firstLeaving               // and above: it chose to go in that step of the colour schedule
)

type refinement struct {
	outer   []uint32 // the communities being refined
	states  []uint32
	leaving uint32 // the state of those that choose to go in the step in hand
}

// Refine writes into parts the connected parts of the communities of a stage.
func (m *Mover) Refine(st *Stage, communities, parts []uint32) {
	scratch := &m.work.Scratch
	defer scratch.Release(scratch.Mark())
	c := level.Communities{Labels: parts, Volumes: st.Objective.TakeVolumes(scratch, len(parts))}
	c.StartAlone(st.Team, st.Graph)
	p := m.newPhase(st, c)
	p.restricted, p.refining = true, &refinement{outer: communities, leaving: firstLeaving, states: arena.Take[uint32](scratch, len(parts))}
	level.Fill(st.Team, p.refining.states, free)
	p.sweep(policy.Sweep{All: true})
}

func (r *refinement) isFree(v uint32) bool { return atomic.LoadUint32(&r.states[v]) == free }

// keepFree returns, in place, those of the vertices that are free.
func (r *refinement) keepFree(vertices []uint32) []uint32 {
	prefetch.ToWrite(r.states, vertices)
	count := 0
	for _, v := range vertices {
		vertices[count] = v
		count += level.OneIf(r.isFree(v))
	}
	return vertices[:count]
}

// announce tells the others of its step that v has chosen to go.
func (r *refinement) announce(v uint32) { atomic.StoreUint32(&r.states[v], r.leaving) }

// join binds the part's founder to stay and then lets v go. It fails if the founder has
// just gone or is about to, or if another worker has just joined v. One that was about to
// go in an earlier step, and can still be chosen, has stayed.
func (r *refinement) join(v, part uint32) bool {
	if r.isFree(part) {
		atomic.CompareAndSwapUint32(&r.states[part], free, founder)
	}
	if state := atomic.LoadUint32(&r.states[part]); state == joined || state == r.leaving {
		return false
	}
	return atomic.LoadUint32(&r.states[v]) == r.leaving || atomic.CompareAndSwapUint32(&r.states[v], free, joined)
}

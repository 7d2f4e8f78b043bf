package tally

import "sync/atomic"

// Refinement is the state of Leiden's refinement, in which each community is rebuilt from singletons. Only a vertex
// that is still alone may move, and only to a part of its own community. A part has its founder's label. It is
// connected, because workers agree that a founder stays.
type Refinement struct {
	Outer []uint32 // the communities being refined
	// States is by vertex, and starts as 0. It is nil if one worker makes all moves at once, and needs no agreement.
	States []uint32
	// Step counts the steps of the colour schedule.
	Step uint32
}

// What has become of a vertex.
const (
	free    = iota // it is alone so far
	founder        // another has joined it, so it is bound to stay
	leaving        // it has chosen to go, in the step that is added to this
)

// Leave announces that v has chosen to go, and reports whether it may. Outside a refinement r is nil, and it may.
func (r *Refinement) Leave(v uint32) bool {
	return r == nil || r.States == nil || atomic.CompareAndSwapUint32(&r.States[v], free, leaving+r.Step)
}

// Bind binds a part's founder to stay, and fails if that is leaving. One that chose to go in an
// earlier step, and can still be chosen, has stayed.
func (r *Refinement) Bind(part uint32) bool {
	state := &r.States[part]
	if atomic.LoadUint32(state) == free {
		atomic.CompareAndSwapUint32(state, free, founder)
	}
	return atomic.LoadUint32(state) != leaving+r.Step
}

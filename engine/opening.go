package engine

// The opening is a level's first sweep from singletons. There a vertex of few edges
// has almost nothing to choose by, and two rules make its choice a cheap one.

import "sync/atomic"

const (
	fewEdges = 8
	// negligible is the share of a reward below which a penalty only breaks ties.
	negligible = 1e-4
)

// isJoined reports that a vertex of few edges is no longer alone. It has little to
// gain yet, and by leaving would strand the other.
func (m *mover) isJoined(v uint32) bool {
	return m.level.degree(v) < fewEdges && atomic.LoadInt64(&m.volumes.out[v]) != m.level.out(int(v))
}

// growthLimit returns the volume up to which v, of two communities that are as good
// as tied, takes the larger; or 0. By the gain alone a mesh falls into pairs, and
// only halves from level to level: it may as well fall into fours. Where the
// numbering shows no mesh, even sizes matter more.
func (m *mover) growthLimit(v uint32) int64 {
	if l := m.level; !m.opening || m.restricted || l.scattered && !l.chained || l.degree(v) >= fewEdges {
		return 0
	}
	return 3 * m.level.out(int(v))
}

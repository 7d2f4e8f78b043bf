package engine

// The opening is a level's first sweep from singletons. There a vertex of few edges
// has almost nothing to choose by, and two rules make its choice a cheap one.

import "sync/atomic"

const fewEdges = 8

// isJoined reports that a vertex of few edges is no longer alone. It has little to
// gain yet, and by leaving would strand the other.
func (m *mover) isJoined(v uint32) bool {
	return m.level.degree(v) < fewEdges && atomic.LoadInt64(&m.volumes.out[v]) != m.level.out(int(v))
}

// growing returns the volume up to which v breaks a tie for the larger community,
// or 0. By the gain alone a mesh falls into pairs, and only halves from level to
// level. While a community is a speck, whose volume costs next to nothing beside
// an edge, it may as well grow to four. Where the numbering shows no mesh, even
// sizes matter more.
func (m *mover) growing(v uint32, p prices) int64 {
	const speck, times = 1e-4, 3
	if l := m.level; !m.opening || l.scattered && !l.chained || l.degree(v) >= fewEdges {
		return 0
	}
	volume := times * m.level.out(int(v))
	return volume * int64(oneIf(p.out*float64(volume) < speck*m.edge))
}

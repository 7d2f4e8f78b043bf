package policy

// In a level's first sweep from singletons, a vertex of few edges has almost nothing
// to choose by. Two rules make its choice a cheap one.

const (
	fewEdges = 8
	// NegligiblePenalty is the share of a reward below which a penalty only breaks ties.
	NegligiblePenalty = 1e-4
)

// SkipsJoined reports whether a vertex is passed over once another has joined it. It
// has little to gain yet, and by leaving would strand the other.
func SkipsJoined(degree int) bool { return degree < fewEdges }

// GrowthLimit returns the volume up to which a vertex takes the larger of two
// communities that are as good as tied; or 0. By the gain alone a mesh falls into
// pairs, and only halves from level to level: it may as well fall into fours. Where
// the numbering shows no mesh, even sizes matter more.
func GrowthLimit(layout Layout, degree int, volume int64) int64 {
	if layout.Scattered && !layout.Chained || degree >= fewEdges {
		return 0
	}
	return 3 * volume
}

// Package simd has AVX2 versions of the engine's innermost loops. Each has a portable twin in the
// engine that leads to exactly the same result, so none depends on the processor. They check no
// bounds, and may be called only if Available is set.
//
// Their gathers read aligned words, which on amd64 is all that an atomic load does.
package simd

const (
	// Slack is how far beyond its contents a list of labels or weights may be written.
	Slack = 8
	// MostRanked is the longest row that [Rank] takes.
	MostRanked = 64
	// MostVolume bounds the volumes and sums of [Rank], which works on 32 bits.
	MostVolume = 1 << 28
	// GoldenRatio is what a label is multiplied by to hash it.
	GoldenRatio = 0x9e3779b1
	// SlotBits is how many of a hash's highest bits choose a [Slot].
	SlotBits = 10
)

// Slot is an entry of a table that is never cleared. Its key has an epoch above the label.
type Slot struct {
	Key uint64
	Sum int64
}

// Ranking is what the calls of [Rank] share.
type Ranking struct {
	Labels  *uint32
	Volumes *int64 // by label
	// Outer, if not nil, is by vertex. Only a neighbour with the same value as the vertex is then ranked.
	Outer *uint32
	// Flips, if not nil, changes the labels of Span vertices from First on, each by an exclusive or.
	Flips       *uint32
	First, Span uint32
	// Joined is read if there are flips. A slot adds its sum to its label's volume, if it is of this Epoch.
	Joined *[1 << SlotBits]Slot
	Epoch  uint32

	//nolint:unused // the assembly's scratch
	labels, weights, penalties [MostRanked]uint32
}

// Path names the loops in use.
func Path() string {
	if Available {
		return "avx2"
	}
	return "portable"
}

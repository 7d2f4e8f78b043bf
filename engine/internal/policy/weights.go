package policy

// How real weights become integers.

const (
	// WeightBits keeps the total below 2^52, so that every sum of weights is exact as a float64 too.
	WeightBits = 52
	// HighestPrice keeps a price times two volumes finite. Nothing merges at it.
	HighestPrice = 1e250

	// Weights that are all whole multiples of one unit, such as halves, tenths or counts,
	// are counted in that unit, so that their scale cannot decide a tie. A multiple may be off
	// by UnitTolerance of itself, as decimal fractions and their sums are. The lightest weight
	// has at most MostUnits, and all together few enough for the tolerance to stay below a half.
	UnitTolerance  = 0x1p-46
	MostUnits      = 1 << 16
	MostUnitsInAll = 0.25 / UnitTolerance
)

// WeightSamples is the number of edges, spread over the graph, that [HeavyWeights] is given.
const WeightSamples = 1 << 8

// HeavyWeights returns two bounds for CPM. There, unlike under modularity, a few heavy
// edges do not change how the rest is best divided, but they can dwarf it in every sum.
//
// An edge counts towards the rules for stopping with at most the ordinary weight. Above
// the ceiling it counts as the ceiling everywhere, which leaves bits for the light edges
// and changes no optimum: such an edge outweighs the penalty of any merge.
func HeavyWeights(sortedSample []float64, resolution float64, vertices int) (ordinary, ceiling float64) {
	typical, n := max(sortedSample[len(sortedSample)/10], resolution), float64(vertices)
	return typical * 0x1p10, max(typical*0x1p32, resolution*n*n)
}

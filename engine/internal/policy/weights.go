package policy

// How real weights become integers.

const (
	// WeightBits keeps the total below 2^52, so that every sum of weights is exact as a float64 too.
	WeightBits = 52
	// HighestPrice keeps a price times two volumes finite. Nothing merges at it.
	HighestPrice = 1e250
)

// Weights that are all whole multiples of one unit, such as halves, tenths or counts,
// are counted in that unit, so that their scale cannot decide a tie. A multiple may be off
// by UnitTolerance of itself, as decimal fractions and their sums are. The lightest weight
// has at most MostUnits, and all together few enough for the tolerance to stay below a half.
const (
	UnitTolerance  = 0x1p-46
	MostUnits      = 1 << 16
	MostUnitsInAll = 0.25 / UnitTolerance
)

// WeightSamples is the number of edges, spread over the graph, that [HeavyWeightsFor] is given.
const WeightSamples = 1 << 8

// HeavyWeights holds three weights for CPM. There, unlike under modularity, heavy edges do
// not change how the rest is best divided, but they can dwarf it in every sum.
type HeavyWeights struct {
	// An edge above Heavy, or a move that gains more, counts as Typical in the rules for stopping.
	Typical, Heavy float64
	// An edge above Ceiling counts as that much everywhere, which leaves bits for the light
	// ones. It changes no optimum, as such an edge outweighs the penalty of any merge.
	Ceiling float64
}

// HeavyWeightsFor returns them. In a constrained search even the heaviest edges may have to be
// cut, so its ceiling is far above the typical weight too.
func HeavyWeightsFor(sortedSample []float64, resolution float64, vertices int, constrained bool) HeavyWeights {
	const heavy, huge = 0x1p10, 0x1p32
	typical, n := max(sortedSample[len(sortedSample)/10], resolution), float64(vertices)
	ceiling := resolution * max(huge, n*n)
	if constrained {
		ceiling = max(ceiling, typical*huge)
	}
	typical = min(typical, ceiling)
	return HeavyWeights{typical, typical * heavy, ceiling}
}

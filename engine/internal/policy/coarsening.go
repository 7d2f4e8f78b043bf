package policy

// How vertices form the clusters that become the next level. As a rule they have one sweep to do it:
// uncoarsening mends what they get wrong more cheaply than further sweeps would.

import "math"

const (
	// ShortRow is the degree below which a vertex has almost nothing to choose by in a first sweep. It is passed over
	// once another has joined it, as it has little to gain and by leaving would strand the other.
	ShortRow = 32
	// FusedRow is the degree below which one loop sums and ranks a row. That loop rounds its scores more coarsely.
	FusedRow = 2 * ShortRow
	// A level whose mean degree is below meshDegree counts as a mesh. There each vertex below that degree favours clusters of
	// growth times the mean volume. By the gain alone a mesh falls into pairs, although larger clusters are as good.
	meshDegree, growth = 7, 5

	// firstCaution multiplies the resolution on the first level, because what that joins stays together until the
	// very end. It keeps the clusters of a dense core from swallowing each other.
	firstCaution = 12
	// cautionFall divides the caution from one sweep of a level to the next, and levelFall from one level to the next.
	cautionFall, levelFall = 1.5, 4
	// discount, times what coarsening has gained, lowers the resolution of the coarse levels. Weak communities gain most
	// from uncoarsening when they are few. As it is below 1, it never makes one community of everything look best.
	discount = 0.75
	// strong is the usual mark of a real community structure, and stalled that of none at all.
	strong, stalled = 0.3, 0.05
)

// FirstSweep returns a level's first sweep from singletons.
func (e Effort) FirstSweep(level Size, factor float64) Sweep {
	return Sweep{Factor: factor, All: true, SkipBelow: e.skipBelow, GrowBelow: e.growBelow(level)}
}

// NextSweep returns a further sweep of a level that is being coarsened. Unless the level is to converge, it wakes
// no vertices while many move: it may be the last, and else nearly all would be woken.
func (e Effort) NextSweep(factor float64, last Sweep, done Effect, level Size) Sweep {
	const many = 4 // one vertex in so many
	plan := e.LaterSweep(factor, !last.Wakes)
	if e.coarseningPrice > e.price && many*done.Moves >= level.Vertices {
		plan.Wakes = false
	}
	return plan
}

// RefiningSweep returns the one sweep of Leiden's refinement, in which only a vertex that is still alone moves.
func (e Effort) RefiningSweep(level Size, factor float64) Sweep {
	return Sweep{Factor: factor, All: true, SkipBelow: math.MaxInt32, GrowBelow: e.growBelow(level)}
}

func (e Effort) growBelow(level Size) int {
	if level.Arcs/max(level.Vertices, 1) >= e.meshBelow {
		return 0
	}
	return e.meshBelow
}

// Favoured returns the volume that a growing vertex favours, given the mean volume, and what a unit of volume costs such
// a vertex in mean edges. It is 0 unless that cost is negligible, so that growth only settles near ties.
func Favoured(mean, price float64) int64 {
	const negligible = 0.1
	if price*growth*mean > negligible {
		return 0
	}
	return int64(growth * mean)
}

// CautionOn returns the caution of a level, up to a bound. An edge must be far likelier than chance
// to be worth a merge under caution, and on a dense level none is.
func CautionOn(level Size, most float64) float64 {
	const farLikelier = 32
	sparsity := float64(level.Vertices) * float64(level.Vertices) / float64(level.Arcs+1)
	return max(min(most, sparsity/farLikelier), 1)
}

// CoarserCaution returns the bound for the level above one that ended with some caution.
func CoarserCaution(caution float64) float64 { return max(caution/levelFall, 1) }

// Stalls reports whether a cautious sweep has left the cycle with next to nothing. Caution then ends at once.
func Stalls(done Effect, gained float64) bool { return done.Moves == 0 || gained < stalled }

// NextCaution returns the caution for another sweep of the same level.
func NextCaution(caution float64) float64 { return max(caution/cautionFall, 1) }

// Discount returns the factor of the resolution on a coarse level without caution, given what the finer
// ones have gained. It fades out as the communities become strong.
func (e Effort) Discount(gained float64) float64 {
	return 1 - max(min(float64(e.discount*gained), 2*strong-stalled-gained), 0)
}

// CoarsensOn reports whether another sweep follows so many. While the clusters hold little of the weight,
// contracting would leave nearly all arcs, so a few more are allowed at a lower price.
func (e Effort) CoarsensOn(done Effect, sweeps int, gained float64) bool {
	const weakSweeps = 3
	if e.Sequential || e.Threshold > 0 {
		return e.isAboveThreshold(done, sweeps)
	}
	price := e.coarseningPrice
	if gained < strong && sweeps < weakSweeps {
		price = min(price, weakSweeps*e.price)
	}
	return repays(done.Gain, done.Work, price) && sweeps < MostSweeps
}

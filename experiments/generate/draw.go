package generate

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"sort"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/random"
)

// groups cuts the vertices into runs: group i is from groups[i] up to groups[i+1].
type groups []int

func (g groups) count() int     { return len(g) - 1 }
func (g groups) size(i int) int { return g[i+1] - g[i] }
func (g groups) of(v int) int   { return sort.SearchInts(g, v+1) - 1 }

// equalGroups returns count groups whose sizes differ by at most one.
func equalGroups(vertices, count int) groups {
	g := make(groups, count+1)
	for i := range g {
		g[i] = i * vertices / count
	}
	return g
}

// powerLawGroups draws groups of power-law size that cover the vertices exactly.
func powerLawGroups(s settings, source *random.Source) (groups, error) {
	// Some number of groups must be able to hold what is left.
	coverable := func(left int) bool { return (left+s.maxSize-1)/s.maxSize*s.minSize <= left }
	if !coverable(s.vertices) {
		return nil, fmt.Errorf("%d vertices cannot be cut into communities of %d to %d", s.vertices, s.minSize, s.maxSize)
	}
	law := powerLaw{float64(s.minSize), float64(s.maxSize + 1), s.sizeExponent}
	g := groups{0}
	for left := s.vertices; left > 0; left = s.vertices - g[g.count()] {
		size := max(s.minSize, min(int(law.draw(source)), s.maxSize, left))
		for size > left || !coverable(left-size) {
			if size++; size > s.maxSize {
				size = s.minSize
			}
		}
		g = append(g, g[g.count()]+size)
	}
	return g, nil
}

// bundle joins consecutive groups into blocks of at least the given number of
// vertices. The result cuts the groups as they cut the vertices.
func (g groups) bundle(vertices int) groups {
	blocks := groups{0}
	for i := 1; i <= g.count(); i++ {
		if g[i]-g[blocks[blocks.count()]] >= vertices || i == g.count() {
			blocks = append(blocks, i)
		}
	}
	return blocks
}

// powerLaw has a density proportional to x^-exponent between low and high.
type powerLaw struct{ low, high, exponent float64 }

// powerLawWithMean finds the lower bound that gives a mean of at most high.
func powerLawWithMean(mean, high, exponent float64) powerLaw {
	const bisections = 60
	below, above := 0.0, high
	for range bisections {
		if middle := (below + above) / 2; (powerLaw{middle, high, exponent}).mean() < mean {
			below = middle
		} else {
			above = middle
		}
	}
	return powerLaw{above, high, exponent}
}

func (p powerLaw) mean() float64 { return p.integral(1-p.exponent) / p.integral(-p.exponent) }

// integral integrates x^power over the law's range.
func (p powerLaw) integral(power float64) float64 {
	if power == -1 {
		return math.Log(p.high / p.low)
	}
	return (math.Pow(p.high, power+1) - math.Pow(p.low, power+1)) / (power + 1)
}

// sampler returns the inverse of the law's distribution function.
func (p powerLaw) sampler() func(uniform float64) float64 {
	if p.exponent == 1 {
		span := math.Log(p.high / p.low)
		return func(uniform float64) float64 { return p.low * math.Exp(uniform*span) }
	}
	power := 1 - p.exponent
	low, high := math.Pow(p.low, power), math.Pow(p.high, power)
	return func(uniform float64) float64 { return math.Exp(math.Log(low+float64(uniform*(high-low))) / power) }
}

func (p powerLaw) draw(source *random.Source) float64 { return p.sampler()(source.Float64()) }

// normal draws from the standard normal law (Box and Muller 1958).
func normal(source *random.Source) float64 {
	return math.Sqrt(2*exponential(source)) * math.Cos(2*math.Pi*source.Float64())
}

// exponential draws from the exponential law of mean 1.
func exponential(source *random.Source) float64 { return -math.Log(1 - source.Float64()) }

// roundFairly rounds x up or down at random so that its expectation is kept.
func roundFairly(x float64, source *random.Source) int { return int(float64(x) + source.Float64()) }

// dropRepeats removes the repeats among edges[first:], which share their From.
func dropRepeats(edges []csr.Edge, first int) []csr.Edge {
	row := edges[first:]
	slices.SortFunc(row, func(a, b csr.Edge) int { return cmp.Compare(a.To, b.To) })
	return edges[:first+len(slices.Compact(row))]
}

// permutation shuffles [0, n) without storing it: a Feistel network on the next
// even number of bits, applied again until the result is in range.
type permutation struct {
	n        uint64
	halfBits int
	keys     [4]uint64
}

func newPermutation(n int, seed uint64) *permutation {
	p := &permutation{n: uint64(n), halfBits: (bits.Len(uint(n)) + 1) / 2}
	for round := range p.keys {
		p.keys[round] = random.Derive(seed, uint64(round))
	}
	return p
}

func (p *permutation) forward(x int) int {
	return p.walk(uint64(x), p.keys)
}

func (p *permutation) backward(x int) int {
	return p.walk(uint64(x), [4]uint64{p.keys[3], p.keys[2], p.keys[1], p.keys[0]})
}

func (p *permutation) walk(x uint64, keys [4]uint64) int {
	for {
		left, right := x>>p.halfBits, x&(1<<p.halfBits-1)
		for _, key := range keys {
			high, low := bits.Mul64(right^key, right^bits.RotateLeft64(key, 32))
			left, right = right, left^((high^low)*(key|1))>>(64-p.halfBits)
		}
		if x = right<<p.halfBits | left; x < p.n {
			return int(x)
		}
	}
}

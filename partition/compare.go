package partition

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/plouvain/plouvain/sched"
)

// Comparison says how alike two partitions are. Every figure is symmetric.
type Comparison struct {
	// NMI is the mutual information over the mean of the two entropies (Danon and
	// others 2005): 1 for equal partitions, 0 for independent ones.
	NMI float64
	// AMI is NMI adjusted for chance (Vinh, Epps and Bailey 2010): 0 on average
	// when the vertices are shuffled, however many communities there are.
	AMI float64
	// ARI is the adjusted Rand index (Hubert and Arabie 1985), which counts pairs
	// of vertices: 1 for equal partitions, 0 by chance.
	ARI float64
	// VI is the variation of information (Meilă 2007) in nats: a distance, 0 for
	// equal partitions.
	VI float64
}

// Compare compares two partitions of the same vertices, which need not be
// canonical, on the given number of threads (0 means all cores). It takes about
// linear time, and its result does not depend on the number of threads.
func Compare(ctx context.Context, a, b Partition, threads int) (Comparison, error) {
	if len(a) != len(b) {
		return Comparison{}, fmt.Errorf("cannot compare partitions of %d and %d vertices", len(a), len(b))
	}
	var c Comparison
	err := sched.Run(ctx, threads, func(team *sched.Team) error {
		a, b = a.dense(), b.dense()
		rows, columns, cells := countSizes(a.Sizes()), countSizes(b.Sizes()), countSizes(overlapSizes(team, a, b))
		if slices.Equal(rows, cells) && slices.Equal(columns, cells) {
			c = Comparison{NMI: 1, AMI: 1, ARI: 1} // equal partitions, where the formulas may give 0/0
			return nil
		}
		n := float64(len(a))
		meanEntropy := float64((rows.entropy(n) + columns.entropy(n)) / 2)
		mutual := max(0, 2*meanEntropy-cells.entropy(n))
		byChance := expectedMutualInformation(team, rows, columns, n)
		pairsByChance := rows.pairs() * columns.pairs() / (n * (n - 1) / 2)
		c = Comparison{
			NMI: mutual / meanEntropy,
			AMI: (mutual - byChance) / (meanEntropy - byChance),
			ARI: (cells.pairs() - pairsByChance) / (float64((rows.pairs()+columns.pairs())/2) - pairsByChance),
			VI:  2 * (meanEntropy - mutual),
		}
		return nil
	})
	return c, err
}

// dense returns p, renumbered if its numbers are too sparse to size an array.
func (p Partition) dense() Partition {
	if p.Count() > len(p) {
		return FromLabels(p)
	}
	return p
}

// overlapSizes returns the cells of the contingency table that are not empty.
func overlapSizes(team *sched.Team, a, b Partition) (sizes []int) {
	shared := make([]int, b.Count())
	for _, members := range a.Members() {
		team.Check()
		for _, v := range members {
			shared[b[v]]++
		}
		for _, v := range members {
			if shared[b[v]] > 0 {
				sizes = append(sizes, shared[b[v]])
				shared[b[v]] = 0
			}
		}
	}
	return sizes
}

// sizeCounts lists how many groups there are of each size. Every comparison
// depends on this alone, and n vertices have at most √(2n) distinct sizes.
type sizeCounts []sizeCount

type sizeCount struct{ size, count float64 }

func countSizes(sizes []int) (counts sizeCounts) {
	slices.Sort(sizes)
	for i, size := range sizes {
		if size == 0 {
			continue
		}
		if i == 0 || size != sizes[i-1] {
			counts = append(counts, sizeCount{size: float64(size)})
		}
		counts[len(counts)-1].count++
	}
	return counts
}

func (counts sizeCounts) entropy(n float64) (sum float64) {
	for _, c := range counts {
		sum += float64(c.count * c.size / n * math.Log(n/c.size))
	}
	return sum
}

func (counts sizeCounts) pairs() (sum float64) {
	for _, c := range counts {
		sum += float64(c.count * c.size * (c.size - 1) / 2)
	}
	return sum
}

// expectedMutualInformation is the mean over all shuffles of the vertices.
func expectedMutualInformation(team *sched.Team, rows, columns sizeCounts, n float64) float64 {
	return sched.Sum(team, len(rows), 1, func(_, i, _ int) (sum float64) {
		for _, column := range columns {
			sum += float64(column.count * expectedCellInformation(rows[i].size, column.size, n))
		}
		return rows[i].count * sum
	})
}

// negligibleOdds is where a tail stops changing a float64 sum.
const negligibleOdds = 1e-20

// expectedCellInformation is the mean of k/n·log(kn/ab), where k is the overlap
// of random sets of a and b out of n vertices. It walks down both tails of the
// hypergeometric law from its mode, by ratios of neighbouring terms, so it needs
// no factorials and only a few standard deviations of steps.
func expectedCellInformation(a, b, n float64) float64 {
	var sum, totalOdds float64
	add := func(k, odds float64) {
		totalOdds += odds
		if k > 0 {
			sum += float64(odds * k / n * math.Log(k*n/(a*b)))
		}
	}
	mode := math.Floor((a + 1) * (b + 1) / (n + 2))
	for k, odds := mode, 1.0; odds > negligibleOdds; k++ {
		add(k, odds)
		odds = float64(odds * ((a - k) * (b - k) / ((k + 1) * (n - a - b + k + 1))))
	}
	for k, odds := mode, 1.0; odds > negligibleOdds; k-- {
		odds = float64(odds * (k * (n - a - b + k) / ((a - k + 1) * (b - k + 1))))
		add(k-1, odds)
	}
	return sum / totalOdds
}

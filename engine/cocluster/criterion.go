package cocluster

// The criterion is Theorem 1 of Boullé's paper, in nats. With m arcs, and n
// vertices in k clusters on each side, its terms regroup as
//
//	  Σ sides    log n + log B(n, k)                  prior
//	+ log C(m + cells - 1, m)                         prior
//	+ Σ clusters log (volume+size-1)! - log (size-1)! clusterCost
//	- Σ cells    log count!
//	+ log m! - Σ sides Σ vertices log degree!         fixed
//
// so a change to one cluster touches only its own term and its cells.

import (
	"math"

	"github.com/plouvain/plouvain/csr"
)

// maxTabulated bounds the table of log-factorials to 8 MB. Only the few largest
// clusters of a very large graph lie beyond it.
const maxTabulated = 1 << 20

// problem is what all searches on one graph share. It never changes.
type problem struct {
	factorials
	graph     *csr.Graph
	sides     [2]*ends
	arcs      int64
	fixed     float64 // the terms that are the same for every model
	tolerance float64 // a smaller change in cost may be rounding error
}

func newProblem(g *csr.Graph) (*problem, error) {
	if err := checkArcs(g); err != nil {
		return nil, err
	}
	p := &problem{graph: g, sides: listArcs(g)}
	for _, degree := range p.sides[source].degree {
		p.arcs += degree
	}
	p.factorials = newFactorials(min(p.arcs+int64(g.Vertices())+1, maxTabulated))
	p.fixed = p.logFactorial(p.arcs)
	p.tolerance = 1e-9 + float64(1e-14*p.fixed)
	for _, e := range p.sides {
		p.fixed += math.Log(float64(e.members()))
		for _, degree := range e.degree {
			p.fixed -= p.logFactorial(degree)
		}
	}
	return p, nil
}

func (p *problem) distinctArcs() int { return len(p.sides[source].others) }

// prior returns the terms that depend only on the numbers of clusters.
func (p *problem) prior(clusters [2]int) float64 {
	cells := int64(clusters[source]) * int64(clusters[target])
	return logPartitions(p.sides[source].members(), clusters[source]) +
		logPartitions(p.sides[target].members(), clusters[target]) +
		p.logFactorial(p.arcs+cells-1) - p.logFactorial(cells-1) - p.logFactorial(p.arcs)
}

// factorials is a table of log x!.
type factorials []float64

func newFactorials(size int64) factorials {
	table := make(factorials, size)
	for x := range table {
		table[x] = logGamma(int64(x))
	}
	return table
}

func (f factorials) logFactorial(x int64) float64 {
	if uint64(x) < uint64(len(f)) {
		return f[x]
	}
	return logGamma(x)
}

// logGamma returns log x!. It stays out of line so that logFactorial fits in line.
//
//go:noinline
func logGamma(x int64) float64 {
	value, _ := math.Lgamma(float64(x) + 1)
	return value
}

// mass is the vertices of a cluster, counted, and their arcs.
type mass struct{ size, volume int64 }

func (m mass) plus(other mass) mass  { return mass{m.size + other.size, m.volume + other.volume} }
func (m mass) minus(other mass) mass { return mass{m.size - other.size, m.volume - other.volume} }

// clusterCost returns the term of a cluster, which must not be empty.
func (f factorials) clusterCost(m mass) float64 {
	return f.logFactorial(m.volume+m.size-1) - f.logFactorial(m.size-1)
}

// logPartitions returns log B(n, k), where B counts the partitions of n things
// into at most k sets. Summing the explicit formula for Stirling numbers gives
//
//	B(n, k) = Σ j=1..k  jⁿ/j! · D(k-j),  D(r) = Σ i=0..r (-1)ⁱ/i!
//
// No D is negative, so nothing cancels, and the sum can be taken in logarithms.
func logPartitions(n, k int) float64 {
	largest, sum := math.Inf(-1), 0.0 // the total is sum · exp(largest)
	d, step := 0.0, 1.0
	for j := k; j >= 1; j-- {
		d += step
		step /= -float64(k - j + 1)
		term := float64(float64(n)*math.Log(float64(j))) - logGamma(int64(j))
		if term > largest {
			largest, sum = term, sum*math.Exp(largest-term)
		}
		if term < largest-negligible {
			break // the terms are log-concave in j, so the rest are smaller still
		}
		sum += float64(d * math.Exp(term-largest))
	}
	return largest + math.Log(sum)
}

// negligible is a gap between logarithms at which 2^31 terms still round to nothing.
const negligible = 60

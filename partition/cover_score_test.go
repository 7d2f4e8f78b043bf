package partition_test

import (
	"math"
	"slices"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

func sameFigure(a, b float64) bool { return math.Abs(a-b) < 1e-12 || math.IsNaN(a) && math.IsNaN(b) }

// matchByDefinition returns, over the sets of a, the mean best F1 in b, and the sums
// of their entropies alone and given the best set of b.
func matchByDefinition(a, b partition.Cover, n int) (f1, entropy, conditional float64) {
	h := func(counts ...float64) (sum float64) {
		for _, count := range counts {
			sum -= count / float64(n) * math.Log2(max(count, 1)/float64(n))
		}
		return sum
	}
	for _, x := range a {
		own := h(float64(len(x)), float64(n-len(x)))
		bestF1, least := 0.0, own
		for _, y := range b {
			both := float64(len(slices.DeleteFunc(slices.Clone(x), func(v uint32) bool { return !slices.Contains(y, v) })))
			onlyX, onlyY := float64(len(x))-both, float64(len(y))-both
			neither := float64(n) - both - onlyX - onlyY
			if bestF1 = max(bestF1, 2*both/(2*both+onlyX+onlyY)); h(both, neither) >= h(onlyX, onlyY) {
				least = min(least, h(both, neither, onlyX, onlyY)-h(both+onlyY, neither+onlyX))
			}
		}
		f1, entropy, conditional = f1+bestF1/float64(len(a)), entropy+own, conditional+least
	}
	return f1, entropy, conditional
}

func TestCompareCoversFollowsTheDefinitions(t *testing.T) {
	const n = 101
	source := random.New(1)
	draw := func() (cover partition.Cover) {
		for range 1 + source.Below(6) {
			var members []uint32
			for v, size := source.Below(n), 1+source.Below(1+source.Below(n)); v < n && len(members) < size; v++ {
				members = append(members, uint32(v))
			}
			cover = append(cover, members)
		}
		return cover
	}
	for range 500 {
		found, known := draw(), draw()
		foundF1, foundEntropy, foundGiven := matchByDefinition(found, known, n)
		f1, knownEntropy, knownGiven := matchByDefinition(known, found, n)
		nmi := (foundEntropy - foundGiven + knownEntropy - knownGiven) / 2 / max(foundEntropy, knownEntropy)
		got, err := partition.CompareCovers(t.Context(), found, known, n, 2)
		if err != nil || !sameFigure(got.F1, f1) || !sameFigure(got.FoundF1, foundF1) || !sameFigure(got.NMI, nmi) {
			t.Fatalf("%v against %v: got %+v, %v; want %v, %v and %v", found, known, got, err, f1, foundF1, nmi)
		}
	}
}

func TestEqualCoversScoreOneAndBadOnesAreRefused(t *testing.T) {
	for _, cover := range []partition.Cover{{{0, 1, 2}}, {{0, 1}, {1, 2}}} {
		if got, _ := partition.CompareCovers(t.Context(), cover, cover, 3, 1); got.F1 != 1 || !sameFigure(got.NMI, 1) {
			t.Errorf("%v against itself: %+v", cover, got)
		}
	}
	for _, cover := range []partition.Cover{{{0, 3}}, {{1, 0}}, {{1, 1}}} {
		if _, err := partition.CompareCovers(t.Context(), cover, nil, 3, 1); err == nil {
			t.Errorf("%v was accepted", cover)
		}
	}
}

func TestMeasureCoverAgreesWithMeasureOnPartitions(t *testing.T) {
	for _, count := range []int{1, 7, 150} {
		g := testgraph.Build(t, testgraph.WithWeights(testgraph.Planted(300, 900, 7, 0.3, 1), 1), csr.Options{Directed: count == 7})
		p := make(partition.Partition, g.Vertices())
		for v := range p {
			p[v] = uint32(v % count)
		}
		want, _ := partition.Measure(t.Context(), g, p, 1)
		got, err := partition.MeasureCover(t.Context(), g, p.Members(), 3)
		if err != nil || !sameFigure(got.Coverage, want.Coverage) || !slices.EqualFunc(got.Communities, want.Communities, func(a, b partition.Community) bool {
			return a.Size == b.Size && a.Pieces == b.Pieces && sameFigure(a.Conductance, b.Conductance)
		}) {
			t.Errorf("%d communities: got %v, %v; want %v", count, got, err, want)
		}
	}
}

func TestStrong(t *testing.T) {
	for _, c := range []struct {
		edges string
		cover partition.Cover
		want  []bool
	}{
		{testgraph.Barbell, partition.Cover{{0, 1, 2}, {0, 1, 2, 3}, {0, 1}, {}}, []bool{true, false, false, false}},
		{"0-1:0.1 0-2:0.2 0-3:0.3 1-2:1", partition.Cover{{0, 1, 2}, {1, 2}}, []bool{false, true}},
		{"0-0 0-1 3-3", partition.Cover{{0}, {1}, {2}}, []bool{true, false, false}},
	} {
		if got, err := partition.Strong(t.Context(), testgraph.Parse(t, c.edges, csr.Options{}), c.cover, 2); err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%v in %q: got %v, %v; want %v", c.cover, c.edges, got, err, c.want)
		}
	}
}

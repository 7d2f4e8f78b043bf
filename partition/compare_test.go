package partition_test

import (
	"math"
	"testing"

	"github.com/plouvain/plouvain/partition"
)

func labelled(n int, label func(v int) int) partition.Partition {
	p := make(partition.Partition, n)
	for v := range p {
		p[v] = uint32(label(v))
	}
	return p
}

// The figures are scikit-learn 1.2.1's, and igraph 0.10.2's for VI.
func TestCompareAgreesWithPeers(t *testing.T) {
	type labels = partition.Partition
	for _, test := range []struct {
		name string
		a, b labels
		want [4]float64 // NMI, AMI, ARI, VI
	}{
		{"halves and thirds", labels{0, 0, 0, 1, 1, 1}, labels{0, 0, 1, 1, 2, 2},
			[4]float64{0.5158037429793888, 0.2987924581708899, 0.24242424242424243, 0.8675632284814612}},
		{"crossed", labels{0, 0, 1, 1}, labels{0, 1, 0, 1}, [4]float64{0, -0.5, -0.5, math.Log(4)}},
		{"one and singletons", labels{0, 0, 0, 0}, labels{0, 1, 2, 3}, [4]float64{0, 0, 0, math.Log(4)}},
		{"singletons and pairs", labels{0, 1, 2, 3}, labels{0, 0, 1, 1}, [4]float64{2. / 3, 0, 0, math.Ln2}},
		{"both one", labels{0, 0, 0, 0}, labels{2, 2, 2, 2}, [4]float64{1, 1, 1, 0}},
		{"equal under sparse numbers", labels{0, 0, 1}, labels{math.MaxUint32, math.MaxUint32, 7}, [4]float64{1, 1, 1, 0}},
		{"no vertices", nil, nil, [4]float64{1, 1, 1, 0}},
		{
			"many sizes",
			labelled(3000, func(v int) int { return int(math.Sqrt(float64(v))) }),
			labelled(3000, func(v int) int { return v * v / 7919 % 40 }),
			[4]float64{0.21398717460234232, 0.12723024257790544, 0.025407526388737802, 5.886732596557604},
		},
		{
			"large communities",
			labelled(200000, func(v int) int { return v % 3 }),
			labelled(200000, func(v int) int {
				if v%5 == 0 {
					return v / 5 % 7
				}
				return v % 3
			}),
			[4]float64{0.5581588330117285, 0.5581485782952613, 0.6746849538487666, 1.1423680007993773},
		},
	} {
		for _, pair := range [][2]labels{{test.a, test.b}, {test.b, test.a}} {
			c, err := partition.Compare(t.Context(), pair[0], pair[1], 3)
			if err != nil {
				t.Fatal(err)
			}
			for i, got := range [4]float64{c.NMI, c.AMI, c.ARI, c.VI} {
				if !(math.Abs(got-test.want[i]) < 1e-10) {
					t.Errorf("%s: got %+v, want %v", test.name, c, test.want)
					break
				}
			}
		}
	}
}

func TestCompareRefusesDifferentLengths(t *testing.T) {
	if _, err := partition.Compare(t.Context(), partition.Partition{0}, partition.Partition{0, 1}, 1); err == nil {
		t.Error("no error")
	}
}

// BenchmarkCompare is the worst case of AMI: every community has its own size.
func BenchmarkCompare(b *testing.B) {
	const n = 1_000_000
	first := labelled(n, func(v int) int { return int(math.Sqrt(float64(2 * v))) })
	second := labelled(n, func(v int) int { return int(first[v*7919%n]) })
	for b.Loop() {
		if _, err := partition.Compare(b.Context(), first, second, 0); err != nil {
			b.Fatal(err)
		}
	}
}

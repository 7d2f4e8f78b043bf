package engine

import (
	"slices"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
)

// No vertex gains by leaving such a start, and no two of its communities by merging.
func TestAStartThatLumpsCommunitiesIsDivided(t *testing.T) {
	for _, n := range []int{400, 6_000} {
		g := testgraph.Build(t, testgraph.Planted(n, 8*n, 20, 0.1, 1), csr.Options{})
		fresh, want := checked(t, g, Options{Schedule: Colour})
		for _, lumps := range []uint32{1, 6, 10, 20} {
			start := labelled(n, func(v int) int { return int(fresh.Communities[v] % lumps) })
			result, got := checked(t, g, Options{Schedule: Colour, Initial: start})
			if got < want-0.001 || lumps == 20 && !slices.Equal(result.Communities, fresh.Communities) {
				t.Errorf("%d vertices in %d lumps: quality %.4f, and %.4f afresh; or a good start has changed", n, lumps, got, want)
			}
		}
	}
}

// Such a community is worth exactly nothing at the true resolution, so no higher one is needed to divide it.
func TestOneCommunityOfEverythingIsDivided(t *testing.T) {
	g := testgraph.Build(t, testgraph.Ring(5, 4), csr.Options{})
	result, _ := checked(t, g, Options{Initial: labelled(g.Vertices(), func(int) int { return 0 })})
	if count := result.Communities.Count(); count != 4 {
		t.Errorf("%d communities, want the 4 cliques", count)
	}
}

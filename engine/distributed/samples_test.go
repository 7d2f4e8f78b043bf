package distributed

import (
	"slices"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/collective"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/sched"
)

// The rules must see the graph that one process would, although a rank lacks the degrees of its ghosts.
func TestSamplesAreThoseOfOneProcess(t *testing.T) {
	const items, users, communities, clusters = 300, 6000, 5, 200
	batch := testgraph.Planted(items+users, 30_000, communities, 0.35, 1)
	for i, edge := range batch.Edges { // from a user to an item, which has many times its degree
		batch.Edges[i] = csr.Edge{From: items + edge.From%users, To: edge.To % items}
	}
	g := testgraph.Build(t, batch, csr.Options{})
	remainders := func(names []uint32, divisor uint32) (labels []uint32) {
		for _, name := range names {
			labels = append(labels, name%divisor)
		}
		return labels
	}
	var wantMedian float64
	var wantSamples []policy.CommunitySample
	err := sched.Run(t.Context(), 1, func(team *sched.Team) error {
		offsets, targets, _ := g.Rows()
		whole, names := &level.Graph{Offsets: offsets, Targets: targets}, make([]uint32, len(offsets)-1)
		level.Identity(team, names)
		wantMedian = whole.MedianEndDegrees(team)
		wantSamples = level.SampleCommunities(team, whole, remainders(names, communities), remainders(names, clusters), communities)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, ranks := range []int{1, 2, 7} {
		err := collective.InProcess(ranks, func(w *collective.World) error {
			return withFirstShard(t.Context(), w, collective.Cut(w, g), Options{Threads: 1}, func(sh *shard) {
				if got := level.SharedMedianEndDegrees(w, sh.part); got != wantMedian {
					t.Errorf("%d ranks: the median edge has %v, and %v in one process", ranks, got, wantMedian)
				}
				got := level.SharedCommunitySamples(w, sh.part, sh.graph, sh.names, remainders(sh.names, communities), remainders(sh.names, clusters), communities)
				if !slices.Equal(got, wantSamples) {
					t.Errorf("%d ranks: the samples are %v, and %v in one process", ranks, got, wantSamples)
				}
			})
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}

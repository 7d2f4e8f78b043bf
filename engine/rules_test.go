package engine

import (
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/ablation"
	"github.com/plouvain/plouvain/internal/testgraph"
)

// A sparse random graph has only weak communities, which gain most from uncoarsening when they are few.
func TestTheDiscountHelpsWeakCommunities(t *testing.T) {
	testgraph.SkipUnlessLarge(t)
	g, options := testgraph.Build(t, testgraph.Planted(100_000, 500_000, 1, 0, 1), csr.Options{}), Options{Schedule: Colour}
	_, with := checked(t, g, options)
	plain := must(Detect(ablation.With(t.Context(), ablation.Choice{Off: ablation.Discount}), g, options))
	if without := verify(t, g, options, plain.Communities); with < without+0.005 {
		t.Errorf("quality %.4f with the discount, and %.4f without", with, without)
	}
}

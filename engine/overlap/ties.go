package overlap

// Two corrections to the partition of the personas, both from the weight that ties
// something to a community other than its own. A typical edge weighs 1.

import (
	"cmp"
	"context"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/unionfind"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

const (
	// fringeRatio is how many times its inner weight a community must have to one
	// other to count as its fringe.
	fringeRatio = 2
	// bridgeShare is how much of its weight to its own community a persona must have to
	// another to be in that one too.
	bridgeShare = 0.5
	// weakTie is what a single triangle gives, and is never enough. The margin keeps
	// rounding from deciding between equal weights.
	weakTie, roundingMargin = 2, 1e-9

	personasPerTask = 1 << 10
)

func outweighs(tie, bar float64) bool { return tie > max(bar, weakTie)*(1+roundingMargin) }

// absorbFringes returns each fringe to the community that it hangs on. The Potts
// model asks the same density of every member, and so sheds those of low degree from
// a large community.
func absorbFringes(ctx context.Context, g *csr.Graph, communities partition.Partition, threads int) (partition.Partition, error) {
	meta, err := g.Contract(ctx, communities, threads)
	if err != nil {
		return nil, err
	}
	forest := unionfind.New(meta.Vertices())
	for c := range meta.Vertices() {
		others, weights := meta.Row(c)
		if len(weights) == 0 {
			continue
		}
		if heaviest := slices.Max(weights); outweighs(heaviest, fringeRatio*meta.Loop(c)) {
			forest.Link(uint32(c), others[slices.Index(weights, heaviest)])
		}
	}
	for persona, c := range communities {
		communities[persona] = forest.Root(c)
	}
	return communities, nil
}

// addBridges adds each persona to the other communities that it is strongly tied to.
// One edge between two circles of neighbours is enough to keep a vertex from splitting,
// so in a dense graph these are most of the overlaps.
func addBridges(team *sched.Team, g *csr.Graph, communities partition.Partition, members [][]uint32) {
	type bridge struct{ persona, community uint32 }
	bridges := sched.Reduce(team, g.Vertices(), personasPerTask, nil, func(_, lo, hi int) (found []bridge) {
		var ties []tie
		for persona := lo; persona < hi; persona++ {
			var own float64
			own, ties = tiesOf(g, communities, persona, ties[:0])
			for _, t := range ties {
				if outweighs(t.weight, bridgeShare*own) {
					found = append(found, bridge{uint32(persona), t.community})
				}
			}
		}
		return found
	}, func(a, b []bridge) []bridge { return append(a, b...) })
	for _, b := range bridges {
		members[b.community] = append(members[b.community], b.persona)
	}
}

// tie is a persona's weight to a community.
type tie struct {
	community uint32
	weight    float64
}

// tiesOf returns a persona's weight to its own community, and appends its ties to others.
func tiesOf(g *csr.Graph, communities partition.Partition, persona int, ties []tie) (own float64, _ []tie) {
	neighbours, weights := g.Row(persona)
	for i, other := range neighbours {
		t := tie{communities[other], 1}
		if weights != nil {
			t.weight = weights[i]
		}
		if t.community == communities[persona] {
			own += t.weight
		} else {
			ties = append(ties, t)
		}
	}
	slices.SortStableFunc(ties, func(a, b tie) int { return cmp.Compare(a.community, b.community) })
	summed := ties[:0]
	for _, t := range ties {
		if last := len(summed) - 1; last >= 0 && summed[last].community == t.community {
			summed[last].weight += t.weight
		} else {
			summed = append(summed, t)
		}
	}
	return own, summed
}

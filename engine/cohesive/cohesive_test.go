package cohesive_test

import (
	"context"
	"errors"
	"fmt"
	"math/bits"
	"reflect"
	"slices"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/cohesive"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

// groups is everything that the package finds in a graph.
type groups struct {
	Cores                                        []uint32
	Components, Biconnected, Cliques, TwoCliques partition.Cover
}

func collect(cover *partition.Cover) func([]uint32) error {
	return func(members []uint32) error {
		*cover = append(*cover, slices.Clone(members))
		return nil
	}
}

func find(tb testing.TB, g *csr.Graph, options cohesive.Options, withTwoCliques bool) (found groups) {
	tb.Helper()
	var errs [5]error
	found.Cores, errs[0] = cohesive.Cores(tb.Context(), g, options)
	found.Components, errs[1] = cohesive.Components(tb.Context(), g, options)
	found.Biconnected, errs[2] = cohesive.Biconnected(tb.Context(), g, options)
	errs[3] = cohesive.Cliques(tb.Context(), g, options, collect(&found.Cliques))
	if withTwoCliques {
		errs[4] = cohesive.NCliques(tb.Context(), g, 2, options, collect(&found.TwoCliques))
	}
	if err := errors.Join(errs[:]...); err != nil {
		tb.Fatal(err)
	}
	return found
}

// requireSame ignores the order of groups, but not a group that is found twice.
func requireSame(tb testing.TB, name string, got, want groups) {
	tb.Helper()
	if !slices.Equal(got.Cores, want.Cores) {
		tb.Errorf("%s: cores %.200s, want %.200s", name, fmt.Sprint(got.Cores), fmt.Sprint(want.Cores))
	}
	for kind, pair := range map[string][2]partition.Cover{
		"components": {got.Components, want.Components}, "biconnected": {got.Biconnected, want.Biconnected},
		"cliques": {got.Cliques, want.Cliques}, "2-cliques": {got.TwoCliques, want.TwoCliques},
	} {
		slices.SortFunc(pair[0], slices.Compare)
		slices.SortFunc(pair[1], slices.Compare)
		if !slices.EqualFunc(pair[0], pair[1], slices.Equal) {
			tb.Errorf("%s: %d %s %.200s, want %d %.200s", name, len(pair[0]), kind, fmt.Sprint(pair[0]), len(pair[1]), fmt.Sprint(pair[1]))
		}
	}
}

// tiny is a graph as each vertex's set of neighbours. A set is a bit mask.
type tiny []uint

func members(set uint) (vertices []uint32) {
	for ; set != 0; set &= set - 1 {
		vertices = append(vertices, uint32(bits.TrailingZeros(set)))
	}
	return vertices
}

func (g tiny) grown(set uint) uint {
	for _, v := range members(set) {
		set |= g[v]
	}
	return set
}

func (g tiny) connected(set uint) bool {
	reached := set & -set
	for range g {
		reached = g.grown(reached) & set
	}
	return reached == set
}

// maximal returns the sets that have a property and lie in no other that has it.
// The property is asked of each member.
func (g tiny) maximal(minSize int, holds func(set uint, member uint32) bool) (cover partition.Cover) {
	var kept []uint
	for set := uint(1)<<len(g) - 1; set > 0; set-- {
		if !slices.ContainsFunc(kept, func(larger uint) bool { return set&^larger == 0 }) &&
			!slices.ContainsFunc(members(set), func(v uint32) bool { return !holds(set, v) }) {
			if kept = append(kept, set); bits.OnesCount(set) >= minSize {
				cover = append(cover, members(set))
			}
		}
	}
	return cover
}

func (g tiny) byDefinition(minSize int) groups {
	want := groups{
		Cores:      make([]uint32, len(g)),
		Components: g.maximal(minSize, func(set uint, _ uint32) bool { return g.connected(set) }),
		Biconnected: g.maximal(max(2, minSize), func(set uint, v uint32) bool {
			return g.connected(set) && g.connected(set&^(1<<v))
		}),
		Cliques:    g.maximal(minSize, func(set uint, v uint32) bool { return set&^g.grown(1<<v) == 0 }),
		TwoCliques: g.maximal(minSize, func(set uint, v uint32) bool { return set&^g.grown(g.grown(1<<v)) == 0 }),
	}
	for k := range g {
		for _, core := range g.maximal(0, func(set uint, v uint32) bool { return bits.OnesCount(g[v]&set) >= k }) {
			for _, v := range core {
				want.Cores[v] = uint32(k)
			}
		}
	}
	return want
}

func TestAgainstTheDefinitions(t *testing.T) {
	for seed := range 200 {
		n := seed % 10
		batch := testgraph.Planted(n, n*(seed%7)*2/3, 2, 0.5, uint64(seed))
		small := make(tiny, n)
		for _, edge := range batch.Edges {
			if edge.From != edge.To {
				small[edge.From] |= 1 << edge.To
				small[edge.To] |= 1 << edge.From
			}
		}
		g := testgraph.Build(t, testgraph.WithWeights(batch, 1), csr.Options{Vertices: n, Directed: seed%3 == 0})
		minSize := seed / 50
		requireSame(t, fmt.Sprint("seed ", seed), find(t, g, cohesive.Options{MinSize: minSize, Threads: 2}, true), small.byDefinition(minSize))
	}
}

// moonMoser has 3^parts maximal cliques, the most for its size. They start at first.
func moonMoser(parts, first uint32) (edges []csr.Edge) {
	for u := range 3 * parts {
		for v := range u - u%3 {
			edges = append(edges, csr.Edge{From: first + u, To: first + v})
		}
	}
	return edges
}

// Some tasks have more cliques than a buffer holds, so workers wait for their turn.
func TestSameOrderAtAnyThreadCount(t *testing.T) {
	batch := testgraph.Planted(20_000, 30_000, 2000, 0.1, 1)
	batch.Edges = slices.Concat(batch.Edges, moonMoser(10, 20_000), moonMoser(10, 20_030))
	g := testgraph.Build(t, batch, csr.Options{})
	want := find(t, g, cohesive.Options{Threads: 1}, false)
	if !reflect.DeepEqual(find(t, g, cohesive.Options{Threads: 7}, false), want) {
		t.Error("7 threads differ from 1")
	}
}

func TestExplodingSearchesEnd(t *testing.T) {
	g := testgraph.Build(t, csr.Batch{Edges: moonMoser(40, 0)}, csr.Options{})
	found, options := 0, cohesive.Options{Limit: 4000, Threads: 4}
	err := cohesive.Cliques(t.Context(), g, options, func([]uint32) error { found++; return nil })
	if !errors.Is(err, cohesive.ErrLimit) || found != 100 {
		t.Errorf("%d cliques of 40 within a limit of 4000: %v", found, err)
	}
	if err := cohesive.NCliques(t.Context(), g, 2, options, nil); !errors.Is(err, cohesive.ErrLimit) {
		t.Errorf("7,140 pairs within a limit of 4000: %v", err)
	}

	options.Limit = 0
	full := errors.New("the disk is full")
	if err := cohesive.Cliques(t.Context(), g, options, func([]uint32) error { return full }); !errors.Is(err, full) {
		t.Errorf("an error from yield gave %v", err)
	}
	if err := cohesive.Cliques(t.Context(), g, options, func([]uint32) error { panic(full) }); !errors.Is(err, full) {
		t.Errorf("a panic in yield gave %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if err := cohesive.Cliques(ctx, g, options, func([]uint32) error { cancel(); return nil }); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelling gave %v", err)
	}
}

func TestZeroGraphIsEmpty(t *testing.T) {
	requireSame(t, "zero graph", find(t, &csr.Graph{}, cohesive.Options{}, true), groups{})
}

func TestBadArguments(t *testing.T) {
	g := testgraph.Parse(t, testgraph.Barbell, csr.Options{})
	for name, err := range map[string]error{
		"nil graph":      cohesive.Cliques(t.Context(), nil, cohesive.Options{}, nil),
		"negative limit": cohesive.Cliques(t.Context(), g, cohesive.Options{Limit: -1}, nil),
		"no steps":       cohesive.NCliques(t.Context(), g, 0, cohesive.Options{}, collect(new(partition.Cover))),
	} {
		if err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}

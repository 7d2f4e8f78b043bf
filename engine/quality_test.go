package engine

// Quality floors on synthetic graphs that are large enough for the rules that save time.

import (
	"slices"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/ablation"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

type floorCase struct {
	name    string
	batch   csr.Batch
	planted partition.Partition
}

func plantedCase(name string, n, degree, groups int, mixing float64) floorCase {
	return floorCase{name, testgraph.Planted(n, n*degree/2, groups, mixing, 1), labelled(n, func(v int) int { return v % groups })}
}

// beside returns the two graphs side by side, so that each has its own range of vertices.
func (c floorCase) beside(name string, other floorCase) floorCase {
	shift, groups := uint32(len(c.planted)), uint32(c.planted.Count())
	for _, edge := range other.batch.Edges {
		c.batch.Edges = append(c.batch.Edges, csr.Edge{From: edge.From + shift, To: edge.To + shift})
	}
	for _, group := range other.planted {
		c.planted = append(c.planted, group+groups)
	}
	c.name = name
	return c
}

func (c floorCase) wantPlanted(t *testing.T, shape csr.Options, options Options, margin float64) {
	t.Helper()
	shape.Vertices = len(c.planted)
	g := testgraph.Build(t, c.batch, shape)
	score := func(p partition.Partition) float64 { return must(options.Quality.Score(t.Context(), g, p, 0)) }
	if got, want := score(must(Detect(t.Context(), g, options)).Communities), score(c.planted); got < want-margin {
		t.Errorf("%s, %s: quality %.4f, and the planted groups have %.4f", c.name, modeName(options), got, want)
	}
}

func tightAndLoose() floorCase {
	return plantedCase("", 40_000, 16, 2_000, 0.01).beside("tight and loose", plantedCase("", 40_000, 14, 10, 0.35))
}

// Every run has the first case, so that the race detector too sees the paths of large graphs.
func TestPlantedGroupsAreFound(t *testing.T) {
	tightAndLoose().wantPlanted(t, csr.Options{}, Options{Threads: 3}, 0.004)
	tightAndLoose().wantPlanted(t, csr.Options{}, Options{Threads: 3, Schedule: Colour}, 0.004)
	t.Run("large", func(t *testing.T) {
		testgraph.SkipUnlessLarge(t)
		for _, c := range []floorCase{
			tightAndLoose(), plantedCase("blurred", 50_000, 20, 40, 0.5), plantedCase("small groups", 60_000, 18, 600, 0.4),
		} {
			c.wantPlanted(t, csr.Options{}, Options{}, 0.004)
			c.wantPlanted(t, csr.Options{}, Options{Schedule: Colour}, 0.004)
			c.wantPlanted(t, csr.Options{}, Options{Method: Leiden, Threads: 2}, 0.001)
			c.wantPlanted(t, csr.Options{}, Options{Method: Leiden, Schedule: Colour}, 0.001)
		}
		plantedCase("small groups", 60_000, 18, 600, 0.4).wantPlanted(t, csr.Options{}, Options{Effort: Fast}, 0.004)
	})
}

func TestDividingServesEveryQuality(t *testing.T) {
	testgraph.SkipUnlessLarge(t)
	c := tightAndLoose()
	c.wantPlanted(t, csr.Options{Directed: true}, Options{Schedule: Colour}, 0.004)
	c.wantPlanted(t, csr.Options{}, Options{Schedule: Colour, Quality: constantPotts(2e-4)}, 0.004)
	c.batch = testgraph.WithWeights(c.batch, 1)
	c.wantPlanted(t, csr.Options{}, Options{Schedule: Colour}, 0.004)
}

// A twentieth of the vertices, all in one range, have weak groups, which need more sweeps than the rest.
func TestAPartThatDiffersIsNotMissed(t *testing.T) {
	skipIfShort(t)
	const easy, hard = 95_000, 5_000
	c := plantedCase("", easy, 12, 5_000, 0).beside("easy and hard", plantedCase("", hard, 24, 50, 0.5))
	for seed := range testgraph.Sized[uint64](1, 4) { // at this resolution the weak groups are worth having
		c.wantPlanted(t, csr.Options{}, Options{Threads: 1, Seed: seed, Quality: partition.Quality{Resolution: 7}}, 0.002)
	}
}

func TestAStudyCanChangeTheEngine(t *testing.T) {
	testgraph.SkipUnlessLarge(t)
	c := tightAndLoose()
	g := testgraph.Build(t, c.batch, csr.Options{})
	detect := func(choice ablation.Choice) partition.Partition {
		return must(Detect(ablation.With(t.Context(), choice), g, Options{Threads: 1})).Communities
	}
	usual := detect(ablation.Choice{})
	for _, order := range ablation.Orders {
		if p := detect(ablation.Choice{Order: order}); slices.Equal(p, usual) || verify(t, g, Options{}, p) < 0.7 {
			t.Errorf("the %s order changes nothing, or fails", order)
		}
	}
	if with, without := verify(t, g, Options{}, usual), verify(t, g, Options{}, detect(ablation.Choice{Off: ablation.Division})); with < without+0.01 {
		t.Errorf("quality %.4f with division, and %.4f without", with, without)
	}
}

// wantNoLoss compares a run on one thread, which repeats, with the same run without a rule.
func wantNoLoss(t *testing.T, batch csr.Batch, rule ablation.Rule, margin float64) {
	t.Helper()
	g, options := testgraph.Build(t, batch, csr.Options{}), Options{Threads: 1}
	_, with := checked(t, g, options)
	without := must(Detect(ablation.With(t.Context(), ablation.Choice{Off: rule}), g, options)).Communities
	if want := verify(t, g, options, without); with < want-margin {
		t.Errorf("quality %.4f, and %.4f without %s", with, want, rule)
	}
}

// Dividing forms larger clusters, which could overlook what little shows in sparse, fused groups.
func TestLargerClustersCostLittleInDividing(t *testing.T) {
	testgraph.SkipUnlessLarge(t)
	wantNoLoss(t, plantedCase("", 90_000, 12, 20, 0.35).batch, ablation.Growth, 0.004)
}

// No level of a sparse random graph shrinks. Larger clusters would save time there, but nothing repairs them.
func TestNoiseKeepsItsSmallClusters(t *testing.T) {
	testgraph.SkipUnlessLarge(t)
	wantNoLoss(t, testgraph.Planted(90_000, 600_000, 1, 0, 1), ablation.Growth, 0.0005)
}

// forestFire links each new vertex to those that a fire reaches from an older one (Leskovec, Kleinberg
// and Faloutsos 2005). It spreads from each vertex to a geometric number of its neighbours.
func forestFire(n int, spread float64) (batch csr.Batch) {
	source, rows, burntBy := random.New(1), make([][]int, n), make([]int, n)
	for v := 1; v < n; v++ {
		burnt := []int{source.Below(v)}
		burntBy[burnt[0]] = v
		for i := 0; i < len(burnt); i++ {
			for row := rows[burnt[i]]; len(row) > 0 && source.Float64() < spread; {
				if u := row[source.Below(len(row))]; burntBy[u] != v {
					burnt, burntBy[u] = append(burnt, u), v
				}
			}
		}
		for _, u := range burnt {
			rows[u] = append(rows[u], v)
			batch.Edges = append(batch.Edges, csr.Edge{From: uint32(u), To: uint32(v)})
		}
		rows[v] = burnt
	}
	return batch
}

// The rim is in strong communities after a few sweeps, while those of the dense core have yet to form.
func TestEarlyContractionWaitsForCommunitiesThatFormLate(t *testing.T) {
	testgraph.SkipUnlessLarge(t)
	wantNoLoss(t, forestFire(100_000, 0.51), ablation.EarlyContraction, 0.002)
}

// A dense core of weak groups holds nearly half of the edges. Its vertices are spread over the small, tight
// groups of a sparse rim, which it swallows on the first level, in clusters that look real.
func TestAGiantCommunityIsSearchedOnItsOwn(t *testing.T) {
	testgraph.SkipUnlessLarge(t)
	const core, every, rimGroup = 8_000, 18, 100
	c := floorCase{name: "core within rim", planted: labelled(every*core, func(v int) int { return min(v%every, 1) * (1 + v/rimGroup) })}
	add := func(n, degree, groups int, mixing float64, stride uint32) {
		place := func(v uint32) uint32 { return stride * (v%uint32(groups)*uint32(n/groups) + v/uint32(groups)) }
		for _, edge := range plantedCase("", n, degree, groups, mixing).batch.Edges {
			c.batch.Edges = append(c.batch.Edges, csr.Edge{From: place(edge.From), To: place(edge.To)})
		}
	}
	add(every*core, 8, every*core/rimGroup, 0.05, 1)
	add(core, 125, 8, 0.7, every)
	c.wantPlanted(t, csr.Options{}, Options{Schedule: Colour}, 0.004)
}

// Every edge leads from a user to an item of many times its degree, so only the items' rows can show noise.
func TestLooseGroupsOfUsersAndPopularItemsAreFound(t *testing.T) {
	skipIfShort(t)
	const items, users, groups = 6_000, 90_000, 20
	c := plantedCase("users and items", items+users, 11, groups, 0.35)
	for i, edge := range c.batch.Edges {
		c.batch.Edges[i] = csr.Edge{From: items + edge.From%users, To: edge.To % items}
	}
	c.wantPlanted(t, csr.Options{}, Options{Threads: 1}, 0.004)
}

// Most edges lie in a dense core, which switches caution off for the loose groups beside it too.
func TestLooseGroupsBesideADenseCoreAreFound(t *testing.T) {
	testgraph.SkipUnlessLarge(t)
	c := plantedCase("", 1_500, 600, 3, 0.1).beside("core and loose", plantedCase("", 40_000, 14, 10, 0.35))
	c.wantPlanted(t, csr.Options{}, Options{Threads: 1}, 0.004)
}

// Neighbours on a ring lattice are numbered alike, so a schedule that has them all choose at once tears it apart.
func TestALatticeLosesNothingUnderASeed(t *testing.T) {
	testgraph.SkipUnlessLarge(t)
	const n, reach, redrawn = 400_000, 5, 0.15
	var batch csr.Batch
	source := random.New(1)
	for v := range n * reach {
		from, to := v/reach, (v/reach+v%reach+1)%n
		if source.Float64() < redrawn {
			to = source.Below(n)
		}
		batch.Edges = append(batch.Edges, csr.Edge{From: uint32(from), To: uint32(to)})
	}
	g := testgraph.Build(t, batch, csr.Options{})
	_, want := checked(t, g, Options{Threads: 1})
	if _, got := checked(t, g, Options{Schedule: Colour}); got < want-0.001 || want < 0.843 {
		t.Errorf("quality %.4f, and %.4f in shuffled chunks", got, want)
	}
}

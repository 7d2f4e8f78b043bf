package engine

import (
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/testgraph"
)

// eachKindOfProblem tries a small graph of blurred groups under every kind of objective and limit.
func eachKindOfProblem(t *testing.T, try func(*testing.T, *csr.Graph, Options)) {
	const n = 300
	batch := testgraph.Planted(n, 3*n, 10, 0.5, 1)
	plain := testgraph.Build(t, batch, csr.Options{Vertices: n})
	for name, c := range map[string]struct {
		graph   *csr.Graph
		options Options
	}{
		"plain":              {plain, Options{}},
		"weighted, directed": {testgraph.Build(t, testgraph.WithWeights(batch, 1), csr.Options{Vertices: n, Directed: true}), Options{}},
		"cpm":                {plain, Options{Quality: constantPotts(0.05)}},
		"size limit":         {plain, Options{MaxSize: 12}},
	} {
		c.options.Threads = 1
		t.Run(name, func(t *testing.T) { try(t, c.graph, c.options) })
	}
}

func TestTheBestEffortBeatsStableLeiden(t *testing.T) {
	eachKindOfProblem(t, func(t *testing.T, g *csr.Graph, options Options) {
		if !testgraph.Large() && !strings.HasSuffix(t.Name(), "/plain") {
			t.Skip("slow: runs with PLOUVAIN_LARGE=1")
		}
		leiden, best := options, options
		leiden.Method, leiden.Iterations = Leiden, UntilStable
		best.Effort, best.Rounds = Best, 3
		_, stable := checked(t, g, leiden)
		result, score := checked(t, g, best)
		if score < stable+0.002 {
			t.Errorf("%.4f, against %.4f", score, stable)
		}
		wantNested(t, g, best, result, must(result.Hierarchy(t.Context())))
	})
}

func TestAnnealingFindsCommunitiesWithinTheLimit(t *testing.T) {
	eachKindOfProblem(t, func(t *testing.T, g *csr.Graph, options Options) {
		withSolver(t, g, options, func(s *solver) {
			whole, alone := s.problem.Graph, make([]uint32, g.Vertices())
			level.Identity(s.Work.Team, alone)
			leiden, highest := s.Quality(whole, s.Leiden(whole, nil).Labels), 0.0
			for range 10 {
				mutant := s.Finish(level.Solution{Labels: s.Anneal(whole, alone)})
				highest = max(highest, verify(t, g, options, mutant.Labels))
			}
			if highest < 0.9*leiden {
				t.Errorf("%.4f, against Leiden's %.4f", highest, leiden)
			}
		})
	})
}

// With more threads than mutants each has a team, which shares the levels that are not small.
func TestTheBestEffortRepeatsWhenItsSearchesHaveTeams(t *testing.T) {
	testgraph.SkipUnlessLarge(t)
	const n = 4000
	g := testgraph.Build(t, testgraph.Planted(n, 5*n, 40, 0.1, 5), csr.Options{Vertices: n})
	options := Options{Effort: Best, Rounds: 2, Schedule: Colour, Threads: 1}
	one, _ := checked(t, g, options)
	options.Threads = 40
	if many, _ := checked(t, g, options); !slices.Equal(many.Communities, one.Communities) {
		t.Error("40 threads differ from one")
	}
}

package score

// --stability: how well each given community returns in fresh runs.

import (
	"math"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/engine/null"
)

const (
	// maxStabilityRuns is far past the point where more runs tell more.
	maxStabilityRuns = 10_000
	// stableFrom is the stability from which a community counts as stable.
	stableFrom = 0.75
)

func stabilityFlag() cli.Flag {
	return &cli.IntFlag{
		Name: "stability", Usage: "say how well each community returns in `N` fresh runs; 20 is plenty", DefaultText: "none",
		Action: func(c *cli.Context, runs int) error {
			switch {
			case runs < 1 || runs > maxStabilityRuns:
				return cli.Usagef("--stability needs from 1 to %d runs, such as 20, not %d", maxStabilityRuns, runs)
			case c.String("schedule") == engine.Sequential.String():
				return cli.Usagef("--stability needs runs that differ, and --schedule sequential always gives the same")
			}
			return nil
		},
	}
}

// stabilitySummary describes the stabilities of the communities. It is nil without --stability.
type stabilitySummary struct {
	Runs int    `json:"runs"`
	Seed uint64 `json:"seed"`
	// Mean weighs each community by its size.
	Mean   cli.Figure `json:"mean"`
	Min    cli.Figure `json:"min"`
	Stable int        `json:"stable"`

	ofCommunity []float64
}

func (a *assessment) measureStability(c *cli.Context) (err error) {
	if !c.IsSet("stability") {
		return nil
	}
	s := &stabilitySummary{Runs: c.Int("stability"), Seed: a.options.Seed, Min: cli.Figure(math.NaN())}
	cli.Progress(c, "detecting %d times", s.Runs)
	if s.ofCommunity, err = null.Stability(c.Context, a.graph, a.cover, s.Runs, a.options); err != nil {
		return err
	}
	var sum, members float64
	for i, stability := range s.ofCommunity {
		size := float64(len(a.cover[i]))
		sum, members = sum+float64(size*stability), members+size
		if i == 0 || cli.Figure(stability) < s.Min {
			s.Min = cli.Figure(stability)
		}
		if stability >= stableFrom {
			s.Stable++
		}
	}
	s.Mean, a.stability = cli.Figure(sum/members), s
	return nil
}

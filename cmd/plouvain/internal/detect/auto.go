package detect

// --resolution auto, and the note that points to it.

import (
	"slices"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/engine/control"
	"github.com/plouvain/plouvain/engine/scale"
	"github.com/plouvain/plouvain/partition"
)

// estimateSummary says how far the estimated resolution can be trusted.
type estimateSummary struct {
	Runs          int  `json:"runs"`
	Settled       bool `json:"settled"`
	Structured    bool `json:"structured"`
	UnevenWeights bool `json:"uneven_weights"`
}

// autoQualities returns the one quality from which the estimate starts.
func autoQualities(c *cli.Context) ([]partition.Quality, error) {
	quality, err := cli.QualityAt(c, 1)
	switch {
	case err != nil:
		return nil, err
	case slices.Contains(dendrogramMethodNames, c.String("method")):
		return nil, cli.Usagef("%s cannot honour --resolution auto, which needs --method louvain or leiden", c.String("method"))
	case quality.Function == partition.CPM:
		return nil, cli.Usagef("--resolution auto estimates the resolution of modularity: give --quality cpm a number")
	case c.IsSet("communities"):
		return nil, cli.Usagef("--resolution auto cannot go with --communities, which chooses a resolution too")
	case c.IsSet("nested"):
		return nil, cli.Usagef("--resolution auto cannot go with --nested: the estimate holds for the whole graph, not for its groups")
	}
	return []partition.Quality{quality}, nil
}

// runAtEstimate keeps the last search of the estimate, unless the flags ask for more than a plain search.
func (d *detection) runAtEstimate(f *finding, options engine.Options) error {
	plain, searchesAgain := options, d.runs > 0 || d.c.IsSet("min-size") || options.Effort == engine.Best
	if options.Effort == engine.Best {
		plain.Effort, plain.TimeLimit, plain.Rounds = engine.Default, 0, 0
	}
	estimate, err := scale.Auto(d.c.Context, d.graph, plain)
	if err != nil {
		return err
	}
	f.quality.Resolution = estimate.Resolution
	f.estimate = &estimateSummary{estimate.Runs, estimate.Settled, estimate.Structured, estimate.UnevenWeights}
	d.warnOfEstimate(estimate)
	if searchesAgain {
		options.Quality = f.quality
		if options.Initial != nil { // the given start may have another scale
			options.Initial = estimate.Run.Communities
		}
		return d.runAsGiven(f, options)
	}
	f.communities = estimate.Run.Communities
	f.result = &control.Result{Communities: f.communities, Run: estimate.Run, Resolution: estimate.Resolution}
	return nil
}

func (d *detection) warnOfEstimate(estimate *scale.Estimate) {
	switch {
	case !estimate.Structured:
		cli.Warn(d.c, "the graph shows no structure: the communities at resolution %v fit its edges no better than chance allows, "+
			"so the estimate means little", estimate.Resolution)
	case !estimate.Settled:
		cli.Warn(d.c, "the estimate did not settle in %d runs: the communities at resolution %v point to %v; "+
			"the graph may have no single scale, see plouvain scales", estimate.Runs, estimate.Resolution, estimate.Next)
	}
	switch {
	case estimate.UnevenWeights:
		cli.Warn(d.c, "the weights make the estimate doubtful: its model reads them as counts of edges, and a few heavy ones "+
			"outweigh the rest; compare with --unweighted")
	case d.graph.Weighted():
		cli.Note(d.c, "the estimate reads weights as counts of edges; it is doubtful if they are something else")
	}
}

// noteIfMerged points to --resolution auto, if nothing that the user chose decides the scale.
func (d *detection) noteIfMerged() error {
	scaleFlags := []string{"resolution", "quality", "communities", "nested", "min-size", "max-size", "fixed"}
	isChosen := slices.ContainsFunc(scaleFlags, func(name string) bool { return cli.AsksFor(d.c, name) })
	if isChosen || d.classic || d.network != nil || d.c.Bool("quiet") {
		return nil
	}
	merged, err := scale.ProbablyMerged(d.c.Context, d.graph, d.findings[0].communities)
	if merged {
		cli.Note(d.c, "many communities are probably several smaller ones merged (the resolution limit); try --resolution auto")
	}
	return err
}

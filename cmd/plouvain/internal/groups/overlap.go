package groups

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/engine/cohesive"
	"github.com/plouvain/plouvain/engine/overlap"
	"github.com/plouvain/plouvain/partition"
)

const (
	egoSplitting      = "ego-splitting"
	cliquePercolation = "clique-percolation"
)

func overlapCommand() *cli.Command {
	return &cli.Command{
		Name:      "overlap",
		Usage:     "find communities that may share vertices",
		UsageText: "plouvain overlap GRAPH [-o FILE] [FLAG...]",
		Description: `Writes a row for each vertex of each community. Both methods build on triangles, and
may leave a vertex in no community. Self-loops and direction are ignored.

Examples:
  plouvain overlap examples/foods.csv
  plouvain overlap graph.txt --resolution 0.5 --seed 1 -o groups.tsv
  plouvain overlap graph.txt --method clique-percolation --k 5 --lines`,
		Flags: append([]cli.Flag{
			cli.ChoiceFlag("method", "the `METHOD`", egoSplitting, egoSplitting, cliquePercolation),
			&cli.StringFlag{Name: "resolution", Usage: "ego-splitting: higher `G` gives smaller communities", Value: "1", DefaultText: "1"},
			&cli.IntFlag{Name: "k", Usage: "clique-percolation: roll cliques of `K` vertices", Value: overlap.DefaultK},
			&cli.IntFlag{Name: "limit", Usage: "clique-percolation: fail beyond `N` members in all maximal cliques", Value: cohesive.DefaultLimit},
			&cli.IntFlag{Name: "min-size", Usage: "leave out communities of fewer than `N` vertices", DefaultText: "3, or --k"},
		}, coverFlags()...),
		Action: runOverlap,
	}
}

func checkOverlapFlags(c *cli.Context) error {
	err := cmp.Or(
		cli.OnlyWith(c, "method", c.String("method"), []string{egoSplitting}, "resolution"),
		cli.OnlyWith(c, "method", c.String("method"), []string{cliquePercolation}, "k", "limit"),
	)
	if err == nil && c.Int("k") < 2 {
		return cli.Usagef("--k must be at least 2, not %d", c.Int("k"))
	}
	return cmp.Or(err, cli.RequirePositive(c, "min-size", "limit"))
}

func runOverlap(c *cli.Context) error {
	if err := checkOverlapFlags(c); err != nil {
		return err
	}
	quality, err := cli.QualityOf(c)
	if err != nil {
		return err
	}
	run, err := startCoverRun(c, c.String("method"))
	if err != nil {
		return err
	}
	var cover partition.Cover
	if c.String("method") == egoSplitting {
		cover, err = overlap.EgoSplitting(c.Context, run.graph, overlap.EgoOptions{
			Resolution: quality.Resolution, MinSize: c.Int("min-size"), Seed: cli.Seed(c), Threads: cli.Threads(c),
		})
	} else {
		run.summary.K = c.Int("k")
		cover, err = overlap.CliquePercolation(c.Context, run.graph, overlap.PercolationOptions{
			K: c.Int("k"), MinSize: c.Int("min-size"), Limit: int64(c.Int("limit")), Threads: cli.Threads(c),
		})
	}
	switch {
	case errors.Is(err, cohesive.ErrLimit):
		return fmt.Errorf("%w; raise --k or --limit, or use --method %s", err, egoSplitting)
	case err != nil:
		return err
	}
	if err := run.write(cover); err != nil {
		return err
	}
	if s := run.summary; 2*s.Covered < s.Vertices {
		cli.Warn(c, "most vertices are in no community: %s needs many triangles, where detect needs none", s.Method)
	}
	return nil
}

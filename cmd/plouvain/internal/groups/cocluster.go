package groups

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/cmd/plouvain/internal/heatmap"
	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/cocluster"
	"github.com/plouvain/plouvain/internal/files/outfile"
	"github.com/plouvain/plouvain/partition"
)

func coclusterCommand() *cli.Command {
	return &cli.Command{
		Name:      "cocluster",
		Usage:     "group sources and targets by whom they link to; finds nothing in noise",
		ArgsUsage: "GRAPH",
		Description: `Writes each vertex's source cluster and target cluster, or -1 where it has no
arc. The MODL criterion chooses how many there are. Weights are numbers of arcs;
to count the repeated lines of a file without weights, give --duplicates sum.

Examples:
  plouvain cocluster graph.txt -o clusters.tsv
  plouvain cocluster mails.csv --directed --duplicates sum --max-clusters 12 --heatmap blocks.svg`,
		Flags: append([]cli.Flag{
			cli.OutputFlag("write the clusters to `FILE` (.csv, .json, .parquet, .npy, or else TSV) instead of stdout"),
			cli.SummaryFlag(),
			cli.FileFlag("blocks", "write each block's observed and expected arcs to `FILE` (.csv, .json, or else TSV)"),
			cli.FileFlag("heatmap", "draw the blocks in `FILE` (.svg or .png)"),
			&cli.IntFlag{Name: "max-clusters", Usage: "merge the clusters found down to `K` a side", DefaultText: "no limit"},
			cli.FormulaGuardFlag(),
			cli.SeedFlag(),
			&cli.IntFlag{Name: "rounds", Usage: "search for `N` rounds", DefaultText: "2 to 16, by the graph's size"},
			&cli.DurationFlag{Name: "time-limit", Usage: "stop after `DURATION` with the best model so far", DefaultText: "none"},
		}, cli.GraphFlags()...),
		Action: runCocluster,
	}
}

func runCocluster(c *cli.Context) error {
	paths, err := cli.Operands(c, "GRAPH")
	if err != nil {
		return err
	}
	options, err := coclusterOptions(c)
	if err != nil {
		return err
	}
	created := cli.NewOutputs(c, paths[0])
	outputs := coclusterOutputs{created.Rows(), created.Flag("blocks"), created.Flag("heatmap"), created.Flag("summary")}
	if created.Err != nil {
		return created.Err
	}

	started := time.Now()
	g, err := cli.LoadGraph(c, paths[0])
	if err != nil {
		return coclusterInputError(err)
	}
	read := time.Now()

	afterSearch := cli.OutliveInterruption(c)
	cli.HeedWarnings(c)
	model, stopped := cocluster.Fit(c.Context, g, options)
	if model == nil {
		return fmt.Errorf("%s: %w", cli.InputName(paths[0]), coclusterInputError(stopped))
	}
	fitted := time.Now()
	cli.EndProgress(c)

	summary, err := summariseModel(afterSearch.Context, g, model, options)
	if err != nil {
		return err
	}
	scored := time.Now()
	if err := outputs.writeModel(afterSearch, g, model); err != nil {
		return err
	}
	summary.Interrupted, summary.PeakRSSBytes = stopped != nil, cli.PeakRSS()
	summary.Seconds = cli.Seconds{
		Read: read.Sub(started).Seconds(), Detect: fitted.Sub(read).Seconds(), Score: scored.Sub(fitted).Seconds(),
		Write: time.Since(scored).Seconds(), Total: cli.Elapsed(c),
	}
	if err := outputs.summary.FillJSON(summary); err != nil {
		return err
	}
	summary.tell(c)
	return stopped
}

func coclusterOptions(c *cli.Context) (options cocluster.Options, err error) {
	if err := cmp.Or(cli.RequirePositive(c, "max-clusters", "rounds"), cli.RequireText(c, "blocks")); err != nil {
		return options, err
	}
	if path := c.String("heatmap"); path != "" && !heatmap.Supports(heatExtension(path)) {
		return options, cli.Usagef("--heatmap needs a name that ends in .svg or .png, not %q", path)
	}
	options = cocluster.Options{
		Threads: cli.Threads(c), Seed: cli.Seed(c), Rounds: c.Int("rounds"), MaxClusters: c.Int("max-clusters"),
		Progress: func(round, rounds int, cost float64) {
			cli.Progress(c, "round %d of %d, cost %.1f", round, rounds, cost)
		},
	}
	options.TimeLimit, err = cli.TimeLimitOf(c)
	return options, err
}

// heatExtension takes a name without an extension, such as "-", for SVG.
func heatExtension(path string) string { return cmp.Or(outfile.Extension(path), ".svg") }

func coclusterInputError(err error) error {
	if errors.Is(err, cocluster.ErrWeights) {
		return fmt.Errorf("%w; --unweighted ignores them", err)
	}
	return err
}

type coclusterOutputs struct{ clusters, blocks, heatMap, summary *cli.Output }

func (o coclusterOutputs) writeModel(c *cli.Context, g *csr.Graph, m *cocluster.Model) error {
	sources, targets := clusterColumn("source_cluster", m.Sources), clusterColumn("target_cluster", m.Targets)
	if err := o.clusters.FillColumns(c, o.clusters.TableFormat(), g, sources, targets); err != nil {
		return err
	}
	if err := fillBlocks(c, o.blocks, m); err != nil {
		return err
	}
	return o.heatMap.Fill(func(w io.Writer) error { return heatmap.Write(w, m, heatExtension(c.String("heatmap"))) })
}

// coclusterSummary is what --summary writes.
type coclusterSummary struct {
	Vertices       int         `json:"vertices"`
	Edges          int         `json:"edges"`
	Arcs           int64       `json:"arcs"`
	Sources        int         `json:"sources"`
	Targets        int         `json:"targets"`
	SourceClusters int         `json:"source_clusters"`
	TargetClusters int         `json:"target_clusters"`
	Cost           cli.Figure  `json:"cost"`
	NullCost       cli.Figure  `json:"null_cost"`
	Modularity     cli.Figure  `json:"modularity"`
	Method         string      `json:"method"`
	Rounds         int         `json:"rounds"`
	CutShort       bool        `json:"cut_short"`
	Interrupted    bool        `json:"interrupted"`
	Threads        int         `json:"threads"`
	Seed           uint64      `json:"seed"`
	Version        string      `json:"version"`
	PeakRSSBytes   int64       `json:"peak_rss_bytes"`
	Seconds        cli.Seconds `json:"seconds"`
}

func summariseModel(ctx context.Context, g *csr.Graph, m *cocluster.Model, options cocluster.Options) (coclusterSummary, error) {
	s := coclusterSummary{
		Vertices: g.Vertices(), Edges: g.Edges(), Arcs: m.Arcs,
		SourceClusters: len(m.Sources.Sizes), TargetClusters: len(m.Targets.Sizes),
		Cost: cli.Figure(m.Cost), NullCost: cli.Figure(m.NullCost), Modularity: cli.Figure(math.NaN()),
		Method: "modl", Rounds: m.Rounds, CutShort: m.CutShort,
		Threads: options.Threads, Seed: options.Seed, Version: cli.Version(),
	}
	for _, size := range m.Sources.Sizes {
		s.Sources += size
	}
	for _, size := range m.Targets.Sizes {
		s.Targets += size
	}
	if g.Directed() || g.Sides() != nil {
		return s, nil // neither side's clusters are a partition of the graph
	}
	modularity, err := partition.Quality{}.Score(ctx, g, partition.FromLabels(m.Sources.Cluster), options.Threads)
	s.Modularity = cli.Figure(modularity)
	return s, err
}

// tell prints the notes and the closing line.
func (s coclusterSummary) tell(c *cli.Context) {
	if s.Sources < s.Vertices || s.Targets < s.Vertices {
		cli.Note(c, "of %d vertices, %d send no arc and %d receive none; their cluster on that side is -1",
			s.Vertices, s.Vertices-s.Sources, s.Vertices-s.Targets)
	}
	switch single := s.SourceClusters*s.TargetClusters == 1; {
	case s.CutShort:
		cli.Warn(c, "the search was stopped in round %d; this is the best model so far", s.Rounds+1)
	case single && c.Int("max-clusters") > 1:
		cli.Note(c, "no grouping within --max-clusters was found that explains the arcs better than chance")
	case single && !c.IsSet("max-clusters"):
		cli.Note(c, "no grouping was found that explains the arcs better than chance")
	}
	cli.Say(c, "%d source x %d target clusters, cost %.2f against %.2f for one cluster, in %.2fs",
		s.SourceClusters, s.TargetClusters, s.Cost, s.NullCost, s.Seconds.Total)
}

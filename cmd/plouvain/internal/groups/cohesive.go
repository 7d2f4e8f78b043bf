package groups

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/engine/cohesive"
	"github.com/plouvain/plouvain/partition"
)

var cohesiveKinds = []string{"cores", "components", "biconnected", "cliques", "n-cliques"}

// defaultDistance is the n of an n-clique without --k.
const defaultDistance = 2

func cohesiveCommand() *cli.Command {
	return &cli.Command{
		Name:      "cohesive",
		Usage:     "find cores, components or cliques: the subgraphs with an exact definition",
		UsageText: "plouvain cohesive GRAPH --kind KIND [-o FILE] [FLAG...]",
		Description: `For cores, writes each vertex's core number. For the other kinds, writes a row for
each vertex of each group. Weights, self-loops and direction are ignored.

Examples:
  plouvain cohesive graph.txt --kind cores -o cores.tsv
  plouvain cohesive graph.txt --kind cliques --min-size 4 --lines
  plouvain cohesive graph.txt --kind n-cliques --k 2`,
		Flags: append([]cli.Flag{
			cli.ChoiceFlag("kind", "the `KIND` of subgraph", "", cohesiveKinds...),
			&cli.IntFlag{Name: "k", Usage: "n-cliques: members are at most `K` steps apart", Value: defaultDistance},
			&cli.IntFlag{Name: "min-size", Usage: "leave out groups of fewer than `N` vertices", Value: 1},
			&cli.IntFlag{Name: "limit", Usage: "cliques and n-cliques: fail beyond `N` members in all", Value: cohesive.DefaultLimit},
		}, coverFlags()...),
		Action: runCohesive,
	}
}

func checkCohesiveFlags(c *cli.Context) error {
	kind := c.String("kind")
	if kind == "" {
		return cli.Usagef("cohesive needs --kind with %s", cli.Either(cohesiveKinds))
	}
	return cmp.Or(
		cli.OnlyWith(c, "kind", kind, []string{"n-cliques"}, "k"),
		cli.OnlyWith(c, "kind", kind, []string{"cliques", "n-cliques"}, "limit"),
		cli.OnlyWith(c, "kind", kind, cohesiveKinds[1:], "min-size", "lines"),
		cli.RequirePositive(c, "k", "min-size", "limit"),
	)
}

func runCohesive(c *cli.Context) error {
	if err := checkCohesiveFlags(c); err != nil {
		return err
	}
	kind := c.String("kind")
	run, err := startCoverRun(c, kind)
	if err != nil {
		return err
	}
	if run.graph.Directed() {
		cli.Note(c, "the direction of arcs is ignored")
	}
	options := cohesive.Options{MinSize: c.Int("min-size"), Limit: int64(c.Int("limit")), Threads: cli.Threads(c)}
	find := cohesive.Components
	switch kind {
	case "cores":
		return writeCores(run, options)
	case "cliques", "n-cliques":
		return writeCliques(run, options)
	case "biconnected":
		find = cohesive.Biconnected
	}
	cover, err := find(c.Context, run.graph, options)
	if err != nil {
		return err
	}
	return run.write(cover)
}

func writeCliques(run *coverRun, options cohesive.Options) error {
	c, remedy := run.c, "raise --min-size or --limit"
	err := run.stream(func(add func([]uint32) error) error {
		if c.String("kind") == "cliques" {
			return cohesive.Cliques(c.Context, run.graph, options, add)
		}
		run.summary.K, remedy = c.Int("k"), "lower --k, or raise --limit"
		return cohesive.NCliques(c.Context, run.graph, c.Int("k"), options, add)
	})
	if errors.Is(err, cohesive.ErrLimit) {
		return fmt.Errorf("%w; %s", err, remedy)
	}
	return err
}

// coresSummary is what --summary writes for --kind cores.
type coresSummary struct {
	Vertices     int         `json:"vertices"`
	Edges        int         `json:"edges"`
	MaxCore      uint32      `json:"max_core"`
	MaxCoreSize  int         `json:"max_core_size"`
	Method       string      `json:"method"`
	Threads      int         `json:"threads"`
	Version      string      `json:"version"`
	PeakRSSBytes int64       `json:"peak_rss_bytes"`
	Seconds      cli.Seconds `json:"seconds"`
}

func writeCores(run *coverRun, options cohesive.Options) error {
	c, g := run.c, run.graph
	cores, err := cohesive.Cores(c.Context, g, options)
	if err != nil {
		return err
	}
	s := coresSummary{
		Vertices: g.Vertices(), Edges: g.Edges(), Method: "cores", Threads: options.Threads, Version: cli.Version(),
		Seconds: cli.Seconds{Read: run.summary.Seconds.Read, Detect: time.Since(run.searchStarted).Seconds()},
	}
	if sizes := partition.Partition(cores).Sizes(); len(sizes) > 0 {
		s.MaxCore, s.MaxCoreSize = uint32(len(sizes)-1), sizes[len(sizes)-1]
	}
	cli.EndProgress(c)
	err = cli.Timed(&s.Seconds.Write, func() error {
		return run.cover.FillColumns(c, run.cover.TableFormat(), g, partition.Column{Name: "core", Communities: cores})
	})
	if err != nil {
		return err
	}
	s.PeakRSSBytes, s.Seconds.Total = cli.PeakRSS(), cli.Elapsed(c)
	cli.Say(c, "the innermost core is the %d-core, with %d of %d vertices", s.MaxCore, s.MaxCoreSize, s.Vertices)
	cli.SayTimes(c, s.Method, s.Seconds)
	return run.summaryFile.FillJSON(s)
}

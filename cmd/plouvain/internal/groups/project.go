package groups

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/engine/projection"
	"github.com/plouvain/plouvain/internal/files/outfile"
)

var (
	projectedSides = map[string]projection.Side{"rows": projection.Rows, "columns": projection.Columns}
	similarities   = map[string]projection.Similarity{
		"count": projection.Count, "cosine": projection.Cosine, "jaccard": projection.Jaccard,
	}
)

func projectCommand() *cli.Command {
	return &cli.Command{
		Name:      "project",
		Usage:     "join the vertices of one side that share neighbours on the other",
		UsageText: "plouvain project GRAPH [-o GRAPH] [FLAG...]",
		Description: `Writes the one-mode graph of a bipartite one, weighted by similarity. In a table
the sources are the rows and the targets the columns, even where their names are
the same. So lists of nearest neighbours become the graph of shared neighbours.

Examples:
  plouvain project ratings.csv --side columns --similarity cosine --top 20 -o films.csv
  plouvain project knn.txt --similarity jaccard --include-self --min-similarity 0.0666 -o snn.txt`,
		Flags: append([]cli.Flag{
			cli.OutputFlag("write the graph to `FILE`, in the format of its extension, instead of stdout"),
			cli.ChoiceFlag("to", "the output's `FORMAT` (default: by extension)", "", cli.WritableFormats()...),
			cli.SummaryFlag(),
			cli.ChoiceFlag("side", "the `SIDE` to keep", "rows", "rows", "columns"),
			cli.ChoiceFlag("similarity", "the `MEASURE` that weighs an edge", "count", "count", "cosine", "jaccard"),
			&cli.IntFlag{Name: "top", Usage: "keep each vertex's `K` heaviest edges", DefaultText: "all"},
			&cli.Float64Flag{Name: "min-similarity", Usage: "leave out edges lighter than `S`"},
			cli.SwitchFlag("include-self", "put each vertex on its own list of nearest neighbours"),
			&cli.IntFlag{Name: "max-edges", Usage: "refuse a result of more than `N` edges", Value: projection.DefaultMaxEdges},
			cli.FormulaGuardFlag(),
			cli.SeedFlag(),
		}, cli.GraphFlags()...),
		Action: runProject,
	}
}

// projectSummary is what --summary writes. Its sizes are the projection's.
type projectSummary struct {
	Vertices     int         `json:"vertices"`
	Edges        int         `json:"edges"`
	Side         string      `json:"side"`
	Similarity   string      `json:"similarity"`
	Top          int         `json:"top,omitempty"`
	Threads      int         `json:"threads"`
	Version      string      `json:"version"`
	PeakRSSBytes int64       `json:"peak_rss_bytes"`
	Seconds      cli.Seconds `json:"seconds"`
}

func runProject(c *cli.Context) error {
	paths, err := cli.Operands(c, "GRAPH")
	if err != nil {
		return err
	}
	target := cmp.Or(c.String("output"), outfile.Standard)
	formatName := target
	if outfile.Extension(target) == "" { // such as /dev/null
		formatName = outfile.Standard
	}
	format, formatErr := cli.TargetFormat(c, formatName)
	options, err := projectOptions(c)
	if err := cmp.Or(err, formatErr); err != nil {
		return err
	}
	outputs := cli.NewOutputs(c, paths[0])
	out, summary := outputs.File(target), outputs.Flag("summary")
	if outputs.Err != nil {
		return outputs.Err
	}

	s := projectSummary{Side: c.String("side"), Similarity: c.String("similarity"), Top: options.Top, Threads: options.Threads, Version: cli.Version()}
	var g *csr.Graph
	if err := cli.Timed(&s.Seconds.Read, func() (err error) { g, err = loadTwoSides(c, paths[0]); return err }); err != nil {
		return err
	}
	if err := cli.Timed(&s.Seconds.Detect, func() (err error) { g, err = project(c, g, options); return err }); err != nil {
		return err
	}
	if err := cli.Timed(&s.Seconds.Write, func() error { return writeProjection(c, out, g, format) }); err != nil {
		return err
	}
	s.Vertices, s.Edges = g.Vertices(), g.Edges()
	s.PeakRSSBytes, s.Seconds.Total = cli.PeakRSS(), cli.Elapsed(c)
	cli.Say(c, "the projection on the %s has %s and %s", s.Side, cli.Counted(s.Vertices, "vertex", "vertices"), cli.Counted(s.Edges, "edge", "edges"))
	cli.SayTimes(c, s.Similarity, s.Seconds)
	return summary.FillJSON(s)
}

func projectOptions(c *cli.Context) (projection.Options, error) {
	options := projection.Options{
		Side: projectedSides[c.String("side")], Similarity: similarities[c.String("similarity")],
		Top: c.Int("top"), MinSimilarity: c.Float64("min-similarity"), IncludeSelf: c.Bool("include-self"),
		MaxEdges: int64(c.Int("max-edges")), Threads: cli.Threads(c),
		Progress: func(done, total int) { cli.Progress(c, "projecting: %d of %d vertices", done, total) },
	}
	switch {
	case !(options.MinSimilarity >= 0):
		return options, cli.Usagef("--min-similarity needs a number from 0 up, not %v", options.MinSimilarity)
	case options.IncludeSelf && c.Bool("bipartite"):
		return options, cli.Usagef("--include-self needs one set of vertices: leave out --bipartite")
	}
	return options, cli.RequirePositive(c, "top", "max-edges")
}

// loadTwoSides reads a graph of rows and columns. Without --bipartite it keeps the
// direction of arcs, which tells a source from a target of the same name. A .plv
// file is left as it was converted, so that it stays mapped.
func loadTwoSides(c *cli.Context, path string) (*csr.Graph, error) {
	options, err := cli.GraphOptions(c)
	if err != nil {
		return nil, err
	}
	if !options.Bipartite && outfile.Extension(path) != ".plv" {
		options.Directed = true
	}
	g, info, err := cli.ReadGraph(c, path, options)
	if err != nil {
		return nil, err
	}
	// The reader warns of a user and an item that became one vertex, but here they stay apart.
	info.Warnings = slices.DeleteFunc(info.Warnings, func(text string) bool { return strings.HasSuffix(text, "--bipartite keeps them apart") })
	cli.Adopt(c, g, info)
	return g, nil
}

const sidesHint = "add --bipartite if the file marks the sides, or --directed if it is a .plv of arcs"

// isOneMode reports whether g has edges but nothing to tell two sides by: none
// are declared, and every arc has its reverse.
func isOneMode(g *csr.Graph) bool {
	if g.Sides() != nil || g.Edges() == g.SelfLoops() {
		return false
	}
	for v := range g.Vertices() {
		targets, _ := g.Row(v)
		for _, u := range targets {
			back, _ := g.Row(int(u))
			if _, found := slices.BinarySearch(back, uint32(v)); !found {
				return false
			}
		}
	}
	return true
}

func project(c *cli.Context, g *csr.Graph, options projection.Options) (*csr.Graph, error) {
	if isOneMode(g) {
		cli.Warn(c, "the graph has no two sides, so all its vertices are compared; %s", sidesHint)
	}
	if g.Weighted() && options.Similarity == projection.Cosine {
		cli.Note(c, "the cosine uses the weights; --unweighted compares sets")
	} else if g.Weighted() {
		cli.Note(c, "%s compares sets and ignores the weights; --similarity cosine uses them", c.String("similarity"))
	}
	if err := warnOfPopularItems(c, g, options); err != nil {
		return nil, err
	}
	projected, err := projection.Project(c.Context, g, options)
	if errors.Is(err, projection.ErrTooLarge) {
		return nil, fmt.Errorf("%w; keep fewer with --top or --min-similarity, or raise --max-edges", err)
	}
	return projected, err
}

const (
	// manyEdges is a projection that takes hundreds of megabytes.
	manyEdges = 1e7
	// manyPairs is the work of about a minute on one core.
	manyPairs = 1e10
)

// warnOfPopularItems says beforehand that a projection may be huge, or slow to find.
func warnOfPopularItems(c *cli.Context, g *csr.Graph, options projection.Options) error {
	cli.Progress(c, "projecting")
	f, err := projection.Estimate(c.Context, g, options)
	if err != nil {
		return err
	}
	cause := fmt.Sprintf("the most popular item, %q, joins %d vertices", f.Popular, f.PopularOwners)
	if f.MostEdges >= manyEdges && options.Top == 0 {
		cli.Warn(c, "%s, and the projection may have up to %.0f edges; --top K keeps at most K for each vertex", cause, f.MostEdges)
	} else if f.Pairs >= manyPairs {
		cli.Warn(c, "%s, and there are %.0f pairs to compare in all; leaving out the most popular items is far faster", cause, f.Pairs)
	}
	return nil
}

func writeProjection(c *cli.Context, out *cli.Output, g *csr.Graph, format graphio.Format) error {
	cli.EndProgress(c)
	if !out.OnScreen() {
		cli.Progress(c, "writing")
	}
	return out.Fill(func(w io.Writer) error { return cli.WriteGraph(c, w, g, format) })
}

package score

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/cmd/plouvain/internal/report"
	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/partition"
)

func reportCommand() *cli.Command {
	return &cli.Command{
		Name:      "report",
		Usage:     "draw the communities on one HTML page that works offline",
		UsageText: "plouvain report GRAPH [PARTITION] -o FILE.html [FLAG...]",
		Description: `Without a PARTITION, it detects the communities first, as detect does. Given a cover, as
overlap writes, it shows who is in several communities and which of them share members.
Given nested groups, as detect --nested writes, it opens them one inside another.
With --time, it draws how the communities flow from one window to the next.

Examples:
  plouvain report examples/foods.csv -o report.html
  plouvain report graph.txt communities.tsv --truth departments.csv --null 20 -o report.html`,
		Flags: append([]cli.Flag{
			cli.OutputFlag("write the page to `FILE`"),
			&cli.StringFlag{Name: "title", Usage: "head the page with `TEXT`", DefaultText: "Communities of GRAPH"},
		}, assessmentFlags()...),
		Action: runReport,
	}
}

func runReport(c *cli.Context) error {
	paths, err := cli.Operands(c, "GRAPH", "[PARTITION]")
	if err != nil {
		return err
	}
	if c.String("output") == "" {
		return cli.Usagef("report needs a file for the page, such as -o report.html")
	}
	a, err := newAssessment(c, paths[0], paths[1])
	if err != nil {
		return err
	}
	outputs := cli.NewOutputs(c, paths...)
	page, summary := outputs.Flag("output"), outputs.Flag("summary")
	if outputs.Err != nil {
		return outputs.Err
	}
	if err := a.load(c, true); err != nil {
		return err
	}
	if a.partitionPath == "" {
		cli.Progress(c, "detecting")
		if a.levels, err = detectHierarchy(c.Context, a.graph, a.network, a.options); err != nil {
			return err
		}
		a.communities = a.levels[len(a.levels)-1]
	}
	if err := a.measure(c); err != nil {
		return err
	}
	content := a.pageContent(c)
	cli.Progress(c, "drawing")
	if err := page.Fill(func(w io.Writer) error { return report.Write(c.Context, w, content) }); err != nil {
		return err
	}
	figures := a.summary(c)
	if a.isCover {
		cli.Say(c, "vertices %d, communities %d", figures.Vertices, len(a.cover))
	} else {
		cli.Say(c, "vertices %d, communities %d, %s %s", figures.Vertices, len(a.cover), c.String("quality"), scoreText(a.score))
	}
	if a.null != nil {
		cli.Say(c, "%v", a.null)
	}
	return summary.FillJSON(figures)
}

func detectHierarchy(ctx context.Context, g *csr.Graph, network *cli.Network, options engine.Options) (partition.Hierarchy, error) {
	result, err := network.Detect(ctx, g, options)
	if err != nil {
		return nil, err
	}
	return result.Hierarchy(ctx)
}

func (a *assessment) pageContent(c *cli.Context) report.Content {
	content := report.Content{
		Title: cmp.Or(c.String("title"), "Communities of "+filepath.Base(cli.InputName(a.graphPath))), Maker: "plouvain " + cli.Version(),
		Origin:     "As given in " + filepath.Base(cli.InputName(a.partitionPath)) + ".",
		LookUp:     "Every vertex has its row in " + filepath.Base(cli.InputName(a.partitionPath)) + ".",
		Attributes: a.attributes, Paths: a.nestedPaths(c),
		Graph: a.graph, Communities: a.communities, Labels: a.labels, Levels: a.levels,
		Quality: a.options.Quality, Score: a.score, Measures: a.measures, Threads: a.options.Threads,
		// A fixed seed and schedule give the same page for the same partition.
		Detect: func(ctx context.Context, g *csr.Graph, threads int) (partition.Hierarchy, error) {
			return detectHierarchy(ctx, g, nil, engine.Options{Schedule: engine.Colour, Threads: threads})
		},
	}
	if o := a.options; a.partitionPath == "" {
		content.Origin = fmt.Sprintf("Detected with method %v, effort %v, schedule %v and seed %d.", o.Method, o.Effort, o.Schedule, o.Seed)
		content.LookUp = "For a table of every vertex, run plouvain detect first, and give its partition to plouvain report."
	}
	if a.comparison != nil {
		content.Truth = &report.Truth{Name: filepath.Base(cli.InputName(a.truthPath)), File: a.truth, Comparison: *a.comparison}
	} else if a.truth != nil {
		content.Match = &report.Match{Name: filepath.Base(cli.InputName(a.truthPath)), CoverComparison: a.coverComparison}
	}
	if a.network != nil {
		content.Network, content.Starts = a.network.Network, a.network.Starts
	}
	if a.isCover {
		content.Cover = a.cover
	}
	if a.null != nil {
		content.Null = &report.Null{Significant: a.null.Significant, Sentence: a.null.String()}
	}
	return content
}

// nestedPaths returns each community's text in the partition's column "path", or nil if it has no such column of
// nested groups. The file is read a second time, which a pipe does not allow.
func (a *assessment) nestedPaths(c *cli.Context) []string {
	info, err := os.Stat(a.partitionPath)
	if err != nil || !info.Mode().IsRegular() || a.isCover || a.network != nil {
		return nil
	}
	options := partition.ReadOptions{Column: "path", Encoding: c.String("encoding"), Missing: cli.MissingRule(c)}
	file, err := cli.ReadInput(c, a.partitionPath, func(input *os.File, name string) (*partition.File, error) {
		return partition.Read(c.Context, input, name, a.graph, options)
	})
	isNoPath := func(label string) bool { return label != "" && !strings.HasPrefix(label, "/") }
	if err != nil || !slices.Equal(file.Communities, a.communities) || slices.ContainsFunc(file.Labels, isNoPath) {
		return nil
	}
	return file.Labels
}

package score

import (
	"context"
	"fmt"
	"io"
	"path/filepath"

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

Examples:
  plouvain report examples/foods.csv -o report.html
  plouvain report graph.txt communities.tsv --truth departments.csv --null 20 -o report.html`,
		Flags:  append([]cli.Flag{cli.OutputFlag("write the page to `FILE`")}, assessmentFlags()...),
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
	page, err := cli.CreateOutput(c, c.String("output"), a.inputs()...)
	if err != nil {
		return err
	}
	summary, err := cli.CreateOutput(c, c.String("summary"), a.inputs()...)
	if err != nil {
		return err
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
	cli.Progress(c, "drawing")
	if err := page.Fill(func(w io.Writer) error { return report.Write(c.Context, w, a.pageContent()) }); err != nil {
		return err
	}
	if a.isCover {
		cli.Say(c, "vertices %d, communities %d", a.graph.Vertices(), len(a.cover))
	} else {
		cli.Say(c, "vertices %d, communities %d, %s %s", a.graph.Vertices(), len(a.cover), c.String("quality"), scoreText(a.score))
	}
	if a.null != nil {
		cli.Say(c, "%v", a.null)
	}
	return summary.FillJSON(a.summary(c))
}

func detectHierarchy(ctx context.Context, g *csr.Graph, network *cli.Network, options engine.Options) (partition.Hierarchy, error) {
	result, err := network.Detect(ctx, g, options)
	if err != nil {
		return nil, err
	}
	return result.Hierarchy(ctx)
}

func (a *assessment) pageContent() report.Content {
	content := report.Content{
		Title: filepath.Base(cli.InputName(a.graphPath)), Maker: "plouvain " + cli.Version(),
		Origin: "As given in " + filepath.Base(cli.InputName(a.partitionPath)) + ".",
		Graph:  a.graph, Communities: a.communities, Labels: a.labels, Levels: a.levels,
		Quality: a.options.Quality, Score: a.score, Measures: a.measures, Threads: a.options.Threads,
		// A fixed seed and schedule give the same page for the same partition.
		Detect: func(ctx context.Context, g *csr.Graph, threads int) (partition.Hierarchy, error) {
			return detectHierarchy(ctx, g, nil, engine.Options{Schedule: engine.Colour, Threads: threads})
		},
	}
	if o := a.options; a.partitionPath == "" {
		content.Origin = fmt.Sprintf("Detected with method %v, effort %v, schedule %v and seed %d.", o.Method, o.Effort, o.Schedule, o.Seed)
	}
	if a.comparison != nil {
		content.Truth = &report.Truth{Name: filepath.Base(cli.InputName(a.truthPath)), File: a.truth, Comparison: *a.comparison}
	} else if a.truth != nil {
		content.Match = &report.Match{Name: filepath.Base(cli.InputName(a.truthPath)), CoverComparison: a.coverComparison}
	}
	if a.isCover {
		content.Cover = a.cover
	}
	if a.null != nil {
		content.Null = &report.Null{Significant: a.null.Significant, Sentence: a.null.String()}
	}
	return content
}

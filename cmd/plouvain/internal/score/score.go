// Package score holds the commands score and report, which judge and show a partition or a cover.
package score

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/internal/files/outfile"
)

// Commands returns the commands of this package.
func Commands() []*cli.Command {
	return []*cli.Command{scoreCommand(), reportCommand()}
}

func scoreCommand() *cli.Command {
	return &cli.Command{
		Name:      "score",
		Usage:     "measure a partition or a cover, and compare it with known groups or with chance",
		UsageText: "plouvain score GRAPH PARTITION [FLAG...]",
		Description: `Prints modularity, coverage, conductance, sizes and the numbers of disconnected and
of strong communities. A cover, in which communities overlap, has no modularity.
--method, --effort and the like set the detection that --null runs:
give the ones that found the partition.

Examples:
  plouvain score graph.txt communities.tsv
  plouvain score graph.txt communities.tsv --truth departments.csv
  plouvain score graph.txt communities.tsv --null 20 --seed 1`,
		Flags: append([]cli.Flag{
			cli.OutputFlag("write the figures to `FILE` instead of standard output"),
			cli.FileFlag("per-community", "write each community's size, conductance, connected pieces and whether it is strong to `FILE` as TSV"),
		}, assessmentFlags()...),
		Action: runScore,
	}
}

func runScore(c *cli.Context) error {
	paths, err := cli.Operands(c, "GRAPH", "PARTITION")
	if err != nil {
		return err
	}
	if paths[1] == "" {
		return cli.Usagef("the name of the partition file is empty")
	}
	a, err := newAssessment(c, paths[0], paths[1])
	if err != nil {
		return err
	}
	textPath := c.String("output")
	if textPath == "" && c.String("summary") != outfile.Standard && c.String("per-community") != outfile.Standard {
		textPath = outfile.Standard
	}
	var outputs [3]*cli.Output
	for i, path := range []string{textPath, c.String("summary"), c.String("per-community")} {
		if outputs[i], err = cli.CreateOutput(c, path, a.inputs()...); err != nil {
			return err
		}
	}
	if err := a.load(c, false); err != nil {
		return err
	}
	if err := a.measure(c); err != nil {
		return err
	}
	summary := a.summary(c)
	if err := outputs[0].Fill(summary.writeText); err != nil {
		return err
	}
	if err := outputs[1].FillJSON(summary); err != nil {
		return err
	}
	return outputs[2].Fill(a.writeCommunities)
}

// writeCommunities leaves an undefined conductance empty.
func (a *assessment) writeCommunities(w io.Writer) error {
	rows := csv.NewWriter(w)
	rows.Comma = '\t'
	_ = rows.Write([]string{"community", "size", "conductance", "pieces", "strong"}) // rows.Error keeps any failure
	for i, community := range a.measures.Communities {
		conductance := ""
		if !math.IsNaN(community.Conductance) {
			conductance = scoreText(community.Conductance)
		}
		_ = rows.Write([]string{a.labels[i], strconv.Itoa(community.Size), conductance, strconv.Itoa(community.Pieces), strconv.FormatBool(a.strong[i])})
	}
	rows.Flush()
	return rows.Error()
}

// Package score holds the commands score and report, which judge and show a partition or a cover.
package score

import (
	"io"
	"slices"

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
The --per- tables are TSV, or as their names say: .csv, .json, .parquet or .npy.
--method, --effort and the like set the detection that --null and --stability run:
give the ones that found the partition.

Examples:
  plouvain score graph.txt communities.tsv
  plouvain score graph.txt communities.tsv --truth departments.csv
  plouvain score graph.txt communities.tsv --attributes people.csv --per-community groups.csv
  plouvain score graph.txt communities.tsv --null 20 --stability 20 --seed 1`,
		Flags: slices.Concat(
			[]cli.Flag{cli.OutputFlag("write the figures to `FILE` instead of standard output")},
			tableFlags(),
			assessmentFlags(),
			[]cli.Flag{stabilityFlag()},
		),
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
	if c.String("per-value") != "" && c.String("attributes") == "" {
		return cli.Usagef("--per-value needs --attributes FILE")
	}
	a, err := newAssessment(c, paths[0], paths[1])
	if err != nil {
		return err
	}
	outputs, err := createScoreOutputs(c, paths)
	if err != nil {
		return err
	}
	if err := a.load(c, false); err != nil {
		return err
	}
	if err := a.measure(c); err != nil {
		return err
	}
	return outputs.fill(c, a)
}

// scoreOutputs are the files of score. Any may be nil.
type scoreOutputs struct {
	text, summary *cli.Output
	tables        []*cli.Output // in the order of tables
}

// createScoreOutputs sends the figures to standard output unless another output goes there.
func createScoreOutputs(c *cli.Context, operands []string) (o scoreOutputs, err error) {
	outputs := cli.NewOutputs(c, operands...)
	stdoutIsTaken := c.String("summary") == outfile.Standard
	for _, table := range tables {
		o.tables = append(o.tables, outputs.Table(table.flag))
		stdoutIsTaken = stdoutIsTaken || c.String(table.flag) == outfile.Standard
	}
	textPath := c.String("output")
	if textPath == "" && !stdoutIsTaken {
		textPath = outfile.Standard
	}
	o.text, o.summary = outputs.File(textPath), outputs.Flag("summary")
	return o, outputs.Err
}

func (o scoreOutputs) fill(c *cli.Context, a *assessment) error {
	summary := a.summary(c)
	err := o.text.Fill(func(w io.Writer) error {
		_, err := io.WriteString(w, summary.text()+a.standoutText())
		return err
	})
	if err != nil {
		return err
	}
	for i, out := range o.tables {
		if out == nil {
			continue
		}
		if err := tables[i].fill(a, c, out); err != nil {
			return err
		}
	}
	return o.summary.FillJSON(summary)
}

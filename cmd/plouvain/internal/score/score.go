// Package score holds the commands score and report, which judge and show a partition or a cover.
package score

import (
	"bufio"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/internal/files/outfile"
	"github.com/plouvain/plouvain/internal/files/table"
	"github.com/plouvain/plouvain/partition"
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
			cli.FileFlag("per-community", "write each community's size, conductance, connected pieces and whether it is strong to `FILE`, as TSV or CSV"),
			cli.SwitchFlag("no-formula-guard", "in CSV, put no apostrophe before labels that look like formulas"),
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
	if err := cli.RequireText(c, "per-community"); err != nil {
		return err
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
	return outputs[2].Fill(func(w io.Writer) error { return a.writeCommunities(c, w) })
}

// writeCommunities writes CSV or TSV, as the name of --per-community asks. It leaves an undefined conductance empty.
func (a *assessment) writeCommunities(c *cli.Context, w io.Writer) error {
	style, separator := table.CellStyle{}, "\t"
	if partition.FormatOf(outfile.Extension(c.String("per-community"))) == partition.CSV {
		style, separator = table.CellStyle{CSV: true, Guard: !c.Bool("no-formula-guard")}, ","
	}
	rows, guarded := bufio.NewWriter(w), 0
	writeRow := func(cells ...string) { _, _ = rows.WriteString(strings.Join(cells, separator) + "\n") } // Flush returns any failure
	writeRow("community", "size", "conductance", "pieces", "strong")
	for i, community := range a.measures.Communities {
		label, isGuarded := style.Append(nil, []byte(a.labels[i]), false)
		if isGuarded {
			guarded++
		}
		conductance := ""
		if !math.IsNaN(community.Conductance) {
			conductance = scoreText(community.Conductance)
		}
		writeRow(string(label), strconv.Itoa(community.Size), conductance, strconv.Itoa(community.Pieces), strconv.FormatBool(a.strong[i]))
	}
	cli.NoteGuarded(c, guarded)
	return rows.Flush()
}

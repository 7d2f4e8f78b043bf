// Package scales holds the command scales, which finds the best partitions over a range of resolutions.
package scales

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/engine/scale"
	"github.com/plouvain/plouvain/internal/files/outfile"
	"github.com/plouvain/plouvain/partition"
)

// Commands returns the commands of this package.
func Commands() []*cli.Command {
	return []*cli.Command{{
		Name:      "scales",
		Usage:     "find the best partitions over a range of resolutions, and suggest one",
		UsageText: "plouvain scales GRAPH [--range LOW,HIGH] [--plot FILE] [-o FILE] [FLAG...]",
		Description: `Writes a row for each vertex, and a column for each partition that has the highest
modularity somewhere in the range. Their ranges go to stderr and to --summary.

Examples:
  plouvain scales examples/foods.csv -o scales.tsv --plot scales.svg
  plouvain scales graph.txt --range 0.5,20 -o scales.parquet --summary scales.json --seed 1`,
		Flags: slices.Concat([]cli.Flag{
			cli.OutputFlag("write the partitions to `FILE` instead of stdout: .tsv, .csv, .json, .parquet or .npy"),
			&cli.StringFlag{Name: "range", Usage: "search the resolutions `LOW,HIGH`", DefaultText: "0.1 to the square root of twice the edges"},
			cli.FileFlag("plot", "draw the scales, and how the groups split, to `FILE`: .svg or .png"),
			cli.SummaryFlag(),
			cli.FormulaGuardFlag(),
			cli.ChoiceFlag("method", "the `METHOD` of each search", "leiden", "louvain", "leiden"),
			cli.ThreadsFlag(),
			cli.SeedFlag(),
		}, cli.GraphFlags()),
		Action: runScales,
	}}
}

// run is one run of the command.
type run struct {
	c                   *cli.Context
	graphPath           string
	options             scale.ScanOptions
	rows, plot, summary *cli.Output // all but rows may be nil

	graph   *csr.Graph
	scales  *scale.Scales
	seconds cli.Seconds
}

func runScales(c *cli.Context) error {
	r := &run{c: c}
	if err := r.plan(); err != nil {
		return err
	}
	outputs := cli.NewOutputs(c, r.graphPath)
	r.rows, r.plot, r.summary = outputs.Rows(), outputs.Flag("plot"), outputs.Flag("summary")
	if outputs.Err != nil {
		return outputs.Err
	}
	if err := cli.Timed(&r.seconds.Read, r.read); err != nil {
		return err
	}
	if err := cli.Timed(&r.seconds.Detect, r.scan); err != nil {
		return err
	}
	if err := cli.Timed(&r.seconds.Write, r.write); err != nil {
		return err
	}
	return r.report()
}

// plan finds every usage error, before any file is touched.
func (r *run) plan() error {
	c := r.c
	args, err := cli.Operands(c, "GRAPH")
	if err != nil {
		return err
	}
	r.graphPath = args[0]
	r.options.Engine = engine.Options{Method: engine.Leiden, Threads: cli.Threads(c), Seed: cli.Seed(c)}
	r.options.Progress = func(resolution float64) { cli.Progress(c, "searching at resolution %.3g", resolution) }
	if c.String("method") == engine.Louvain.String() {
		r.options.Engine.Method = engine.Louvain
	}
	if c.IsSet("seed") {
		r.options.Engine.Schedule = engine.Colour
	}
	if c.IsSet("range") && !r.readRange(c.String("range")) {
		return cli.Usagef("--range needs two finite, rising numbers above 0, such as 0.5,20, not %q", c.String("range"))
	}
	if c.IsSet("plot") && !slices.Contains(plotExtensions, outfile.Extension(c.String("plot"))) {
		return cli.Usagef("--plot needs a file that ends in %s, not %q", cli.Either(plotExtensions), c.String("plot"))
	}
	_, err = cli.GraphOptions(c)
	return err
}

func (r *run) readRange(text string) (isValid bool) {
	lowText, highText, _ := strings.Cut(text, ",")
	var lowErr, highErr error
	r.options.Low, lowErr = strconv.ParseFloat(strings.TrimSpace(lowText), 64)
	r.options.High, highErr = strconv.ParseFloat(strings.TrimSpace(highText), 64)
	return cmp.Or(lowErr, highErr, r.options.Validate()) == nil && r.options.Low > 0
}

func (r *run) read() (err error) {
	if r.graph, err = cli.LoadGraph(r.c, r.graphPath); err != nil {
		return err
	}
	return cli.AdmitSearch(r.c, r.graph)
}

func (r *run) scan() (err error) {
	defer cli.EndProgress(r.c)
	r.scales, err = scale.Scan(r.c.Context, r.graph, r.options)
	return err
}

func columnName(index int) string { return fmt.Sprint("scale_", index) }

func (r *run) write() error {
	var columns []partition.Column
	for i, s := range r.scales.All {
		columns = append(columns, partition.Column{Name: columnName(i), Communities: s.Communities})
	}
	if err := r.rows.FillColumns(r.c, r.rows.TableFormat(), r.graph, columns...); err != nil {
		return err
	}
	return r.plot.Fill(func(w io.Writer) error { return writePlot(w, r.scales, outfile.Extension(r.c.String("plot"))) })
}

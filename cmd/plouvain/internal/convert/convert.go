// Package convert holds the commands that inspect and make graphs.
package convert

import (
	"io"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/internal/files/outfile"
)

// Commands returns the commands of this package.
func Commands() []*cli.Command {
	return []*cli.Command{infoCommand(), convertCommand(), generateCommand()}
}

func convertCommand() *cli.Command {
	return &cli.Command{
		Name:      "convert",
		Usage:     "write a graph in another format",
		ArgsUsage: "IN OUT",
		Description: `OUT's extension names the format, and a further .gz, .zst or .xz compresses it.
What the format cannot hold is said in a note, or refused. A .plv file holds
everything, opens without parsing, and may be larger than memory.

Examples:
  plouvain convert graph.txt graph.graphml
  plouvain convert graph.gml - --to csv
  plouvain convert huge.txt.gz huge.plv --max-memory 4G`,
		Flags: append([]cli.Flag{
			cli.ChoiceFlag("to", "the output's `FORMAT` (default: by extension)", "", cli.WritableFormats()...),
			&cli.StringFlag{Name: "max-memory", Usage: "build a .plv within `SIZE`, such as 500M or 4G, by sorting on disk"},
			cli.FormulaGuardFlag(),
			cli.SummaryFlag(),
		}, append(cli.GraphFlags(), cli.LayerColumnFlags()...)...),
		Action: runConvert,
	}
}

// conversion is the summary of convert.
type conversion struct {
	From     graphio.Format `json:"from"`
	To       graphio.Format `json:"to"`
	Vertices int            `json:"vertices"`
	Edges    int            `json:"edges"`
	Notes    []string       `json:"notes"`
	Layout   tableLayout    `json:"table,omitzero"`
	Version  string         `json:"version"`
	PeakRSS  int64          `json:"peak_rss_bytes"`
	Seconds  struct {
		Total float64 `json:"total"`
	} `json:"seconds"`
}

func runConvert(c *cli.Context) error {
	paths, err := cli.Operands(c, "IN", "OUT")
	if err != nil {
		return err
	}
	done := conversion{Notes: []string{}, Version: cli.Version()}
	if done.To, err = cli.TargetFormat(c, paths[1]); err != nil {
		return err
	}
	limit, err := memoryLimitOf(c, done.To)
	if err != nil {
		return err
	}
	outputs := cli.NewOutputs(c, paths[0])
	out, summary := outputs.File(paths[1]), outputs.Flag("summary")
	if outputs.Err != nil {
		return outputs.Err
	}
	if limit > 0 {
		err = done.onDisk(c, paths[0], out, limit)
	} else {
		err = done.inMemory(c, paths[0], out)
	}
	if err != nil {
		return err
	}
	done.PeakRSS, done.Seconds.Total = cli.PeakRSS(), cli.Elapsed(c)
	if done.From != "" { // it is empty if the reader of a pipe left before the end
		cli.Say(c, "%s to %s: %s, %s", done.From, done.To, cli.Counted(done.Vertices, "vertex", "vertices"), cli.Counted(done.Edges, "edge", "edges"))
	}
	return summary.FillJSON(done)
}

func (done *conversion) inMemory(c *cli.Context, path string, out *cli.Output) error {
	g, edges, info, err := cli.LoadLayered(c, path)
	if err != nil {
		return err
	}
	done.From = info.Format
	done.Notes, done.Layout = append(done.Notes, info.Notes...), tableLayout(info.Layout)
	options := graphio.WriteOptions{Format: done.To, NoFormulaGuard: c.Bool("no-formula-guard"), Threads: cli.Threads(c)}
	if out.Path() != outfile.Standard {
		cli.Progress(c, "writing %s", out.Path())
	}
	return out.Fill(func(w io.Writer) (err error) {
		var notes []string
		if edges != nil {
			done.Vertices, done.Edges = edges.Vertices, len(edges.Edges)
			notes, err = writeLayered(c, w, edges, options)
		} else {
			done.Vertices, done.Edges = g.Vertices(), g.Edges()
			notes, err = graphio.Write(c.Context, w, g, options)
		}
		if err == nil {
			done.tell(c, notes)
		}
		return err
	})
}

func (done *conversion) tell(c *cli.Context, notes []string) {
	cli.NoteAll(c, notes)
	done.Notes = append(done.Notes, notes...)
}

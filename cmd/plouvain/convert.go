package main

import (
	"cmp"
	"fmt"
	"io"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/internal/files/outfile"
)

func init() { register(convertCommand) }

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
			choiceFlag("to", "the output's `FORMAT` (default: by extension)", "", writableFormats()...),
			&cli.StringFlag{Name: "max-memory", Usage: "build a .plv within `SIZE`, such as 500M or 4G, by sorting on disk"},
			switchFlag("no-formula-guard", "in CSV, put no apostrophe before a name that a spreadsheet would run"),
			summaryFlag(),
		}, graphFlags()...),
		Action: runConvert,
	}
}

func writableFormats() (words []string) {
	for _, format := range graphio.WriteFormats() {
		words = append(words, string(format))
	}
	return words
}

// conversion is the summary of convert.
type conversion struct {
	From     graphio.Format `json:"from"`
	To       graphio.Format `json:"to"`
	Vertices int            `json:"vertices"`
	Edges    int            `json:"edges"`
	Notes    []string       `json:"notes"`
	Version  string         `json:"version"`
	PeakRSS  int64          `json:"peak_rss_bytes"`
	Seconds  struct {
		Total float64 `json:"total"`
	} `json:"seconds"`
}

func runConvert(c *cli.Context) error {
	paths, err := operands(c, "IN", "OUT")
	if err != nil {
		return err
	}
	done := conversion{Notes: []string{}, Version: version()}
	if done.To, err = targetFormat(c, paths[1]); err != nil {
		return err
	}
	limit, err := memoryLimitOf(c, done.To)
	if err != nil {
		return err
	}
	out, err := createOutput(c, paths[1], paths[0])
	if err != nil {
		return err
	}
	summary, err := createOutput(c, c.String("summary"), paths[0])
	if err != nil {
		return err
	}

	if limit > 0 {
		err = done.onDisk(c, paths[0], out, limit)
	} else {
		err = done.inMemory(c, paths[0], out)
	}
	if err != nil {
		return err
	}
	done.PeakRSS, done.Seconds.Total = peakRSS(), time.Since(sessionOf(c).started).Seconds()
	if done.From != "" { // or the reader of a pipe left before the end
		say(c, "%s to %s: %s, %s", done.From, done.To, counted(done.Vertices, "vertex", "vertices"), counted(done.Edges, "edge", "edges"))
	}
	return summary.fillJSON(done)
}

func targetFormat(c *cli.Context, path string) (graphio.Format, error) {
	format := cmp.Or(graphio.Format(c.String("to")), graphio.WriteFormatOf(path))
	switch {
	case path == "":
		return "", usagef("OUT is empty; give a file name, or - for standard output")
	case format == "" && path == outfile.Standard:
		return "edgelist", nil
	case format == "":
		return "", usagef("cannot tell a format from the name %s; add --to with %s", path, either(writableFormats()))
	}
	return format, nil
}

func (done *conversion) inMemory(c *cli.Context, path string, out *output) error {
	g, info, err := loadGraph(c, path)
	if err != nil {
		return err
	}
	done.From, done.Vertices, done.Edges = info.Format, g.Vertices(), g.Edges()
	done.Notes = append(done.Notes, info.Notes...)
	options := graphio.WriteOptions{Format: done.To, NoFormulaGuard: c.Bool("no-formula-guard"), Threads: threads(c)}
	if out.file.Path() != outfile.Standard {
		progress(c, "writing %s", out.file.Path())
	}
	return out.fill(func(w io.Writer) error {
		notes, err := graphio.Write(c.Context, w, g, options)
		if err == nil {
			done.tell(c, notes)
		}
		return err
	})
}

func (done *conversion) tell(c *cli.Context, notes []string) {
	for _, text := range notes {
		note(c, "%s", text)
	}
	done.Notes = append(done.Notes, notes...)
}

// byteSize prints a number of bytes for people, in powers of 1024.
func byteSize(bytes int64) string {
	const prefixes = "KMGT"
	size, unit := float64(bytes)/1024, 0
	for ; size >= 1024 && unit < len(prefixes)-1; unit++ {
		size /= 1024
	}
	return fmt.Sprintf("%.1f %ciB", size, prefixes[unit])
}

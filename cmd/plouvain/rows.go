package main

// What the commands that write a table of rows to -o have in common.

import (
	"cmp"
	"context"
	"io"

	"github.com/urfave/cli/v2"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/files/outfile"
	"github.com/plouvain/plouvain/partition"
)

// outputFormat is the format that the name of -o asks for.
func outputFormat(c *cli.Context) partition.Format {
	return partition.FormatOf(outfile.Extension(c.String("output")))
}

// requireText refuses the name of a binary format for a table that is only written as text.
func requireText(c *cli.Context, flag string) error {
	extension := outfile.Extension(c.String(flag))
	if format := partition.FormatOf(extension); format == partition.Parquet || format == partition.NPY {
		return usagef("--%s is written as text, not as %s; name a .tsv or .csv file", flag, extension)
	}
	return nil
}

// createRowOutput creates -o, or else stdout, as createOutput does.
func createRowOutput(c *cli.Context, inputs ...string) (*output, error) {
	path := c.String("output")
	out, err := createOutput(c, cmp.Or(path, outfile.Standard), inputs...)
	if err == nil && promisesOtherFormat(path) {
		warn(c, "%s will hold TSV despite its name; the other formats are .csv, .json and .parquet", path)
	}
	return out, err
}

// writeColumns writes a row for each vertex in the format of -o.
func writeColumns(ctx context.Context, c *cli.Context, w io.Writer, g *csr.Graph, columns ...partition.Column) error {
	guarded, err := partition.Write(ctx, w, g, columns, partition.WriteOptions{
		Format: outputFormat(c), NoFormulaGuard: c.Bool("no-formula-guard"), Threads: threads(c),
	})
	if err == nil {
		noteGuarded(c, guarded)
	}
	return err
}

func noteGuarded(c *cli.Context, names int) {
	if names > 0 {
		note(c, "%s got an apostrophe, so as not to run as a formula; see --no-formula-guard", counted(names, "name", "names"))
	}
}

// sayTimes prints the last line of a run.
func sayTimes(c *cli.Context, method string, seconds detectSeconds) {
	say(c, "%s, %s; read %.2fs, detect %.2fs, total %.2fs",
		method, counted(threads(c), "thread", "threads"), seconds.Read, seconds.Detect, seconds.Total)
}

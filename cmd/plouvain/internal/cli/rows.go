package cli

// What the commands that write a table of rows to -o have in common.

import (
	"cmp"
	"context"
	"io"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/files/outfile"
	"github.com/plouvain/plouvain/partition"
)

// OutputFormat is the format that the name of -o asks for.
func OutputFormat(c *Context) partition.Format {
	return partition.FormatOf(outfile.Extension(c.String("output")))
}

// RequireText refuses the name of a binary format for a table that is only written as text.
func RequireText(c *Context, flag string) error {
	extension := outfile.Extension(c.String(flag))
	if format := partition.FormatOf(extension); format == partition.Parquet || format == partition.NPY {
		return Usagef("--%s is written as text, not as %s; name a .tsv or .csv file", flag, extension)
	}
	return nil
}

// CreateRowOutput creates -o, or else stdout, as CreateOutput does.
func CreateRowOutput(c *Context, inputs ...string) (*Output, error) {
	path := c.String("output")
	out, err := CreateOutput(c, cmp.Or(path, outfile.Standard), inputs...)
	if err == nil && PromisesOtherFormat(path) {
		Warn(c, "%s will hold TSV despite its name; the other formats are .csv, .json and .parquet", path)
	}
	return out, err
}

// WriteColumns writes a row for each vertex in the format of -o.
func WriteColumns(ctx context.Context, c *Context, w io.Writer, g *csr.Graph, columns ...partition.Column) error {
	guarded, err := partition.Write(ctx, w, g, columns, partition.WriteOptions{
		Format: OutputFormat(c), NoFormulaGuard: c.Bool("no-formula-guard"), Threads: Threads(c),
	})
	if err == nil {
		NoteGuarded(c, guarded)
	}
	return err
}

// NoteGuarded tells of the names, if any, that were guarded against running as formulas.
func NoteGuarded(c *Context, names int) {
	if names > 0 {
		Note(c, "%s got an apostrophe, so as not to run as a formula; see --no-formula-guard", Counted(names, "name", "names"))
	}
}

package cli

import (
	"io"

	"github.com/plouvain/plouvain/internal/files/outfile"
	"github.com/plouvain/plouvain/internal/files/records"
	"github.com/plouvain/plouvain/partition"
)

// CreateTable is CreateOutput for the table that a flag names, to be filled with FillTable.
func CreateTable(c *Context, flag string, inputs ...string) (*Output, error) {
	path := c.String(flag)
	out, err := CreateOutput(c, path, inputs...)
	if err == nil && PromisesOtherFormat(path) {
		Warn(c, "%s will hold TSV despite its name; the other formats are .csv, .json, .parquet and .npy", path)
	}
	return out, err
}

// TableFormat returns the format that the name of the output asks for.
func (o *Output) TableFormat() records.Format {
	return records.Format(partition.FormatOf(outfile.Extension(o.Path())))
}

// FillTable fills the output with so many rows, in the format that its name asks for.
func (o *Output) FillTable(c *Context, rows int, columns []records.Column) error {
	return o.Fill(func(w io.Writer) error {
		guarded, err := records.Write(c.Context, w, rows, columns, records.Options{
			Format: o.TableFormat(), NoFormulaGuard: c.Bool("no-formula-guard"), Threads: Threads(c),
		})
		if err == nil {
			NoteGuarded(c, guarded)
		}
		return err
	})
}

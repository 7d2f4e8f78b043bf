package cli

import (
	"io"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/internal/files/outfile"
	"github.com/plouvain/plouvain/internal/files/records"
	"github.com/plouvain/plouvain/partition"
)

// Outputs creates the files of a command before its long work. After the first error, which
// it keeps in Err, its methods return nil.
type Outputs struct {
	Err error

	c      *Context
	inputs []string
}

// NewOutputs checks the command's inputs with CheckInputs, and keeps the outputs from replacing any.
// The inputs are the given operands and the value of each InputFlag.
func NewOutputs(c *Context, operands ...string) *Outputs {
	inputs := slices.Concat(operands, flaggedInputs(c))
	return &Outputs{Err: CheckInputs(inputs...), c: c, inputs: inputs}
}

// File creates the output at path, as CreateOutput does.
func (o *Outputs) File(path string) (out *Output) {
	if o.Err == nil {
		out, o.Err = CreateOutput(o.c, path, o.inputs...)
	}
	return out
}

// Flag creates the output that a flag names.
func (o *Outputs) Flag(name string) *Output { return o.File(o.c.String(name)) }

// Table is Flag for a table, and warns if the name promises a format in which no table is written.
func (o *Outputs) Table(name string) *Output {
	out := o.Flag(name)
	if out != nil && (graphio.WriteFormatOf(out.Path()).HoldsAttributes() || PromisesOtherFormat(out.Path())) {
		Warn(o.c, "%s will hold TSV despite its name; the other formats are .csv, .json, .parquet and .npy", out.Path())
	}
	return out
}

// Rows creates the table of -o, which goes to standard output without that flag.
func (o *Outputs) Rows() *Output {
	if o.c.String("output") == "" {
		return o.File(outfile.Standard)
	}
	return o.Table("output")
}

// FormatOf returns the table format that the name in a flag asks for.
func FormatOf(c *Context, flag string) partition.Format {
	return partition.FormatOf(outfile.Extension(c.String(flag)))
}

// RequireText refuses the name of a binary format for a table that is only written as text.
func RequireText(c *Context, flag string) error {
	if format := FormatOf(c, flag); format == partition.Parquet || format == partition.NPY {
		return Usagef("--%s is written as text, not as %s; name a .tsv or .csv file", flag, outfile.Extension(c.String(flag)))
	}
	return nil
}

// TableFormat returns the format that the name of the output asks for.
func (o *Output) TableFormat() partition.Format {
	return partition.FormatOf(outfile.Extension(o.Path()))
}

// FillTable fills the output with so many rows, in the format that its name asks for.
func (o *Output) FillTable(c *Context, rows int, columns []records.Column) error {
	return o.FillRows(c, o.TableFormat(), func(w io.Writer, options partition.WriteOptions) (int, error) {
		return records.Write(c.Context, w, rows, columns, records.Options{
			Format: records.Format(options.Format), NoFormulaGuard: options.NoFormulaGuard, Threads: options.Threads,
		})
	})
}

// FillColumns fills the output with a row for each vertex of g.
func (o *Output) FillColumns(c *Context, format partition.Format, g *csr.Graph, columns ...partition.Column) error {
	return o.FillRows(c, format, func(w io.Writer, options partition.WriteOptions) (int, error) {
		return partition.Write(c.Context, w, g, columns, options)
	})
}

// FillRows calls write with the options of the flags, and tells of the names that it guarded against running as formulas.
func (o *Output) FillRows(c *Context, format partition.Format, write func(io.Writer, partition.WriteOptions) (guarded int, err error)) error {
	return o.Fill(func(w io.Writer) error {
		guarded, err := write(w, partition.WriteOptions{Format: format, NoFormulaGuard: c.Bool("no-formula-guard"), Threads: Threads(c)})
		if err == nil && guarded > 0 {
			Note(c, "%s that a spreadsheet would run as a formula got a leading apostrophe; --no-formula-guard leaves it out",
				Counted(guarded, "name", "names"))
		}
		return err
	})
}

// WriteGraph writes g in a graph format, and prints the writer's notes.
func WriteGraph(c *Context, w io.Writer, g *csr.Graph, format graphio.Format, attributes ...graphio.Attribute) error {
	notes, err := graphio.Write(c.Context, w, g, graphio.WriteOptions{
		Format: format, Attributes: attributes, NoFormulaGuard: c.Bool("no-formula-guard"), Threads: Threads(c),
	})
	NoteAll(c, notes)
	return err
}

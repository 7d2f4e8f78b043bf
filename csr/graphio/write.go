package graphio

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/emit"
	"github.com/plouvain/plouvain/csr/graphio/internal/markup"
	"github.com/plouvain/plouvain/internal/files/outfile"
	"github.com/plouvain/plouvain/sched"
)

// WriteOptions says how to write a graph. The zero value writes an edge list on
// all cores.
type WriteOptions struct {
	// Format is one of [WriteFormats].
	Format Format
	// Attributes are written in GraphML, GEXF and GML.
	Attributes []Attribute
	// NoFormulaGuard leaves out the apostrophe that CSV gets before any name that
	// a spreadsheet would run as a formula.
	NoFormulaGuard bool
	// Threads is the number of workers; 0 means all cores.
	Threads int
}

// Attribute is a number for each vertex, such as its community. It has either
// Integers or finite Values.
type Attribute struct {
	Name     string
	Integers []uint32
	Values   []float64
}

// Write writes g, with the same bytes at any number of threads. Nothing is lost
// in silence: a format that cannot hold the edges is refused before the first
// byte, and the notes say what else it leaves out. docs/output.md has a table.
func Write(ctx context.Context, w io.Writer, g *csr.Graph, options WriteOptions) (notes []string, err error) {
	options.Format = cmp.Or(options.Format, "edgelist")
	output := options.Format.codec()
	if output.write == nil {
		return nil, fmt.Errorf("cannot write the format %q: choose one of %v", options.Format, WriteFormats())
	}
	if err := checkAttributes(options.Attributes, g.Vertices()); err != nil {
		return nil, err
	}
	job := &emit.Writer{Options: emit.Options{Format: string(options.Format), NoFormulaGuard: options.NoFormulaGuard}, Ctx: ctx, Graph: g, Out: w}
	for _, a := range options.Attributes {
		job.Attributes = append(job.Attributes, emit.Attribute(a))
	}
	if !output.hasAttributes && len(options.Attributes) > 0 {
		job.Notef("%s cannot hold the attribute %q: write GraphML, GEXF or GML to keep it", options.Format, options.Attributes[0].Name)
	}
	err = sched.Run(ctx, options.Threads, func(team *sched.Team) error {
		job.Team = team
		return output.write(job)
	})
	return job.Notes, cmp.Or(err, job.Err)
}

// WriteFile is [Write] to a file, which appears whole or not at all. Unless the
// options name a format, the extension does; .gz, .zst and .xz compress.
func WriteFile(ctx context.Context, path string, g *csr.Graph, options WriteOptions) (notes []string, err error) {
	if options.Format = cmp.Or(options.Format, WriteFormatOf(path)); options.Format == "" {
		return nil, fmt.Errorf("cannot tell a format from the name %s", path)
	}
	file, err := outfile.Create(path)
	if err != nil {
		return nil, err
	}
	defer file.Discard()
	if notes, err = Write(ctx, file, g, options); err != nil {
		return nil, err
	}
	return notes, file.Commit()
}

func checkAttributes(attributes []Attribute, vertices int) error {
	taken := map[string]bool{"": true, "id": true, "label": true, markup.SideAttribute: true}
	for _, a := range attributes {
		switch {
		case taken[a.Name] || !markup.FitsXML([]byte(a.Name)):
			return fmt.Errorf("an attribute cannot be named %q", a.Name)
		case len(a.Integers)+len(a.Values) != vertices || a.Integers != nil && a.Values != nil:
			return fmt.Errorf("the attribute %q needs either an integer or a value for each of %d vertices", a.Name, vertices)
		case slices.ContainsFunc(a.Values, func(value float64) bool { return !(math.Abs(value) <= math.MaxFloat64) }):
			return fmt.Errorf("the attribute %q has a value that is not finite", a.Name)
		}
		taken[a.Name] = true
	}
	return nil
}

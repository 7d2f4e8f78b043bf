package graphio

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/outfile"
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

type outputFormat struct {
	format     Format
	extensions []string
	write      func(*writer) error
	attributes bool
}

var outputFormats = []outputFormat{
	{"edgelist", []string{".txt", ".el", ".edges", ".edgelist"}, (*writer).edgeList, false},
	{"tsv", []string{".tsv", ".tab"}, (*writer).edgeList, false},
	{"csv", []string{".csv"}, (*writer).edgeList, false},
	{"metis", []string{".graph", ".metis"}, (*writer).metis, false},
	{"mtx", []string{".mtx"}, (*writer).matrixMarket, false},
	{"dimacs", []string{".dimacs", ".col", ".clq", ".gr"}, (*writer).dimacs, false},
	{"pajek", []string{".net", ".pajek"}, (*writer).pajek, false},
	{"gml", []string{".gml"}, (*writer).gml, true},
	{"graphml", []string{".graphml"}, (*writer).graphML, true},
	{"gexf", []string{".gexf"}, (*writer).gexf, true},
	{"plv", []string{".plv"}, (*writer).plv, false},
}

// WriteFormats returns the formats that [Write] knows.
func WriteFormats() (formats []Format) {
	for _, output := range outputFormats {
		formats = append(formats, output.format)
	}
	return formats
}

// WriteFormatOf returns the format that path's extension names, under any
// compression, or "".
func WriteFormatOf(path string) Format {
	for _, output := range outputFormats {
		if slices.Contains(output.extensions, outfile.Extension(path)) {
			return output.format
		}
	}
	return ""
}

// HoldsAttributes reports whether [Write] can put attributes in a file of this format.
func (f Format) HoldsAttributes() bool { return f.output().attributes }

func (f Format) output() outputFormat {
	for _, output := range outputFormats {
		if output.format == f {
			return output
		}
	}
	return outputFormat{}
}

// Write writes g, with the same bytes at any number of threads. Nothing is lost
// in silence: a format that cannot hold the edges is refused before the first
// byte, and the notes say what else it leaves out. docs/output.md has a table.
func Write(ctx context.Context, w io.Writer, g *csr.Graph, options WriteOptions) (notes []string, err error) {
	options.Format = cmp.Or(options.Format, "edgelist")
	output := options.Format.output()
	if output.write == nil {
		return nil, fmt.Errorf("cannot write the format %q: choose one of %v", options.Format, WriteFormats())
	}
	if err := checkAttributes(options.Attributes, g.Vertices()); err != nil {
		return nil, err
	}
	job := &writer{WriteOptions: options, ctx: ctx, graph: g, out: w}
	if !output.attributes && len(options.Attributes) > 0 {
		job.notef("%s cannot hold the attribute %q: write GraphML, GEXF or GML to keep it", options.Format, options.Attributes[0].Name)
	}
	err = sched.Run(ctx, options.Threads, func(team *sched.Team) error {
		job.team = team
		return output.write(job)
	})
	return job.notes, cmp.Or(err, job.err)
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
	taken := map[string]bool{"": true, "id": true, "label": true, sideAttribute: true}
	for _, a := range attributes {
		switch {
		case taken[a.Name] || !fitsXML([]byte(a.Name)):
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

func (w *writer) plv() error { return w.graph.WritePLV(w.ctx, w.out) }

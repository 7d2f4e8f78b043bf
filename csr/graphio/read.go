// Package graphio reads and writes graph files.
//
// A reader tells the format, the compression and the layout of a table from the
// content. What it has to guess it reports in [Info.Notes]; what it cannot
// settle it refuses, with the file, the line and a likely mend. The graph never
// depends on the number of threads. docs/formats.md has the rules.
package graphio

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/internal/files/container"
	"github.com/plouvain/plouvain/sched"
)

// Header says whether the first row of an edge table names its columns.
type Header int

// The answers to whether there is a header.
const (
	HeaderAuto    Header = iota // guess
	HeaderPresent               // the first row is not an edge
	HeaderAbsent                // the first row is an edge, whatever it looks like
)

// Negative says what becomes of an edge of negative weight.
type Negative int

// The rules for negative weights.
const (
	NegativeRefuse Negative = iota // the file is refused, unless there is a MinWeight
	NegativeDrop                   // the edge is left out; its ends remain as vertices
	NegativeAbs                    // the weight loses its sign
	// NegativeSigned keeps the sign, for [ReadLayered]. MinWeight then goes by a weight's size, and Unweighted makes it 1 or -1.
	NegativeSigned
)

// Missing says what becomes of a row whose end or weight is empty, or is a mark such as NA, null or #N/A.
type Missing int

// The rules for missing values.
const (
	// MissingRefuse refuses the file. Among names that are words without quotes,
	// a word such as NA is taken as a name, with a warning.
	MissingRefuse Missing = iota
	// MissingDrop passes over the row. An end that it has remains a vertex.
	MissingDrop
)

// Options says how to read a graph. The zero value detects what it can and
// gives an undirected graph, read on all cores.
type Options struct {
	// Format is detected if empty.
	Format Format
	// Directed keeps the direction of arcs. An edge that the file declares
	// undirected becomes two arcs.
	Directed bool
	// Unweighted ignores the file's weights, even those that are not valid.
	Unweighted bool
	DropLoops  bool
	// Bipartite puts the sources of an edge table, or the rows of a matrix, on
	// one side, and the targets or columns on the other.
	Bipartite  bool
	Duplicates csr.Duplicates
	// Source, Target and Weight pick columns of an edge table, by name or by
	// number from 1. Weight also picks an edge attribute of GML, GraphML or GEXF.
	Source, Target, Weight string
	// Layer and Time pick the column or the edge attribute of layers and of times, for [ReadLayered].
	// The times are all numbers or all ISO dates.
	Layer, Time string
	Header      Header
	Negative    Negative
	Missing     Missing
	// MinWeight leaves out every listed edge that weighs less, after Negative and
	// before repeats are merged. Both act before Unweighted does.
	MinWeight float64
	// Encoding names the encoding of a text without a byte-order mark, such as
	// "gbk" or "windows-1251". Empty means UTF-8, and Windows-1252 where that fails.
	Encoding string
	// SortNames numbers vertices in the order of their names' bytes, so that the
	// order of the rows does not matter. Whole numbers are always in order.
	SortNames bool
	// Attribute names a vertex attribute of the file to return in [Info.Attribute].
	Attribute string
	// Threads is the number of workers; 0 means all cores.
	Threads int
}

// Info says what a reader found.
type Info struct {
	Format      Format
	Compression string // "", "gzip", "zstd", "bzip2" or "xz"
	// Notes are the guesses and changes that shaped the graph, one line each.
	Notes []string
	// Warnings say that the graph is probably not the one that was meant.
	Warnings []string
	Layout   Layout
	// Attribute holds each vertex's value of [Options.Attribute], or "" where it has none.
	Attribute []string
}

// Layout is what a table was taken to be. It is zero for a file that is no table.
type Layout struct {
	// Shape is "edge table", "adjacency list", "square matrix", "incidence matrix" or "edge index".
	Shape string
	// Source, Target and Weight say where each is found, such as `column 2 ("to")`, or are empty.
	Source, Target, Weight string
	// Evidence lists the reasons for the shape and the roles.
	Evidence []string
}

// ReadFile reads the graph at path: a file, a folder of part files, or a member of
// an archive or a workbook, as in data.zip/edges.csv. A .plv file that needs no
// change is mapped: see [csr.Graph.Close].
func ReadFile(ctx context.Context, path string, options Options) (*csr.Graph, Info, error) {
	file, err := container.OpenPath(path)
	if err != nil {
		var failure *fs.PathError
		if errors.As(err, &failure) {
			err = fmt.Errorf("%s: cannot open: %w", path, failure.Err)
		}
		return nil, Info{}, err
	}
	defer func() { _ = file.Close() }() // it was only read
	return Read(ctx, file, path, options)
}

// Read reads a graph from source. name appears in errors, and its extension
// helps to tell the format. If ctx ends while source blocks, Read returns at
// once and leaves that one call of source.Read behind.
func Read(ctx context.Context, source io.Reader, name string, options Options) (*csr.Graph, Info, error) {
	return newReader(options).read(ctx, source, name)
}

// read returns no graph for a file that it takes as layered.
func (r *reader) read(ctx context.Context, source io.Reader, name string) (*csr.Graph, Info, error) {
	defer r.Store.Free()
	if err := r.parse(ctx, source, name); err != nil {
		return nil, Info{}, err
	}
	if r.ready != nil || r.layered != nil {
		return r.ready, r.info(), nil
	}
	g, changes, err := csr.Build(ctx, r.Batches, r.BuildOptions())
	if err != nil {
		return nil, Info{}, fmt.Errorf("%s: %w", name, err)
	}
	r.NoteChanges(changes)
	return g, r.info(), nil
}

// reader is one call of Read.
type reader struct {
	load.Job
	asked       Format
	stored      Format // of a binary table or an .npz, or ""
	compression string
	encoding    string
	ready       *csr.Graph // a .plv file's graph, which needs no building
	takesLayers bool
	layered     *csr.Layered
}

func newReader(options Options) *reader {
	filters := options.Negative != NegativeRefuse || options.MinWeight > 0
	r := &reader{asked: options.Format, encoding: options.Encoding, Job: load.Job{Options: load.Options{
		Directed: options.Directed, Unweighted: options.Unweighted && !filters, DropLoops: options.DropLoops, Bipartite: options.Bipartite,
		DropNegative: options.Negative == NegativeDrop, AbsNegative: options.Negative == NegativeAbs, MinWeight: options.MinWeight,
		DropMissing: options.Missing == MissingDrop, StripWeights: options.Unweighted && filters, SortNames: options.SortNames, Attribute: options.Attribute,
		Duplicates: options.Duplicates, Source: options.Source, Target: options.Target, Weight: options.Weight, Layer: options.Layer, Time: options.Time,
		HasHeader: options.Header == HeaderPresent, NoHeader: options.Header == HeaderAbsent, Threads: options.Threads,
	}}}
	if options.Negative == NegativeSigned {
		r.KeepSigns()
	}
	return r
}

func (r *reader) info() Info {
	return Info{
		Format: Format(r.Format), Compression: r.compression,
		Notes: r.Notes, Warnings: r.Warnings, Layout: Layout(r.Layout), Attribute: r.Values,
	}
}

// parse reads the whole file into r.
func (r *reader) parse(ctx context.Context, source io.Reader, name string) (err error) {
	start := position(source)
	content, err := r.open(ctx, source, name)
	if err != nil {
		return err
	}
	defer content.Close()
	if content.Packed {
		start = -1 // a member cannot be mapped
	}
	err = r.parseInput(ctx, source, start)
	r.Notes = append(content.Notes, r.Notes...) // some are known only at the input's end
	return content.Locate(err)
}

// parseInput reads the open input. start is where source stood, or -1.
func (r *reader) parseInput(ctx context.Context, source io.Reader, start int64) (err error) {
	if r.Sample, r.Complete, err = r.Input.Sample(); err != nil {
		return err
	}
	if r.Complete && r.Arrays == nil && strings.TrimSpace(r.Sample) == "" {
		return r.Faultf(load.Line{}, "the file is empty, so it holds no edges; did the step that made it fail?")
	}
	if err := r.checkLayered(); err != nil {
		return err
	}
	if r.isBinary() && r.holdsLayers() {
		return r.run(ctx, r.readLayeredPLV)
	}
	if r.isBinary() {
		g, err := r.openBinary(ctx, source, start)
		if err != nil {
			return err
		}
		if r.ready = r.view(g); r.ready != nil {
			return nil
		}
		return errors.Join(r.run(ctx, func(*load.Job) error { return r.takeApart(g) }), g.Close())
	}
	if err := r.decode(); err != nil {
		return err
	}
	format, err := r.chooseFormat()
	if err != nil {
		return err
	}
	if r.Complete && r.Arrays == nil {
		r.Threads = 1 // one chunk is not worth starting workers for
	}
	return r.run(ctx, format.read)
}

// decode applies the encoding that the options name. A table from a binary file is UTF-8 already.
func (r *reader) decode() (err error) {
	if r.encoding == "" || r.KnownSeparator != 0 {
		return nil
	}
	if err := r.Input.Decode(r.encoding); err != nil {
		return err
	}
	r.Sample, r.Complete, err = r.Input.Sample()
	return err
}

func (r *reader) run(ctx context.Context, read func(*load.Job) error) error {
	return sched.Run(ctx, r.Threads, func(team *sched.Team) error {
		r.Team = team
		if err := read(&r.Job); err != nil {
			return err
		}
		return r.conclude()
	})
}

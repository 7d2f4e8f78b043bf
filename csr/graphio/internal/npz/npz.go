// Package npz reads the sparse matrices of scipy.sparse.save_npz: a zip of NumPy
// arrays named format, shape and data, and indptr and indices or row and col.
//
// The format "edges" is the Python package's: row and col are the ends of a list
// of edges, and data, names and sides are optional.
package npz

import (
	"archive/zip"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/naming"
	"github.com/plouvain/plouvain/internal/files/table"
)

// reader is one call of Read.
type reader struct {
	*load.Job
	members       map[string]*zip.File
	prefix        string // of the matrix's arrays
	layout        string // "csr", "csc", "coo" or "edges"
	rows, columns int
	boolean       bool // the values are true and false, which do not add up
}

// Read reads the matrix in the job's arrays.
func Read(job *load.Job) error {
	if job.Arrays == nil {
		return job.Faultf(load.Line{}, "this is not an .npz file, which is a zip of NumPy arrays; leave out --format")
	}
	r := &reader{Job: job, members: map[string]*zip.File{}}
	for _, file := range job.Arrays.File {
		r.members[strings.TrimSuffix(file.Name, ".npy")] = file
	}
	entries, err := r.readMatrix()
	if err == nil && r.layout == "edges" {
		err = r.readVertices(entries)
	}
	switch {
	case err != nil:
		return cmp.Or(job.Ctx.Err(), job.Faultf(load.Line{}, "%v", err))
	case r.layout == "edges":
		return job.Add(entries, load.Unstated)
	}
	return job.AddMatrix([]csr.Batch{entries}, r.rows, r.columns, 0)
}

func (r *reader) has(name string) bool { return r.members[r.prefix+name] != nil }

// open opens an array, which must have count items unless that is negative.
func (r *reader) open(name string, count int) (*array, error) {
	if !r.has(name) {
		return nil, fmt.Errorf("it has no array %q, only %s; save a sparse matrix with scipy.sparse.save_npz",
			name, table.Quote(strings.Join(slices.Sorted(maps.Keys(r.members)), ", ")))
	}
	a, err := openArray(r.Ctx, r.members[r.prefix+name])
	if err == nil && count >= 0 && a.Count != count {
		return nil, fmt.Errorf("the array %q has %d items instead of %d", a.Name, a.Count, count)
	}
	return a, err
}

func (r *reader) texts(name string, count int) ([]string, error) {
	a, err := r.open(name, count)
	if err != nil {
		return nil, err
	}
	return a.texts()
}

func (r *reader) eachIndex(name string, count, limit int, visit func(i, index int)) error {
	a, err := r.open(name, count)
	if err != nil {
		return err
	}
	return a.eachIndex(limit, visit)
}

func (r *reader) readLayout() error {
	for _, prefix := range []string{"adj_", "adj_matrix."} { // the data sets of graph learning
		if !r.has("format") && r.has(prefix+"indptr") {
			r.prefix, r.layout = prefix, "csr"
			return nil
		}
	}
	layout, err := r.texts("format", 1)
	if err != nil {
		return err
	}
	if r.layout = layout[0]; !slices.Contains([]string{"csr", "csc", "coo", "edges"}, r.layout) {
		return fmt.Errorf("the matrix is stored as %s; save matrix.tocsr() instead", table.Quote(r.layout))
	}
	return nil
}

// readMatrix unpacks the rows, the columns and the values side by side.
func (r *reader) readMatrix() (entries csr.Batch, err error) {
	var shape [2]int
	if err := cmp.Or(r.readLayout(), r.eachIndex("shape", 2, csr.MaxVertices, func(i, size int) { shape[i] = size })); err != nil {
		return entries, err
	}
	r.rows, r.columns = shape[0], shape[1]
	compressed := r.layout == "csr" || r.layout == "csc"
	listed, err := r.open(map[bool]string{true: "indices", false: "col"}[compressed], -1)
	if err != nil {
		return entries, err
	}
	vertices := r.rows
	if r.rows != r.columns || r.Bipartite && r.layout != "edges" {
		vertices += r.columns
	}
	if !load.Plausible(vertices, listed.Count) {
		return entries, fmt.Errorf("%d vertices are past the limit for a matrix of %s", vertices, load.Counted(listed.Count, "value"))
	}

	entries = r.Allocate(listed.Count, r.layout != "edges" || r.has("data") && !r.Unweighted)
	setRow := func(i, row int) { entries.Edges[i].From = uint32(row) }
	setColumn := func(i, column int) { entries.Edges[i].To = uint32(column) }
	if r.layout == "csc" {
		setRow, setColumn, shape = setColumn, setRow, [2]int{r.columns, r.rows}
	}
	var errs [3]error
	r.Team.Each(len(errs), func(_, task int) {
		switch {
		case task == 0:
			errs[task] = listed.eachIndex(shape[1], setColumn)
		case task == 1:
			errs[task] = r.readValues(entries.Weights)
		case compressed:
			errs[task] = r.expandPointers(shape[0], listed.Count, setRow)
		default:
			errs[task] = r.eachIndex("row", listed.Count, shape[0], setRow)
		}
	})
	if err := cmp.Or(errs[:]...); err != nil || entries.Weights == nil {
		return entries, err
	}
	return r.checkValues(entries)
}

// expandPointers calls set with the row of each entry, or in CSC its column.
func (r *reader) expandPointers(rows, entries int, set func(i, row int)) error {
	next, rising := 0, true
	err := r.eachIndex("indptr", rows+1, entries+1, func(row, start int) {
		for rising = rising && start >= next && (row > 0 || start == 0); next < start; next++ {
			set(next, row-1)
		}
	})
	if err == nil && (!rising || next != entries) {
		return fmt.Errorf(`the array "indptr" must rise from 0 to %d; save the matrix again`, entries)
	}
	return err
}

func (r *reader) readValues(values []float64) error {
	if values == nil {
		return nil
	}
	data, err := r.open("data", len(values))
	if err != nil {
		return err
	}
	r.boolean = data.Kind == 'b'
	return data.readNumbers(values)
}

// checkValues refuses what is no weight. The zeros that a matrix stores are no entries.
func (r *reader) checkValues(entries csr.Batch) (csr.Batch, error) {
	kept := 0
	for i, value := range entries.Weights {
		if value == 0 && r.layout != "edges" {
			continue
		}
		if err := r.CheckWeight(value); err != nil && !r.Unweighted {
			return entries, fmt.Errorf("at row %d and column %d, %w", entries.Edges[i].From, entries.Edges[i].To, err)
		}
		entries.Edges[kept], entries.Weights[kept] = entries.Edges[i], value
		kept++
	}
	if r.Unweighted || r.boolean && r.layout != "edges" {
		return csr.Batch{Edges: entries.Edges[:kept]}, nil
	}
	return csr.Batch{Edges: entries.Edges[:kept], Weights: entries.Weights[:kept]}, nil
}

// readVertices reads the names and sides that a list of edges may have.
func (r *reader) readVertices(edges csr.Batch) error {
	if r.rows != r.columns {
		return errors.New("the shape of a list of edges must be square")
	}
	r.Vertices = naming.Vertices{Count: r.rows, Names: csr.NumberedFrom(0)}
	if r.has("names") {
		names, err := r.texts("names", r.rows)
		if err != nil {
			return err
		}
		r.Names = csr.TextNames(names)
	}
	if !r.Bipartite || !r.has("sides") {
		return nil
	}
	r.Sides = make([]uint8, r.rows)
	if err := r.eachIndex("sides", r.rows, 2, func(v, side int) { r.Sides[v] = uint8(side) }); err != nil {
		return err
	}
	if at := slices.IndexFunc(edges.Edges, func(e csr.Edge) bool { return r.Sides[e.From] == r.Sides[e.To] }); at >= 0 {
		return fmt.Errorf("edge %d stays on one side; mend it, or leave out --bipartite", at)
	}
	return nil
}

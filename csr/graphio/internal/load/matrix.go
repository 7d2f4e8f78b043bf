package load

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"strconv"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/naming"
)

// AddMatrix sets the vertices and adds the entries of a matrix without names.
// The entries count rows and columns from 0, and the vertices are numbered from first.
func (r *Job) AddMatrix(entries []csr.Batch, rows, columns, first int) error {
	if rows == columns && !r.Bipartite {
		batch, declared := r.FoldSquare(entries, rows)
		r.Count, r.Names = rows, csr.NumberedFrom(int64(first))
		return r.Add(batch, declared)
	}
	for _, batch := range entries {
		naming.Shift(batch.Edges, 0, uint32(rows))
	}
	r.NumberSides(rows, columns, first)
	return r.AddAll(entries, Unstated)
}

// NumberSides makes vertices of the rows and then the columns of a matrix, each numbered from first.
func (r *Job) NumberSides(rows, columns, first int) {
	names := make([]string, 0, rows+columns)
	for side, count := range []int{rows, columns} {
		for i := range count {
			names = append(names, naming.SidePrefixes[side]+strconv.Itoa(first+i))
		}
	}
	r.Count, r.Names, r.Sides = len(names), csr.TextNames(names), TwoSides(rows, len(names))
	if !r.Bipartite {
		r.Notef("the matrix is not square, so its rows and columns were taken as the two sides of a bipartite graph")
	}
	r.NoteSidePrefixes()
}

// FoldSquare returns the edges of a square matrix of that size: each once if the
// matrix is symmetric, and otherwise an arc for each entry.
func (r *Job) FoldSquare(entries []csr.Batch, size int) (csr.Batch, Direction) {
	all := r.inRowOrder(entries, size)
	hasValues := slices.ContainsFunc(entries, func(batch csr.Batch) bool { return batch.Weights != nil })
	if hasValues && r.Duplicates != csr.DuplicatesCollapse {
		all = r.sumRepeats(all)
	}
	ones := 0
	for i, edge := range all.Edges {
		if edge.From == edge.To && (all.Weights == nil || Alike(all.Weights[i], 1)) {
			ones++
		}
	}
	if ones == size && !r.DropLoops {
		r.Notef("the diagonal of ones became a self-loop at each vertex; --loops drop leaves it out")
	}
	if isSymmetric(all, size) {
		return Forward(all), Undirected
	}
	above := slices.ContainsFunc(all.Edges, func(edge csr.Edge) bool { return edge.From < edge.To })
	below := slices.ContainsFunc(all.Edges, func(edge csr.Edge) bool { return edge.From > edge.To })
	if above && below {
		return all, Directed
	}
	return all, Unstated // one triangle is a usual way to store an undirected graph
}

// inRowOrder joins the batches and sorts them by row and column. Weights that are all 1 are left out.
func (r *Job) inRowOrder(batches []csr.Batch, rows int) csr.Batch {
	count, weighted, next := 0, false, make([]int, rows+1) // where each row's next entry goes
	for _, batch := range batches {
		count += len(batch.Edges)
		for _, edge := range batch.Edges {
			next[edge.From+1]++
		}
		weighted = weighted || slices.ContainsFunc(batch.Weights, func(weight float64) bool { return weight != 1 })
	}
	for row := range rows {
		next[row+1] += next[row]
	}
	all := r.Allocate(count, weighted)
	for _, batch := range batches {
		r.Team.Check()
		if weighted {
			batch.Weights = Padded(batch.Weights, len(batch.Edges))
		}
		for i, edge := range batch.Edges {
			if all.Edges[next[edge.From]] = edge; weighted {
				all.Weights[next[edge.From]] = batch.Weights[i]
			}
			next[edge.From]++
		}
	}
	start := 0
	for _, end := range next[:rows] {
		row := byRow{Edges: all.Edges[start:end]}
		if weighted {
			row.Weights = all.Weights[start:end]
		}
		if start = end; !slices.IsSortedFunc(row.Edges, func(x, y csr.Edge) int { return cmp.Compare(x.To, y.To) }) {
			sort.Sort(row)
		}
	}
	return all
}

// sumRepeats adds up the entries that a sparse matrix has for one cell, as SciPy does. They are in row order.
func (r *Job) sumRepeats(all csr.Batch) csr.Batch {
	kept := 0
	for i, edge := range all.Edges {
		if i > 0 && edge == all.Edges[kept-1] {
			all.Weights = Padded(all.Weights, len(all.Edges))
			all.Weights[kept-1] += all.Weights[i]
			continue
		}
		all.Edges[kept] = edge
		if all.Weights != nil {
			all.Weights[kept] = all.Weights[i]
		}
		kept++
	}
	if kept == len(all.Edges) {
		return all
	}
	r.Notef("%s of the matrix summed; --duplicates collapse keeps the heaviest instead", Counted(len(all.Edges)-kept, "repeated value"))
	return csr.Batch{Edges: all.Edges[:kept], Weights: all.Weights[:kept]}
}

type byRow csr.Batch

func (b byRow) Len() int { return len(b.Edges) }

func (b byRow) Less(i, j int) bool {
	x, y := b.Edges[i], b.Edges[j]
	return x.From < y.From || x.From == y.From && x.To < y.To
}

func (b byRow) Swap(i, j int) {
	if b.Edges[i], b.Edges[j] = b.Edges[j], b.Edges[i]; b.Weights != nil {
		b.Weights[i], b.Weights[j] = b.Weights[j], b.Weights[i]
	}
}

// isSymmetric takes entries in row order. Those of column c then come in the
// order of their twins in row c, so a cursor for each row finds every twin.
func isSymmetric(entries csr.Batch, size int) bool {
	cursors := make([]int, size)
	for i, edge := range slices.Backward(entries.Edges) {
		cursors[edge.From] = i
	}
	for i, edge := range entries.Edges {
		twin := cursors[edge.To]
		if twin == len(entries.Edges) || entries.Edges[twin] != (csr.Edge{From: edge.To, To: edge.From}) ||
			entries.Weights != nil && !Alike(entries.Weights[i], entries.Weights[twin]) {
			return false
		}
		cursors[edge.To]++
	}
	return true
}

// Alike reports whether two entries are equal but for the rounding of single precision:
// NumPy's correlations are symmetric only so far. Two missing entries are alike too.
func Alike(a, b float64) bool {
	return math.Abs(a-b) <= 1e-6*math.Abs(a) || math.IsNaN(a) && math.IsNaN(b)
}

// Forward keeps, in place, each edge as its lower end lists it.
func Forward(batch csr.Batch) csr.Batch {
	kept := 0
	for i, edge := range batch.Edges {
		if batch.Edges[kept] = edge; batch.Weights != nil {
			batch.Weights[kept] = batch.Weights[i]
		}
		if edge.From <= edge.To {
			kept++
		}
	}
	if batch.Edges = batch.Edges[:kept]; batch.Weights != nil {
		batch.Weights = batch.Weights[:kept]
	}
	return batch
}

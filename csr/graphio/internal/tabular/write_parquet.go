package tabular

import (
	"github.com/plouvain/plouvain/csr/graphio/internal/emit"
	"github.com/plouvain/plouvain/internal/files/parquetfile"
	"github.com/plouvain/plouvain/internal/files/table"
)

// WriteParquet writes the table that [WriteEdgeList] does, with typed columns.
func WriteParquet(w *emit.Writer) error {
	_, twoSided, err := checkNames(w)
	if err != nil {
		return err
	}
	noteEdgeListLosses(w, table.CellStyle{}, twoSided)

	var weight float64
	headings := columnNames(w)
	names := parquetfile.Texts(headings[0], w.Graph.Vertices(), w.Graph.AppendName).Cached(w.Graph.Vertices())
	columns := []parquetfile.Column{names, names.Named(headings[1])}
	if w.Graph.Weighted() {
		columns = append(columns, parquetfile.Floats(headings[2], func(int) float64 { return weight }))
	}
	out, err := parquetfile.NewWriter(w.Out, columns...)
	addEdge := func(_ *emit.Page, from, to int, edgeWeight float64) {
		if weight = edgeWeight; twoSided && w.Graph.Sides()[from] == 1 {
			from, to = to, from
		}
		if err == nil {
			err = out.Add(from, to, 0)
		}
	}
	page := emit.Page{Graph: w.Graph}
	for v := 0; v < w.Graph.Vertices() && err == nil; v++ {
		w.Team.Check()
		page.Edges(v, addEdge)
	}
	if err != nil {
		return err
	}
	return out.Close()
}

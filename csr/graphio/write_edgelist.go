package graphio

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/plouvain/plouvain/internal/table"
)

// edgeList writes a line for each edge. TSV and CSV have a header; a plain edge
// list has one only if it could be misread without.
func (w *writer) edgeList() error {
	if err := w.requireNames(fitsTable, ".plv"); err != nil {
		return err
	}
	numbers, twoSided := w.namesRise(), w.sidesAlternate()
	if !numbers && w.namesRepeat(twoSided) {
		return fmt.Errorf("%s cannot tell apart two vertices of one name: write GraphML or .plv", w.Format)
	}
	style := table.CellStyle{CSV: w.Format == "csv", Guard: w.Format == "csv" && !w.NoFormulaGuard}
	w.noteEdgeListLosses(style, twoSided)

	separator, cell := when(style.CSV, ",", "\t"), func(dst, name []byte) []byte {
		dst, _ = style.Append(dst, name, mayOpenComment(name))
		return dst
	}
	if numbers && !style.Guard {
		cell = verbatim
	}
	printEdge := func(p *page, from, to int, weight float64) {
		if twoSided && w.graph.Sides()[from] == 1 {
			from, to = to, from
		}
		p.name(from, cell).text(separator).name(to, cell).weight(separator, weight)
	}
	if w.Format != "edgelist" || !numbers || w.opensLikeCounts(printEdge) {
		w.printf("%s\n", strings.Join(w.columnNames(), separator))
	}
	w.printEdges(printEdge)
	return nil
}

// columnNames avoids a header that an edge could repeat, since readers skip such rows.
func (w *writer) columnNames() []string {
	if w.graph.Weighted() {
		return []string{"source", "target", "weight"}
	}
	if count, _ := w.findNames(func(name []byte, _ int) bool { return string(name) == "source" }); count > 0 {
		return []string{"from", "to"}
	}
	return []string{"source", "target"}
}

// opensLikeCounts reports whether the first line could pass for the numbers of
// vertices and edges that open some edge lists.
func (w *writer) opensLikeCounts(printEdge func(p *page, from, to int, weight float64)) bool {
	p := page{graph: w.graph}
	for v := 0; v < w.graph.Vertices() && p.bytes == nil; v++ {
		p.edges(v, printEdge)
	}
	first, _ := table.CutLine(string(p.bytes))
	counts, rows := parseCounts(strings.Fields(first)), w.graph.Edges()-1
	return len(counts) > 1 && counts[0] >= min(rows, 2) && (counts[len(counts)-1] == rows || 2*counts[len(counts)-1] == rows)
}

func (w *writer) noteEdgeListLosses(style table.CellStyle, twoSided bool) {
	alone, isolated := w.isolated()
	if isolated > 0 {
		w.notef("%s cannot hold isolated vertices, so it leaves out %d: write GraphML or .plv to keep them", w.Format, isolated)
	}
	if w.graph.Directed() {
		w.notef("%s does not say that its lines are arcs: read it with --directed", w.Format)
	}
	if twoSided {
		w.notef("%s does not say that its columns are two sides: read it with --bipartite", w.Format)
	} else {
		w.noteLostSides()
	}
	if !style.Guard {
		return
	}
	if count, _ := w.findNames(func(name []byte, v int) bool { return !alone[v] && table.IsFormula(name) }); count > 0 {
		w.notef("names that a spreadsheet would run as formulas (%d) got a leading apostrophe, which plouvain removes "+
			"on reading; --no-formula-guard leaves them bare", count)
	}
}

// fitsTable is false of what reads back as a missing cell, binary data or another encoding.
func fitsTable(name []byte) bool {
	return len(name) > 0 && bytes.IndexByte(name, 0) < 0 && utf8.Valid(name)
}

// mayOpenComment reports whether a line that starts with name could be skipped on reading.
func mayOpenComment(name []byte) bool { return name[0] == '#' || name[0] == '%' || name[0] == '/' }

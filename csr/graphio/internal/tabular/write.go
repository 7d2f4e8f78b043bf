package tabular

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/plouvain/plouvain/csr/graphio/internal/emit"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/csr/graphio/internal/shape"
	"github.com/plouvain/plouvain/internal/files/table"
)

// WriteEdgeList writes a line for each edge. TSV and CSV have a header; a plain edge
// list has one only if it could be misread without.
func WriteEdgeList(w *emit.Writer) error {
	numbers, twoSided, err := checkNames(w)
	if err != nil {
		return err
	}
	style := table.CellStyle{CSV: w.Format == "csv", Guard: w.Format == "csv" && !w.NoFormulaGuard}
	noteEdgeListLosses(w, style, twoSided)

	separator, cell := emit.When(style.CSV, ",", "\t"), func(dst, name []byte) []byte {
		dst, _ = style.Append(dst, name, table.IsAmbiguous(name))
		return dst
	}
	if numbers && !style.Guard {
		cell = emit.Verbatim
	}
	printEdge := func(p *emit.Page, from, to int, weight float64) {
		if twoSided && w.Graph.Sides()[from] == 1 {
			from, to = to, from
		}
		p.Name(from, cell).Text(separator).Name(to, cell).Weight(separator, weight)
	}
	if w.Format != "edgelist" || !numbers || needsHeader(w, printEdge) {
		w.Printf("%s\n", strings.Join(columnNames(w), separator))
	}
	w.PrintEdges(printEdge)
	return nil
}

// checkNames refuses names that a table cannot hold. It reports whether they are
// rising integers, and whether the two columns are two sides.
func checkNames(w *emit.Writer) (numbers, twoSided bool, err error) {
	numbers, twoSided = w.NamesRise(), w.SidesAlternate()
	if err = w.RequireNames(fitsTable, ".plv"); err == nil && !numbers && w.NamesRepeat(twoSided) {
		err = fmt.Errorf("%s cannot tell apart two vertices of one name: write GraphML or .plv", w.Format)
	}
	return numbers, twoSided, err
}

// columnNames avoids a header that an edge could repeat, since readers skip such rows.
func columnNames(w *emit.Writer) []string {
	if w.Graph.Weighted() {
		return []string{"source", "target", "weight"}
	}
	if count, _ := w.FindNames(func(name []byte, _ int) bool { return string(name) == "source" }); count > 0 {
		return []string{"from", "to"}
	}
	return []string{"source", "target"}
}

// needsHeader reports whether the reader would take a bare list of numbers for anything else, or be in doubt.
func needsHeader(w *emit.Writer, printEdge func(p *emit.Page, from, to int, weight float64)) bool {
	p := emit.Page{Graph: w.Graph}
	for v := 0; v < w.Graph.Vertices() && len(p.Bytes) < table.ChunkSize; v++ {
		p.Edges(v, printEdge)
	}
	opening := string(p.Bytes)
	return opening != "" && (opensLikeCounts(opening, w.Graph.Edges()-1) || !shape.IsPlainEdgeList(w.Ctx, opening, w.Graph.Weighted()))
}

// opensLikeCounts reports whether the first line, above so many others, could pass for the
// numbers of vertices and edges that open some edge lists.
func opensLikeCounts(opening string, rows int) bool {
	first, _ := table.CutLine(opening)
	counts := numeral.ParseCounts(strings.Fields(first))
	return len(counts) > 1 && counts[0] >= min(rows, 2) && (counts[len(counts)-1] == rows || 2*counts[len(counts)-1] == rows)
}

func noteEdgeListLosses(w *emit.Writer, style table.CellStyle, twoSided bool) {
	alone, isolated := w.Isolated()
	if isolated > 0 {
		w.Notef("%s cannot hold isolated vertices, so it leaves out %d: write GraphML or .plv to keep them", w.Format, isolated)
	}
	others, _ := w.FindNames(func(name []byte, v int) bool { return !alone[v] && !numeral.IsInteger(string(name)) })
	floats, first := 0, 0
	if others > 0 {
		floats, first = w.FindNames(func(name []byte, v int) bool {
			plain, whole := numeral.WholeNumber(string(name))
			return !alone[v] && whole && plain != string(name)
		})
	}
	if floats > 0 && floats == others {
		w.Notef("%s does not keep the spelling of whole numbers such as %s: write GraphML or .plv to keep it", w.Format, table.Quote(w.Graph.Name(first)))
	}
	if w.Graph.Directed() {
		w.Notef("%s does not say that its lines are arcs: read it with --directed", w.Format)
	}
	if twoSided {
		w.Notef("%s does not say that its columns are two sides: read it with --bipartite", w.Format)
	} else {
		w.NoteLostSides()
	}
	if !style.Guard {
		return
	}
	if count, _ := w.FindNames(func(name []byte, v int) bool { return !alone[v] && table.IsFormula(name) }); count > 0 {
		w.Notef("names that a spreadsheet would run as formulas (%d) got a leading apostrophe, which plouvain removes "+
			"on reading; --no-formula-guard leaves them bare", count)
	}
}

// fitsTable reports whether a name reads back unchanged, and not as a missing cell, binary data or another encoding.
func fitsTable(name []byte) bool {
	return len(name) > 0 && bytes.IndexByte(name, 0) < 0 && utf8.Valid(name)
}

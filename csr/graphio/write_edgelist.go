package graphio

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"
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
	style := cellStyle{csv: w.Format == "csv", guard: w.Format == "csv" && !w.NoFormulaGuard}
	w.noteEdgeListLosses(style, twoSided)

	separator, cell := when(style.csv, ",", "\t"), style.append
	if numbers && !style.guard {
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

func (w *writer) noteEdgeListLosses(style cellStyle, twoSided bool) {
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
	if !style.guard {
		return
	}
	if count, _ := w.findNames(func(name []byte, v int) bool { return !alone[v] && runsAsFormula(name) }); count > 0 {
		w.notef("names that a spreadsheet would run as formulas (%d) got a leading apostrophe, which plouvain removes "+
			"on reading; --no-formula-guard leaves them bare", count)
	}
}

// fitsTable is false of what reads back as a missing cell, binary data or another encoding.
func fitsTable(name []byte) bool {
	return len(name) > 0 && bytes.IndexByte(name, 0) < 0 && utf8.Valid(name)
}

type cellStyle struct{ csv, guard bool }

// append appends a name as one cell, quoted as in RFC 4180 where it must be.
func (s cellStyle) append(dst, name []byte) []byte {
	guarded := s.guard && runsAsFormula(name)
	if !guarded && !s.needsQuotes(name) {
		return append(dst, name...)
	}
	dst = append(dst, when(guarded, `"'`, `"`)...)
	for part := range bytes.SplitAfterSeq(name, []byte{'"'}) {
		dst = append(append(dst, part...), '"')
	}
	return dst
}

// needsQuotes spares what it can in tab-separated files, which many programs
// split without a thought of quotes. A line must not start like a comment.
func (s cellStyle) needsQuotes(name []byte) bool {
	for _, c := range name {
		if c < ' ' || s.csv && (c == ',' || c == ';' || c == '"') {
			return true
		}
	}
	first, _ := utf8.DecodeRune(name)
	last, _ := utf8.DecodeLastRune(name)
	switch first {
	case '"', '#', '%', '/', '\uFEFF':
		return true
	}
	return unicode.IsSpace(first) || unicode.IsSpace(last)
}

// runsAsFormula looks past apostrophes, so that taking one off always undoes the
// guard. A negative integer is harmless.
func runsAsFormula(name []byte) bool {
	bare := bytes.TrimLeft(name, "'")
	if len(bare) == len(name) && len(name) > 1 && name[0] == '-' {
		return len(bytes.TrimLeft(name[1:], "0123456789")) > 0
	}
	return len(bare) > 0 && bytes.IndexByte([]byte("=+-@\t\r"), bare[0]) >= 0
}

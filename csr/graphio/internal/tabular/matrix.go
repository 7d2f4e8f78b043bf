package tabular

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/naming"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/csr/graphio/internal/shape"
	"github.com/plouvain/plouvain/internal/files/table"
)

// matrix is a table with a cell for each pair of a row and a column.
type matrix struct {
	*load.Job
	shape.Plan
	rows     int
	rowNames []string
	entries  []csr.Batch // the cells that are not 0, as (row, column) from 0
	missing  int         // cells such as NA
}

func readMatrix(r *load.Job, plan shape.Plan) error {
	m := &matrix{Job: r, Plan: plan}
	if err := r.ParseRows(plan.Lines, plan.Dialect, func() load.ChunkParser { return &matrixParser{matrix: m} }); err != nil {
		return err
	}
	if m.missing > 0 {
		r.Notef("%s such as NA taken as no edge", load.Counted(m.missing, "cell"))
	}
	for _, names := range [][]string{m.rowNames, m.Header} {
		if name, repeated := naming.Repeated(names); repeated {
			return r.Faultf(load.Line{}, "two rows or two columns of the matrix have the name %s; give each its own", table.Quote(name))
		} else if slices.ContainsFunc(names, func(name string) bool { return name == "" || len(name) > load.MaxName }) {
			return r.Faultf(load.Line{}, "a row or a column of the matrix has an empty name, or one of over %d bytes; mend it", load.MaxName)
		}
	}
	r.Layout.Source, r.Layout.Target, r.Layout.Weight = "the rows", "the columns", "the cells"
	rowOf, square := m.matchColumns()
	switch {
	case m.Kind == shape.SquareMatrix && !square && m.isCrosstab():
		return m.addSquare(m.uniteNames())
	case m.Kind == shape.SquareMatrix && m.rows != m.MaxWidth:
		return r.Faultf(load.Line{}, "an adjacency matrix is square, but this has %s and %s; --format incidence takes them as two sides",
			load.Counted(m.rows, "row"), load.Counted(m.MaxWidth, "column"))
	case m.Kind == shape.Matrix && !r.Bipartite && !square && m.nearlySquare():
		return r.Faultf(load.Line{}, "the %s and %s have mostly the same names, but not all; is a name misspelt, a row of totals added, or the file cut short? "+
			"--format adjacency makes one vertex of each name, as for sources by targets, and --format incidence takes them as two sides", load.Counted(m.rows, "row"), load.Counted(m.MaxWidth, "column"))
	case m.Kind == shape.Matrix && !square && (endsWithTotal(m.rowNames) || endsWithTotal(m.Header)):
		return r.Faultf(load.Line{}, "the last row or column is named like a total, which is no vertex; delete it. If it is one, use --format incidence")
	case m.Kind == shape.IncidenceMatrix || r.Bipartite || !square && m.Kind == shape.Matrix:
		return m.addSides()
	}
	return m.addSquare(rowOf)
}

// matchColumns reports whether the columns are the same vertices as the rows.
// If they come in another order, it returns the row of each.
func (m *matrix) matchColumns() (rowOf []uint32, square bool) {
	if m.rows != m.MaxWidth || m.Header == nil || m.rowNames == nil || slices.EqualFunc(m.rowNames, m.Header, shape.SameName) {
		return nil, m.rows == m.MaxWidth
	}
	rows := placesOf(m.rowNames)
	for _, name := range m.Header {
		row, found := rows[name]
		if !found {
			return nil, false
		}
		rowOf = append(rowOf, uint32(row))
	}
	return rowOf, true
}

func placesOf(names []string) map[string]int {
	places := make(map[string]int, len(names))
	for place, name := range names {
		places[name] = place
	}
	return places
}

// nearlySquare reports whether the rows and columns were likely meant as the same
// vertices. Two sides often share numbers, so for those the sizes must be close too.
func (m *matrix) nearlySquare() bool {
	if m.rowNames == nil || m.Header == nil {
		return false
	} else if numeral.IsInteger(m.rowNames[0]) && max(m.rows-m.MaxWidth, m.MaxWidth-m.rows) > min(1, m.rows/20) {
		return false
	}
	return shape.MostlyAmong(m.rowNames, m.Header) || shape.MostlyAmong(m.Header, m.rowNames)
}

// isCrosstab reports whether a row has the name of a column in another place, as in a table of sources by targets.
func (m *matrix) isCrosstab() bool {
	columns := placesOf(m.Header)
	for row, name := range m.rowNames {
		if column, found := columns[name]; found && (column != row || m.rows != m.MaxWidth) {
			return true
		}
	}
	return false
}

// uniteNames adds an empty row for each name that only a column has, and returns the row of each column.
func (m *matrix) uniteNames() (rowOf []uint32) {
	rows := placesOf(m.rowNames)
	for _, name := range m.Header {
		row, found := rows[name]
		if !found {
			row, m.rowNames = len(m.rowNames), append(m.rowNames, name)
		}
		rowOf = append(rowOf, uint32(row))
	}
	m.rows = len(m.rowNames)
	return rowOf
}

func endsWithTotal(names []string) bool {
	return len(names) > 0 && slices.Contains([]string{"total", "totals", "grand total", "sum", "all"}, strings.ToLower(names[len(names)-1]))
}

func (m *matrix) addSquare(rowOf []uint32) error {
	m.Layout.Shape = string(shape.SquareMatrix)
	if m.Kind == shape.Matrix {
		m.Notef("the table was taken as a square matrix, with an edge for each cell that is not 0; --format incidence takes rows and columns as two sides")
	}
	for i := 0; rowOf != nil && i < len(m.entries); i++ {
		for j, edge := range m.entries[i].Edges {
			m.entries[i].Edges[j].To = rowOf[edge.To]
		}
	}
	names := m.rowNames
	if names == nil {
		names = m.Header
	}
	if names == nil {
		return m.AddMatrix(m.entries, m.rows, m.rows, 0)
	}
	edges, declared := m.FoldSquare(m.entries, m.rows)
	m.SetNames(names, nil, []csr.Batch{edges})
	return m.Add(edges, declared)
}

func (m *matrix) addSides() error {
	m.Layout.Shape = string(shape.IncidenceMatrix)
	if m.Kind == shape.Matrix && !m.Bipartite {
		m.Notef("the table was taken as a matrix whose %s and %s are the two sides of a bipartite graph; --source and --target read an edge from each row",
			load.Counted(m.rows, "row"), load.Counted(m.MaxWidth, "column"))
	}
	names := slices.Concat(orNumbers(m.rowNames, m.rows), orNumbers(m.Header, m.MaxWidth))
	sides := load.TwoSides(m.rows, len(names))
	if _, repeated := naming.Repeated(names); repeated {
		for v, side := range sides {
			names[v] = naming.SidePrefixes[side] + names[v]
		}
		m.NoteSidePrefixes()
	}
	for _, batch := range m.entries {
		naming.Shift(batch.Edges, 0, uint32(m.rows))
	}
	m.SetNames(names, sides, m.entries)
	return m.AddAll(m.entries, load.Unstated)
}

// orNumbers returns names, or if there are none the numbers from 0.
func orNumbers(names []string, count int) []string {
	for len(names) < count {
		names = append(names, strconv.Itoa(len(names)))
	}
	return names
}

// matrixParser parses chunks of a matrix. It counts rows from the chunk's first.
type matrixParser struct {
	*matrix
	scanner table.Scanner
	list    csr.Batch
	chunk   matrixChunk
}

// matrixChunk is some rows, numbered from 0.
type matrixChunk struct {
	entries       csr.Batch
	names         []string
	rows, missing int
	legacy        bool
}

func (p *matrixParser) Parse(source table.Chunk) load.Parsed {
	p.scanner = table.Scanner{Dialect: p.Dialect, Rest: string(source.Text), Fields: p.scanner.Fields}
	p.list, p.chunk = csr.Batch{Edges: p.list.Edges[:0], Weights: p.list.Weights[:0]}, matrixChunk{}
	var err error
	for err == nil && p.scanner.Rest != "" {
		// Without names of rows, a line of empty cells is a row too.
		if p.scanner.Step() || p.scanner.Err == nil && !p.RowNames && p.Separator != table.Blanks && p.scanner.Text == strings.Repeat(string(p.Separator), max(1, p.MaxWidth-1)) {
			err = p.parseRow(p.scanner.Fields)
		}
		err = cmp.Or(err, p.scanner.Err)
	}
	if err != nil {
		return load.Parsed{Err: p.Faultf(load.Line{Number: p.scanner.Line, Text: p.scanner.Text}, "%v", err)}
	}
	weighted := !p.Unweighted && slices.ContainsFunc(p.list.Weights, func(weight float64) bool { return weight != 1 })
	chunk := p.chunk
	chunk.entries, chunk.legacy = p.Allocate(len(p.list.Edges), weighted), p.scanner.Legacy
	copy(chunk.entries.Edges, p.list.Edges)
	copy(chunk.entries.Weights, p.list.Weights)
	return load.Parsed{Lines: p.scanner.Lines, Commit: func(int) error { return p.commit(chunk) }}
}

func (p *matrixParser) parseRow(cells []string) error {
	// The scanner drops empty cells at the end, but their separators remain.
	width := len(cells)
	if p.Separator != table.Blanks && width <= p.MaxWidth {
		width = max(width, strings.Count(p.scanner.Text, string(p.Separator))+1)
	}
	if p.RowNames {
		p.chunk.names, cells, width = append(p.chunk.names, strings.Clone(cells[0])), cells[1:], width-1
	}
	if len(cells) > p.MaxWidth || width < p.MaxWidth {
		return fmt.Errorf("the row has %s, but the matrix has %s; complete or mend it", load.Counted(len(cells), "cell"), load.Counted(p.MaxWidth, "column"))
	}
	for column, cell := range cells {
		if cell == "0" || cell == "0.0" || cell == "" {
			continue
		}
		weight, err := p.parseCell(cell)
		if err != nil {
			return fmt.Errorf("cell %d: %w", column+1, err)
		} else if weight != 0 {
			p.list.Edges = append(p.list.Edges, csr.Edge{From: uint32(p.chunk.rows), To: uint32(column)})
			p.list.Weights = append(p.list.Weights, weight)
		}
	}
	p.chunk.rows++
	return nil
}

func (p *matrixParser) parseCell(cell string) (float64, error) {
	if last := cell[len(cell)-1]; last-'0' > 9 {
		if value, truth := shape.TruthValue(cell); truth {
			return value, nil
		} else if numeral.IsMissing(cell) && (cell == "#N/A" || p.DropMissing || !table.IsErrorCell(cell)) {
			p.chunk.missing++
			return 0, nil
		} else if !numeral.MayBeWeight(cell) {
			return 0, fmt.Errorf("%s is not a number, as the cells of a matrix are; mend it", table.Quote(cell))
		}
	}
	if p.Unweighted {
		if weight, err := p.Mark.ParseWeight(cell); err == nil && weight == 0 {
			return 0, nil
		}
		return 1, nil
	}
	return p.ParseWeight(cell, p.Mark)
}

func (m *matrix) commit(chunk matrixChunk) error {
	naming.Shift(chunk.entries.Edges, uint32(m.rows), 0)
	m.entries, m.rowNames = append(m.entries, chunk.entries), append(m.rowNames, chunk.names...)
	m.rows, m.missing, m.Legacy = m.rows+chunk.rows, m.missing+chunk.missing, m.Legacy || chunk.legacy
	if m.rows+m.MaxWidth > csr.MaxVertices {
		return m.Faultf(load.Line{}, "the matrix is past the limit of %d vertices", csr.MaxVertices)
	}
	return nil
}

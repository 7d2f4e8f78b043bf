package numbered

import (
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/naming"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/csr/graphio/internal/tabular"
	"github.com/plouvain/plouvain/internal/files/table"
)

// matrixMarket is the header of a Matrix Market file.
type matrixMarket struct {
	*load.Job
	dense, symmetric bool
	values           int // numbers in an entry: 0 for a pattern, 2 if complex
	sizeLine         load.Line
	rows, columns    int
	entries          int
}

// ReadMatrixMarket reads a Matrix Market file: coordinates in parallel, an array serially.
func ReadMatrixMarket(r *load.Job) error {
	m, lines := &matrixMarket{Job: r}, &load.LineReader{Job: r}
	if err := m.readBanner(lines); err != nil {
		return err
	}
	if err := m.readSize(lines); err != nil {
		return err
	}
	readEntries := m.readCoordinates
	if m.dense {
		readEntries = m.readArray
	}
	entries, err := readEntries(lines)
	if err != nil {
		return err
	}
	if entries != m.entries {
		return r.Faultf(m.sizeLine, "the header promises %d entries, but the file holds %d; is it cut short, or was it edited?", m.entries, entries)
	}
	r.Count, r.Names = m.rows, csr.NumberedFrom(1)
	if m.twoMode() {
		r.Count += m.columns
	}
	if err := r.CheckDeclared(m.sizeLine, r.Count, entries); err != nil || !m.twoMode() {
		return err
	}
	r.NumberSides(m.rows, m.columns, 1)
	return nil
}

func (m *matrixMarket) twoMode() bool { return m.Bipartite || m.rows != m.columns }

func (m *matrixMarket) readBanner(lines *load.LineReader) error {
	if !lines.NextContent("") {
		return lines.Missing("its banner")
	}
	words := strings.Fields(strings.ToLower(strings.TrimLeft(lines.Text, "% \t")))
	if len(words) != 5 || words[0] != "matrixmarket" || words[1] != "matrix" ||
		!slices.Contains([]string{"coordinate", "array"}, words[2]) ||
		!slices.Contains([]string{"pattern", "integer", "unsigned-integer", "real", "double", "complex"}, words[3]) ||
		!slices.Contains([]string{"general", "symmetric", "skew-symmetric", "hermitian"}, words[4]) ||
		words[2] == "array" && (words[3] == "pattern" || words[3] == "complex" || words[4] == "skew-symmetric") {
		return lines.Errorf(`expected a banner like "%%%%MatrixMarket matrix coordinate real general"; without one, use --format edgelist`)
	}
	m.dense, m.symmetric, m.values = words[2] == "array", words[4] != "general", 1
	switch words[3] {
	case "pattern":
		m.values = 0
	case "complex":
		m.values = 2
	}
	if (m.values == 2 || words[4] == "skew-symmetric") && !m.Unweighted {
		return lines.Errorf("complex or negative entries cannot be weights; ignore them with --unweighted")
	}
	return nil
}

func (m *matrixMarket) readSize(lines *load.LineReader) error {
	comment := m.commentedSize()
	for found := false; !found; found = lines.Number == comment || load.IsContent(lines.Text, "%") {
		if !lines.Next() {
			return lines.Missing("the line with its sizes")
		}
	}
	sizes := sizesIn(lines.Text)
	switch {
	case m.dense && len(sizes) != 2:
		return lines.Errorf("expected the numbers of rows and columns")
	case !m.dense && len(sizes) != 3:
		return lines.Errorf("expected the numbers of rows, columns and entries")
	case max(sizes[0], sizes[1]) > csr.MaxVertices || sizes[0] != sizes[1] && sizes[0]+sizes[1] > csr.MaxVertices:
		return lines.Errorf("the matrix is past the limit of %d vertices", csr.MaxVertices)
	case m.symmetric && sizes[0] != sizes[1]:
		return lines.Errorf("a symmetric matrix must be square; should the banner say general?")
	}
	m.sizeLine, m.rows, m.columns = lines.Line, sizes[0], sizes[1]
	switch {
	case !m.dense:
		m.entries = sizes[2]
	case m.symmetric:
		m.entries = m.rows * (m.rows + 1) / 2
	default:
		m.entries = m.rows * m.columns
	}
	if min(m.rows, m.columns) == 0 && (m.entries > 0 || lines.NextContent("%")) {
		return m.Faultf(m.sizeLine, "a matrix without rows or columns can have no entries; check this line")
	}
	return lines.Err
}

func sizesIn(text string) []int {
	return numeral.ParseCounts(strings.Fields(strings.TrimLeft(text, "% \t")))
}

// commentedSize returns the line number of the last comment if it holds the
// sizes and the line below does not, as in Network Repository's files, or else 0.
func (m *matrixMarket) commentedSize() int {
	scanner := table.Scanner{Dialect: table.Dialect{Separator: table.Blanks}, Rest: m.Sample}
	if m.dense || !scanner.Next() || len(sizesIn(scanner.Comment)) != 3 {
		return 0
	}
	comment, promised, first, below := scanner.Line-1, sizesIn(scanner.Comment)[2], sizesIn(scanner.Text), 0
	for scanner.Next() {
		below++
	}
	fits := func(stated, seen int) bool { return stated == seen || stated > seen && !m.Complete }
	if len(first) == 3 && fits(first[2], below) && first[2] <= first[0]*first[1] || !fits(promised, below+1) {
		return 0
	}
	return comment
}

func (m *matrixMarket) readCoordinates(lines *load.LineReader) (int, error) {
	return tabular.ReadCoordinates(m.Job, lines.Number, m.rows, m.columns, m.values, m.addEntries)
}

// readArray reads a dense matrix, column by column. A symmetric one starts each at the diagonal.
func (m *matrixMarket) readArray(lines *load.LineReader) (entries int, err error) {
	var list load.EdgeList
	for row, column := 0, 0; lines.NextContent("%"); entries++ {
		if err := list.AddCell(&m.Options, uint32(row), uint32(column), numeral.FromFortran(strings.TrimSpace(lines.Text))); err != nil {
			return 0, lines.Errorf("%v", err)
		}
		if row++; row == m.rows {
			if row, column = 0, column+1; m.symmetric {
				row = column
			}
		}
	}
	if lines.Err != nil || entries != m.entries {
		return entries, lines.Err
	}
	return entries, m.addEntries(list.Batch)
}

func (m *matrixMarket) addEntries(batch csr.Batch) error {
	switch {
	case !m.twoMode() && m.symmetric:
		return m.Add(batch, load.Undirected)
	case !m.twoMode():
		return m.Add(batch, load.Directed)
	}
	batches := []csr.Batch{batch}
	if m.symmetric {
		batches = append(batches, m.Keep(load.Mirror(batch)))
	}
	for _, batch := range batches {
		naming.Shift(batch.Edges, 0, uint32(m.rows))
	}
	return m.AddAll(batches, load.Unstated)
}

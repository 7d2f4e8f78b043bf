package graphio

import (
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/table"
)

// matrixMarket is the header of a Matrix Market file.
type matrixMarket struct {
	*reading
	dense, symmetric bool
	values           int // numbers in an entry: 0 for a pattern, 2 if complex
	sizeLine         line
	rows, columns    int
	entries          int
}

func readMatrixMarket(r *reading) error {
	m, lines := &matrixMarket{reading: r}, &lineReader{reading: r}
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
		return r.faultf(m.sizeLine, "the header promises %d entries, but the file holds %d; is it cut short, or was it edited?", m.entries, entries)
	}
	r.vertices, r.names = m.rows, csr.NumberedFrom(1)
	if m.twoMode() {
		r.vertices += m.columns
	}
	if err := r.checkDeclared(m.sizeLine, r.vertices, entries); err != nil || !m.twoMode() {
		return err
	}
	m.nameSides()
	return nil
}

func (m *matrixMarket) twoMode() bool { return m.Bipartite || m.rows != m.columns }

func (m *matrixMarket) readBanner(lines *lineReader) error {
	if !lines.nextContent("") {
		return lines.missing("its banner")
	}
	words := strings.Fields(strings.ToLower(strings.TrimLeft(lines.text, "% \t")))
	if len(words) != 5 || words[0] != "matrixmarket" || words[1] != "matrix" ||
		!slices.Contains([]string{"coordinate", "array"}, words[2]) ||
		!slices.Contains([]string{"pattern", "integer", "unsigned-integer", "real", "double", "complex"}, words[3]) ||
		!slices.Contains([]string{"general", "symmetric", "skew-symmetric", "hermitian"}, words[4]) ||
		words[2] == "array" && (words[3] == "pattern" || words[3] == "complex" || words[4] == "skew-symmetric") {
		return lines.errorf(`expected a banner like "%%%%MatrixMarket matrix coordinate real general"; without one, use --format edgelist`)
	}
	m.dense, m.symmetric, m.values = words[2] == "array", words[4] != "general", 1
	switch words[3] {
	case "pattern":
		m.values = 0
	case "complex":
		m.values = 2
	}
	if (m.values == 2 || words[4] == "skew-symmetric") && !m.Unweighted {
		return lines.errorf("complex or negative entries cannot be weights; ignore them with --unweighted")
	}
	return nil
}

func (m *matrixMarket) readSize(lines *lineReader) error {
	if !lines.nextContent("%") {
		return lines.missing("the line with its sizes")
	}
	sizes := parseCounts(strings.Fields(lines.text))
	switch {
	case m.dense && len(sizes) != 2:
		return lines.errorf("expected the numbers of rows and columns")
	case !m.dense && len(sizes) != 3:
		return lines.errorf("expected the numbers of rows, columns and entries")
	case max(sizes[0], sizes[1]) > csr.MaxVertices || sizes[0] != sizes[1] && sizes[0]+sizes[1] > csr.MaxVertices:
		return lines.errorf("the matrix is past the limit of %d vertices", csr.MaxVertices)
	case m.symmetric && sizes[0] != sizes[1]:
		return lines.errorf("a symmetric matrix must be square; should the banner say general?")
	}
	m.sizeLine, m.rows, m.columns = lines.line, sizes[0], sizes[1]
	switch {
	case !m.dense:
		m.entries = sizes[2]
	case m.symmetric:
		m.entries = m.rows * (m.rows + 1) / 2
	default:
		m.entries = m.rows * m.columns
	}
	if min(m.rows, m.columns) == 0 && (m.entries > 0 || lines.nextContent("%")) {
		return m.faultf(m.sizeLine, "a matrix without rows or columns can have no entries; check this line")
	}
	return lines.err
}

func (m *matrixMarket) readCoordinates(lines *lineReader) (int, error) {
	form := layout{
		Dialect: table.Dialect{Separator: table.Blanks}, source: 0, target: 1, weight: absent,
		minWidth: 2 + m.values, maxWidth: 2 + m.values, rows: m.rows, columns: m.columns,
		widthAdvice: "but the banner demands " + strconv.Itoa(2+m.values) + "; mend the one or the other",
	}
	if m.Unweighted {
		form.minWidth, form.maxWidth = 2, max(3, form.maxWidth)
	} else if m.values == 1 {
		form.weight = 2
	}
	counts, err := m.parseRows(lines.number, form, nil, func(batch rawBatch) error { return m.addEntries(batch.Batch) })
	return counts.edges, err
}

// readArray reads a dense matrix, column by column. A symmetric one starts each at the diagonal.
func (m *matrixMarket) readArray(lines *lineReader) (entries int, err error) {
	var list edgeList
	for row, column := 0, 0; lines.nextContent("%"); entries++ {
		if err := list.addCell(uint32(row), uint32(column), strings.TrimSpace(lines.text), m.Unweighted); err != nil {
			return 0, lines.errorf("%v", err)
		}
		if row++; row == m.rows {
			if row, column = 0, column+1; m.symmetric {
				row = column
			}
		}
	}
	if lines.err != nil || entries != m.entries {
		return entries, lines.err
	}
	return entries, m.addEntries(list.Batch)
}

func (m *matrixMarket) addEntries(batch csr.Batch) error {
	switch {
	case !m.twoMode() && m.symmetric:
		return m.add(batch, twoWay)
	case !m.twoMode():
		return m.add(batch, oneWay)
	}
	batches := []csr.Batch{batch}
	if m.symmetric {
		batches = append(batches, m.keep(mirror(batch)))
	}
	for _, batch := range batches {
		shift(batch.Edges, 0, uint32(m.rows))
	}
	return m.addAll(batches, unstated)
}

func (m *matrixMarket) nameSides() {
	names := make([]string, 0, m.vertices)
	for side, count := range []int{m.rows, m.columns} {
		for i := range count {
			names = append(names, sidePrefixes[side]+strconv.Itoa(i+1))
		}
	}
	m.names, m.sides = csr.TextNames(names), twoSides(m.rows, m.vertices)
	if !m.Bipartite {
		m.notef("the matrix is not square, so its rows and columns were taken as the two sides of a bipartite graph")
	}
	m.noteSidePrefixes()
}

// twoSides puts the first vertices on side 0 and the others on side 1.
func twoSides(first, vertices int) []uint8 {
	sides := make([]uint8, vertices)
	for v := first; v < vertices; v++ {
		sides[v] = 1
	}
	return sides
}

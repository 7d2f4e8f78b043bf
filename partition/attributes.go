package partition

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/files/container"
	"github.com/plouvain/plouvain/internal/files/table"
)

// Attribute is a property of the vertices, such as a person's department.
type Attribute struct {
	Name string
	// Values lists the distinct values. The first is "", which stands for none.
	Values []string
	// Of gives each vertex the index of its value in Values.
	Of []uint32
}

// AttributeFile is a table of vertices, matched by name with a graph's.
type AttributeFile struct {
	// Attributes has one for each column but that of the names.
	Attributes []Attribute
	// Missing counts the graph's vertices without a row, and Unknown the rows that name no vertex.
	Missing, Unknown int
	// Notes lists the guesses that the user should hear of.
	Notes []string
}

// ReadAttributes reads a table with a row for each vertex: its name, and a column for each
// attribute. The table may come in any form that [Read] takes for one. name is for messages,
// and encoding is as in [ReadOptions]. An empty cell is no value, nor is NA or the like
// unless it is in quotes. A table that fits g only in part is no error.
func ReadAttributes(ctx context.Context, r io.Reader, name string, g *csr.Graph, encoding string) (*AttributeFile, error) {
	content, err := container.Open(ctx, r, name, container.Options{})
	if err != nil {
		return nil, err
	}
	defer content.Close()
	a := &attributeReader{name: content.Name, index: nameIndex{graph: g}, hasRow: make([]bool, g.Vertices())}
	if err := a.read(ctx, content, encoding); err != nil {
		return nil, content.Locate(err)
	}
	a.file.Notes = append(content.Notes, a.file.Notes...)
	return a.finish()
}

// attributeReader gathers the rows of a table under the vertices that they name.
type attributeReader struct {
	file   AttributeFile
	name   string
	index  nameIndex
	hasRow []bool

	header     []string
	nameColumn int
	positions  []int // of the attributes in the header
	columns    []labelColumn
	matched    int
	firstGap   string // the first word, such as NA, that was taken for no value
}

func (a *attributeReader) errorf(format string, args ...any) error {
	return &table.Error{Name: a.name, Problem: fmt.Sprintf(format, args...)}
}

func (a *attributeReader) note(format string, args ...any) {
	a.file.Notes = append(a.file.Notes, fmt.Sprintf(format, args...))
}

func (a *attributeReader) read(ctx context.Context, content *container.Content, encoding string) error {
	sample, err := content.DecodedSample(encoding)
	if err != nil {
		return err
	}
	if content.Format == container.NPZ || content.Binary != "" || graphStart.MatchString(sample) || jsonStart.MatchString(sample) {
		return a.errorf("attributes are read from a table of vertices: CSV, TSV, Parquet, JSON Lines or a workbook")
	}
	rows, err := table.NewReader(ctx, content.Input, content.Name, func(fields []string) bool {
		// A row that names a vertex is data, even if it holds a word such as ID, which is also Indonesia.
		return len(fields) > 1 && findHeadings(fields, vertexHeadings...) != nil && !slices.ContainsFunc(fields, a.index.knows)
	})
	if err != nil {
		return err
	}
	defer rows.Close()
	hasHeader, err := a.chooseColumns(rows.Sample)
	if err == nil && hasHeader {
		_, err = rows.Next()
	}
	for err == nil {
		err = a.addRow(rows)
	}
	a.file.Notes = append(rows.Notes(), a.file.Notes...)
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// chooseColumns finds the header and the column of names in the first rows.
func (a *attributeReader) chooseColumns(sample []table.Row) (hasHeader bool, err error) {
	if len(sample) == 0 {
		return false, a.errorf("it has no row with a vertex and its attributes")
	}
	first, width := sample[0].Fields, 0
	for _, row := range sample {
		width = max(width, len(row.Fields))
	}
	hasHeader = findHeadings(first, vertexHeadings...) != nil || !a.index.knows(first[0]) && !table.IsNumber(first[0])
	if hasHeader {
		a.header, sample = slices.Clone(first), sample[1:]
		if len(sample) > 0 && len(sample[0].Fields) == len(first)+1 && findHeadings(first, vertexHeadings...) == nil {
			a.header = slices.Insert(a.header, 0, "") // R gives its row names no heading
		}
		a.nameColumn = a.columnOfNames(sample)
	} else {
		a.note("there is no header, so the attributes are called column_2 and so on")
		for column := range width {
			a.header = append(a.header, "column_"+strconv.Itoa(column+1))
		}
	}
	for position, heading := range a.header {
		if position == a.nameColumn || heading == "" { // pandas leaves its index unnamed
			continue
		}
		if slices.Index(a.header, heading) != position {
			return false, a.errorf("two columns are named %s", table.Quote(heading))
		}
		a.columns, a.positions = append(a.columns, newLabelColumn(len(a.hasRow))), append(a.positions, position)
	}
	if a.positions == nil {
		return false, a.errorf("it has only the vertices' names; add a column for each attribute")
	}
	return hasHeader, nil
}

// columnOfNames returns the column "vertex", or else the one that names the most vertices in the sample. Row
// numbers or counts can match numbered vertices by chance, so a heading such as "id" wins with half as many.
func (a *attributeReader) columnOfNames(sample []table.Row) int {
	if named := findHeadings(a.header, "vertex"); named != nil {
		return named[0]
	}
	known := make([]int, len(a.header))
	for column := range known {
		known[column] = a.index.countKnown(sample, column)
	}
	most := slices.Max(known)
	for _, column := range findHeadings(a.header, vertexHeadings...) {
		if 2*known[column] >= most {
			return column
		}
	}
	best := slices.Index(known, most)
	if best > 0 || len(known) > 2 && 2*slices.Max(known[1:]) > most {
		a.note(`the vertices' names were taken from column %d, %s; call another "vertex" to pick it`, best+1, table.Quote(a.header[best]))
	}
	return best
}

// addRow reads the next row, or returns io.EOF.
func (a *attributeReader) addRow(rows *table.Reader) error {
	fields, err := rows.Next()
	switch {
	case err != nil:
		return err
	case len(fields) > len(a.header):
		return rows.Errorf("the row has %d cells and the header %d; put values that hold the separator in quotes", len(fields), len(a.header))
	case slices.Equal(fields, a.header): // of files joined end to end
		return nil
	}
	name := table.CellAt(fields, a.nameColumn)
	v, known := a.index.find(name, func(v int) bool { return a.hasRow[v] })
	if !known {
		a.file.Unknown++
		return nil
	}
	for i, position := range a.positions {
		value, column := table.CellAt(fields, position), &a.columns[i]
		if value != "" && table.IsMissing(value) && !rows.IsLiteral(position) {
			if a.firstGap == "" && table.MayBeName(value) {
				a.firstGap = strings.Clone(value)
			}
			value = ""
		}
		if a.hasRow[v] && column.label(v) != value {
			return rows.Errorf("an earlier row gives %s the %s %s; keep one row for each vertex",
				table.Quote(name), table.Quote(a.header[position]), table.Quote(column.label(v)))
		}
		column.set(v, value)
	}
	if !a.hasRow[v] {
		a.hasRow[v] = true
		a.matched++
	}
	return nil
}

func (a *attributeReader) finish() (*AttributeFile, error) {
	if a.matched == 0 && len(a.hasRow) > 0 {
		return nil, a.errorf("none of its rows names a vertex of the graph, whose first is %s; does it belong to this graph?",
			table.Quote(a.index.graph.Name(0)))
	}
	if a.firstGap != "" {
		a.note("%s was taken to mean no value; in quotes it is one", a.firstGap)
	}
	a.file.Missing = len(a.hasRow) - a.matched
	for i, position := range a.positions {
		column := &a.columns[i]
		a.file.Attributes = append(a.file.Attributes, Attribute{strings.Clone(a.header[position]), column.labels, column.ofVertex})
	}
	return &a.file, nil
}

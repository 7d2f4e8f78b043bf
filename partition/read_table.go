package partition

import (
	"context"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/plouvain/plouvain/internal/files/table"
)

// The headings that other tools and people use, best first, as plainHeading
// spells them. Gephi's "Label" is a name, and scikit-learn's a community.
var (
	vertexHeadings    = []string{"vertex", "node", "vertexid", "nodeid", "id", "name", "label"}
	communityHeadings = []string{
		"community", "communityid", "modularityclass", "cluster", "clusterid", "membership", "partition",
		"module", "truth", "groundtruth", "group", "class", "block", "label",
	}
)

// plainHeading drops case, blanks and punctuation: "Node ID" is "nodeid".
func plainHeading(heading string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '.' {
			return unicode.ToLower(r)
		}
		return -1
	}, heading)
}

// findHeadings returns the positions in header of those wanted, in their order.
func findHeadings(header []string, wanted ...string) (positions []int) {
	for _, word := range wanted {
		word = plainHeading(word)
		if i := slices.IndexFunc(header, func(heading string) bool { return plainHeading(heading) == word }); i >= 0 {
			positions = append(positions, i)
		}
	}
	return positions
}

// isHeader recognises a row that names both columns, or the one that was asked for.
func (m *matcher) isHeader(fields []string) bool {
	names, communities := findHeadings(fields, vertexHeadings...), findHeadings(fields, communityHeadings...)
	if m.Column != "" && !isWhole(m.Column) {
		return len(fields) > 1 && findHeadings(fields, m.Column) != nil
	}
	return len(names) > 0 && slices.ContainsFunc(communities, func(i int) bool { return i != names[0] })
}

// rowShape says where a row's cells are.
type rowShape struct {
	name   int
	labels []int // the communities, then the levels
	cells  []string
}

func (m *matcher) addRow(shape *rowShape, fields []string, line int) {
	shape.cells = shape.cells[:0]
	for _, position := range shape.labels {
		shape.cells = append(shape.cells, cell(fields, position))
	}
	m.add(cell(fields, shape.name), line, shape.cells...)
}

func cell(fields []string, position int) string {
	if position < len(fields) {
		return fields[position]
	}
	return ""
}

// shapeOf chooses the columns from their headings and the first row below them.
func (m *matcher) shapeOf(header, first []string) (*rowShape, error) {
	m.hasColumns = true
	var named []int
	for i, heading := range header {
		if heading != "" || len(header) == 2 { // pandas leaves its index unnamed
			named = append(named, i)
		}
	}
	communities := findHeadings(header, communityHeadings...)
	if m.Column != "" {
		communities = findHeadings(header, m.Column)
		if position, numbered := m.columnPosition(len(header)); communities == nil && numbered {
			communities = []int{position}
		} else if communities == nil {
			return nil, m.errorf("it has no column %q; its columns are %s", m.Column, table.Quote(strings.Join(header, ", ")))
		}
	}
	names := findHeadings(header, vertexHeadings...)
	if m.Column == "" && len(communities) > 0 && plainHeading(header[communities[0]]) == "label" &&
		(len(named) > 2 || len(names) == 1 && communities[0] == named[0]) {
		communities = nil // it may as well be a name
	}
	isCommunity := func(i int) bool { return len(communities) > 0 && i == communities[0] }
	if names = slices.DeleteFunc(names, isCommunity); len(names) == 0 {
		names = slices.DeleteFunc(append(slices.Clone(named), 0), isCommunity)
	}
	if len(names) == 0 {
		return nil, m.errorf("it has no column of vertex names")
	}
	shape := &rowShape{name: names[max(0, slices.IndexFunc(names, func(i int) bool { return m.index.knows(cell(first, i)) }))]}
	if communities == nil {
		if communities = slices.DeleteFunc(named, func(i int) bool { return i == shape.name }); len(communities) != 1 {
			return nil, m.errorf("which of the columns %s holds the communities? Call it \"community\", or give score its name in --column or --truth-column", table.Quote(strings.Join(header, ", ")))
		}
	}
	shape.labels = append([]int{communities[0]}, m.levelPositions(header)...)
	return shape, nil
}

// columnPosition returns where Column is, if it is the number of one of so many columns.
func (m *matcher) columnPosition(width int) (position int, numbered bool) {
	number, err := strconv.Atoi(m.Column)
	return number - 1, err == nil && number >= 1 && number <= width
}

func (m *matcher) levelPositions(header []string) (positions []int) {
	for m.Levels {
		found := findHeadings(header, "level_"+strconv.Itoa(len(positions)+1))
		if found == nil {
			break
		}
		positions, m.columns = append(positions, found[0]), append(m.columns, newLabelColumn(m.graph.Vertices()))
	}
	return positions
}

func (m *matcher) readTable(ctx context.Context, input *table.Input) error {
	rows, err := table.NewReader(ctx, input, input.Name, m.isHeader)
	if err != nil {
		return err
	}
	defer rows.Close()
	first, err := rows.Next()
	switch {
	case err != nil:
	case len(first) == 1 || strings.EqualFold(first[0], "*vertices"): // Pajek's .clu
		err = m.readLabels(rows, first)
	case m.isHeader(first) || !m.index.knows(first[0]) && !table.IsNumber(first[0]):
		err = m.readBelowHeader(rows, slices.Clone(first))
	default:
		err = m.readPairs(rows, first)
	}
	m.file.Notes = append(rows.Notes(), m.file.Notes...)
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// readLabels reads one label a line, below an optional heading.
func (m *matcher) readLabels(rows *table.Reader, first []string) error {
	var labels []string
	if len(first) == 1 {
		labels = append(labels, first[0])
	}
	fields, err := rows.Next()
	for ; err == nil; fields, err = rows.Next() {
		if len(fields) > 1 {
			return rows.Errorf("the rows above hold one label each; give every row a vertex's name and its community")
		}
		labels = append(labels, fields[0])
	}
	if !errors.Is(err, io.EOF) {
		return err
	}
	if len(labels) > 0 && !table.IsNumber(labels[0]) && !slices.Contains(labels[1:], labels[0]) &&
		(len(labels) == m.graph.Vertices()+1 || findHeadings(labels[:1], communityHeadings...) != nil) {
		if findHeadings(labels[:1], vertexHeadings...) != nil && findHeadings(labels[:1], communityHeadings...) == nil {
			return m.errorf("its only column is %s; add one with the communities", table.Quote(labels[0]))
		}
		m.note("%s was taken as a heading", table.Quote(labels[0]))
		labels = labels[1:]
	}
	return m.addInOrder(labels)
}

func (m *matcher) readBelowHeader(rows *table.Reader, header []string) error {
	if !m.isHeader(header) {
		m.note("line %d, %s, was taken as a header", rows.Line(), table.Quote(strings.Join(header, " ")))
	}
	fields, err := rows.Next()
	if err != nil {
		return err
	}
	if len(fields) == len(header)+1 && (fields[0] == "1" || findHeadings(header, vertexHeadings...) == nil && m.index.knows(fields[0])) {
		header = slices.Insert(header, 0, "") // R gives its row names no heading
	}
	shape, err := m.shapeOf(header, fields)
	for ; err == nil; fields, err = rows.Next() {
		if len(fields) > len(header) {
			return rows.Errorf("the row has %d cells and the header %d; put names that hold the separator in quotes", len(fields), len(header))
		}
		if !slices.Equal(fields, header) { // of files joined end to end
			m.addRow(shape, fields, rows.Line())
		}
	}
	return err
}

// readPairs reads a table without a header. Numbers may follow the label, as in
// Infomap's files; more text is more likely a name or label that was split.
func (m *matcher) readPairs(rows *table.Reader, fields []string) (err error) {
	width := max(2, len(fields))
	position, numbered := m.columnPosition(width)
	if m.hasColumns = numbered; !numbered {
		if position = 1; width > 2 {
			m.note("there is no header, so column 2 was taken as the community")
		}
	}
	for shape := (&rowShape{labels: []int{position}}); err == nil; fields, err = rows.Next() {
		if len(fields) > width || len(fields) > 2 && !numbered && !table.IsNumber(fields[2]) {
			return rows.Errorf(`expected a vertex and its community; quote names that hold the separator, or add a header with "vertex" and "community"; ` +
				"if each line is one group, give score --groups or --truth-groups")
		}
		m.addRow(shape, fields, rows.Line())
	}
	return err
}

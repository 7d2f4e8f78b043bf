package partition

import (
	"context"
	"errors"
	"io"
	"regexp"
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
	// vagueHeadings are those of communityHeadings that often name some other property of a vertex.
	vagueHeadings = []string{"group", "class", "block", "label"}
	// methodHeading matches the headings that tools make up for their results, such as leiden_0.5 and seurat_clusters.
	methodHeading = regexp.MustCompile(`(?i)leiden|louvain|cluster|community|communities|infomap`)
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
		shape.cells = append(shape.cells, table.CellAt(fields, position))
	}
	if m.timeColumn != nil {
		m.rowTime = table.CellAt(fields, m.timeColumn[0])
	}
	m.add(table.CellAt(fields, shape.name), line, shape.cells...)
}

// shapeOf chooses the columns from their headings and the rows below them, of which first is one.
func (m *matcher) shapeOf(header, first []string) (*rowShape, error) {
	m.hasColumns = true
	if m.Times != nil {
		m.timeColumn = findHeadings(header, "time", "window")
	}
	var named []int
	for i, heading := range header {
		if (heading != "" || len(header) == 2) && !slices.Contains(m.timeColumn, i) { // pandas leaves its index unnamed
			named = append(named, i)
		}
	}
	names := findHeadings(header, vertexHeadings...)
	communities, err := m.likelyCommunities(header)
	if err != nil {
		return nil, err
	}
	if m.Column == "" && (len(named) > 2 || len(names) == 1 && names[0] == named[0]) {
		communities = slices.DeleteFunc(communities, func(i int) bool { return plainHeading(header[i]) == "label" }) // it may as well be a name
	}
	isCommunity := func(i int) bool { return len(communities) > 0 && i == communities[0] }
	names = slices.DeleteFunc(names, isCommunity)
	if len(names) == 0 {
		names = slices.DeleteFunc(append(slices.Clone(named), 0), isCommunity)
	}
	if len(names) == 0 {
		return nil, m.errorf("it has no column of vertex names")
	}
	shape := &rowShape{name: m.columnOfNames(names, first)}
	isName := func(i int) bool { return i == shape.name }
	community, err := m.chooseCommunities(header, slices.DeleteFunc(communities, isName), slices.DeleteFunc(named, isName))
	shape.labels = append([]int{community}, m.levelPositions(header)...)
	return shape, err
}

// likelyCommunities returns the column that the options pick, or else those whose headings suggest communities, best first.
func (m *matcher) likelyCommunities(header []string) ([]int, error) {
	if m.Column == "" {
		likely := findHeadings(header, communityHeadings...)
		for i, heading := range header {
			if methodHeading.MatchString(heading) && !slices.Contains(likely, i) {
				likely = append(likely, i)
			}
		}
		return likely, nil
	}
	if exact := slices.Index(header, m.Column); exact >= 0 { // findHeadings cannot tell res_1_0 from res_10
		return []int{exact}, nil
	}
	if picked := findHeadings(header, m.Column); picked != nil {
		return picked, nil
	}
	if position, numbered := m.columnPosition(len(header)); numbered {
		return []int{position}, nil
	}
	return nil, m.errorf("it has no column %q; its columns are %s", m.Column, table.Quote(strings.Join(header, ", ")))
}

// chooseCommunities takes the best of the likely columns, and says so if there was a choice.
// It refuses if none is clearly best. others are all the columns but that of the names.
func (m *matcher) chooseCommunities(header []string, likely, others []int) (int, error) {
	if len(likely) == 0 {
		likely = others
	}
	var quoted []string
	madeUp := false
	for _, i := range likely {
		quoted = append(quoted, table.Quote(header[i]))
		madeUp = madeUp || !slices.Contains(communityHeadings, plainHeading(header[i]))
	}
	best := ""
	if len(likely) > 0 {
		best = plainHeading(header[likely[0]])
	}
	plain := slices.Contains(communityHeadings, best) && !slices.Contains(vagueHeadings, best)
	switch {
	case len(likely) == 0, len(likely) > 1 && madeUp && !plain:
		return 0, m.errorf(`which of the columns %s holds the communities? Call it "community", or give score its name in --column or --truth-column`,
			strings.Join(quoted[:min(len(quoted), listedColumns)], ", "))
	case len(likely) > 1:
		m.note("the communities were taken from column %s, not from %s; score's --column and --truth-column pick another",
			quoted[0], strings.Join(quoted[1:min(len(quoted), listedColumns)], " or "))
	case m.Column == "" && len(others) > 1 && !plain:
		m.note("the communities were taken from column %s; score's --column and --truth-column pick another", quoted[0])
	}
	return likely[0], nil
}

// listedColumns is how many headings a message shows.
const listedColumns = 20

// columnOfNames returns the first of the columns that names the most vertices, in one row and in the sample.
func (m *matcher) columnOfNames(columns []int, first []string) (best int) {
	most := -1
	for _, column := range columns {
		if known := m.index.countKnown(append(m.sample, table.Row{Fields: first}), column); known > most {
			best, most = column, known
		}
	}
	return best
}

// labelsComeFirst reports whether each row of the sample is a community and then a vertex. The community
// is a name that no vertex has, or is one of its own members, as MMseqs2 writes clusters.
func (m *matcher) labelsComeFirst() bool {
	var labels, names tokenCount
	ownMembers := 0
	for _, row := range m.sample {
		if len(row.Fields) != 2 {
			return false
		}
		labels.add(&m.index, row.Fields[:1])
		names.add(&m.index, row.Fields[1:])
		if row.Fields[0] == row.Fields[1] {
			ownMembers++
		}
	}
	return m.Column == "" && labels.repeats() && !names.repeats() && names.known == names.cells &&
		(labels.known == 0 || ownMembers == len(labels.seen) && (ownMembers > 1 || labels.numbers == 0))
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
	m.sample = rows.Sample
	first, err := rows.Next()
	switch {
	case err != nil:
	case len(first) == 1 || strings.EqualFold(first[0], "*vertices"): // Pajek's .clu
		err = m.readLabels(rows, first)
	case m.labelsComeFirst():
		m.note(`each row was taken as a community and then a vertex; if it is the other way round, add a header with "vertex" and "community"`)
		err = m.readRows(rows, first, &rowShape{name: 1, labels: []int{0}}, 2)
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
func (m *matcher) readPairs(rows *table.Reader, fields []string) error {
	width := max(2, len(fields))
	position, numbered := m.columnPosition(width)
	if m.hasColumns = numbered; !numbered {
		if position = 1; width > 2 {
			m.note("there is no header, so column 2 was taken as the community")
		}
	}
	return m.readRows(rows, fields, &rowShape{labels: []int{position}}, width)
}

// readRows reads the rows of a table without a header, from the one in fields on.
func (m *matcher) readRows(rows *table.Reader, fields []string, shape *rowShape, width int) (err error) {
	for ; err == nil; fields, err = rows.Next() {
		if len(fields) > width || len(fields) > 2 && !m.hasColumns && !table.IsNumber(fields[2]) {
			return rows.Errorf(`expected a vertex and its community; quote names that hold the separator, or add a header with "vertex" and "community"; ` +
				"if each line is one group, give score --groups or --truth-groups")
		}
		m.addRow(shape, fields, rows.Line())
	}
	return err
}

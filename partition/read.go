package partition

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/internal/files/container"
	"github.com/plouvain/plouvain/internal/files/table"
)

// ReadOptions says which columns of a partition file to read.
type ReadOptions struct {
	// Column is the column of communities, by name or by number from 1, or the
	// vertex attribute of a graph file. "" finds it.
	Column string
	// Groups says that each line lists the members of one group. Without it,
	// that is told from the content.
	Groups bool
	// Encoding is as in graphio.Options, but only for a text whose start is not
	// UTF-8: one that [Write] wrote is read rightly beside a graph in any encoding.
	Encoding string
	// Levels also reads the columns level_1, level_2 and so on.
	Levels bool
	// Missing says whether a label such as NA, among labels that are words, means that its
	// vertex has no community. Among numbers it always does, and so does an empty label.
	Missing graphio.Missing
	// Times, if not nil, gives each vertex a time, in a graph that has a name once for each of its times. Dates are seconds
	// since 1970. A row is then matched by its name and its column "time", or without that column by its name for all times.
	Times *Times
}

// Times gives each vertex of a graph a time.
type Times struct{ OfVertex []float64 }

// File is a partition file, matched by name with a graph's vertices.
type File struct {
	// Communities is canonical and covers the graph: a missing vertex is alone.
	Communities Partition
	// Labels holds each community's text in the file, or "" for a missing vertex.
	Labels []string
	// Levels holds the level columns, if they were asked for.
	Levels Hierarchy
	// Missing counts the graph's vertices without a label, Unknown the rows that
	// name no vertex, and Conflicts those that give a vertex a second community.
	// Such rows are passed over, except that [File.Cover] keeps the last kind.
	Missing, Unknown, Conflicts int
	// UnknownLabels lists the distinct labels of the rows counted in Unknown.
	UnknownLabels []string
	// Notes lists the guesses that the user should hear of.
	Notes []string

	mismatches         []string
	name, firstUnknown string
	matched            int // the rows that name a vertex
	further            []membership
	unknownRows        map[string]int // by label
}

// Mismatch says on one line, with examples, how the file fails to give every
// vertex one community. It is nil if Missing, Unknown and Conflicts are all 0.
func (f *File) Mismatch() error {
	if f.mismatches == nil {
		return nil
	}
	return &table.Error{Name: f.name, Problem: strings.Join(f.mismatches, "; ")}
}

// Comparable refuses a file of known groups that fits the graph too badly for a
// comparison to mean anything. Groups that are known for only some vertices are
// fine, and so are a few names beyond the graph. Both at once is the mark of
// names that are off by one.
func (f *File) Comparable() error {
	switch {
	case f.Unknown > f.matched:
		return &table.Error{Name: f.name, Problem: fmt.Sprintf("the comparison would leave out %d of its %d names, which are not in the graph (the first is %s); "+
			"if the file does belong to this graph, keep only the graph's vertices in it", f.Unknown, f.Unknown+f.matched, f.firstUnknown)}
	case f.Missing > 0 && f.Unknown > 0:
		return f.Mismatch()
	}
	return nil
}

// Read reads a partition of g's vertices; name is for messages. It takes what
// [Write] writes, tables of names and labels with or without a header, one label
// a line in g's order, one group a line, the JSON forms of these, and a graph
// file with a vertex attribute. It may be compressed, in an archive or a workbook,
// and in any common encoding; docs/scoring.md has the rules.
// A file that fits g only in part is no error: see [File.Mismatch].
func Read(ctx context.Context, r io.Reader, name string, g *csr.Graph, options ReadOptions) (*File, error) {
	content, err := container.Open(ctx, r, name, container.Options{})
	if err != nil {
		return nil, err
	}
	defer content.Close()
	m := newMatcher(g, content.Name, options)
	if options.Times != nil {
		if err := m.indexTimes(ctx); err != nil {
			return nil, err
		}
	}
	if err := m.read(ctx, content); err != nil {
		return nil, content.Locate(err)
	}
	m.file.Notes = append(content.Notes, m.file.Notes...)
	return m.finish()
}

// read tells the file's syntax, each of which hands its rows to add.
func (m *matcher) read(ctx context.Context, content *container.Content) error {
	input := content.Input
	sample, err := input.DecodedSample(m.Encoding)
	switch {
	case err != nil:
		return err
	case content.Format == container.NPZ:
		return m.errorf("an .npz file is not read as a partition; save the labels with numpy.save")
	case input.Binary == table.NPY:
		return m.readNPY(ctx, input)
	case content.Format == container.Parquet, content.Format == container.JSONLines:
		return m.readTable(ctx, input)
	case graphStart.MatchString(sample):
		return m.readAttribute(ctx, input)
	case jsonStart.MatchString(sample):
		return m.readJSON(ctx, input)
	}
	survey := m.surveyLines(sample)
	if layout := survey.layout(m.ReadOptions); layout != tableRows {
		return m.readLines(input.Rows(survey.Dialect), layout)
	}
	return m.readTable(ctx, input)
}

// matcher gathers the rows of a file under the vertices that they name.
type matcher struct {
	ReadOptions
	file    File
	graph   *csr.Graph
	index   nameIndex
	columns []labelColumn // the communities, then the levels
	timeline

	sample        []table.Row // the first rows of a table
	hasColumns    bool
	rows, repeats int
	firstConflict string
}

func newMatcher(g *csr.Graph, name string, options ReadOptions) *matcher {
	return &matcher{
		ReadOptions: options, file: File{name: name, unknownRows: map[string]int{}}, graph: g,
		index: nameIndex{graph: g}, columns: []labelColumn{newLabelColumn(g.Vertices())},
	}
}

func (m *matcher) note(format string, args ...any) {
	m.file.Notes = append(m.file.Notes, fmt.Sprintf(format, args...))
}

func (m *matcher) errorf(format string, args ...any) error {
	return &table.Error{Name: m.file.name, Problem: fmt.Sprintf(format, args...)}
}

// add takes a row with a label for each column. line is 0 if it is not known.
func (m *matcher) add(name string, line int, labels ...string) {
	if labels[0] == "" {
		return
	}
	m.rows++
	vertices := m.find(name)
	for _, v := range vertices {
		m.label(int(v), name, line, labels)
	}
	if vertices != nil {
		return
	}
	if m.file.Unknown++; m.file.Unknown == 1 {
		m.file.firstUnknown = example(name, line)
		if m.rowTime != "" {
			m.file.firstUnknown += " at the time " + table.Quote(m.rowTime)
		}
	}
	label := strings.Clone(labels[0])
	if m.file.unknownRows[label]++; m.file.unknownRows[label] == 1 {
		m.file.UnknownLabels = append(m.file.UnknownLabels, label)
	}
}

// label gives a vertex the labels of a row, unless an earlier row has.
func (m *matcher) label(v int, name string, line int, labels []string) {
	switch communities := &m.columns[0]; {
	case !communities.has(v):
		for i, label := range labels {
			m.columns[i].set(v, label)
		}
	case communities.label(v) == labels[0]:
		m.repeats++
	default:
		m.file.further = append(m.file.further, membership{uint32(v), strings.Clone(labels[0])})
		if m.file.Conflicts++; m.file.Conflicts == 1 {
			m.firstConflict = example(name, line)
		}
	}
}

func example(name string, line int) string {
	if line == 0 {
		return table.Quote(name)
	}
	return fmt.Sprintf("%s on line %d", table.Quote(name), line)
}

// addInOrder takes labels without names, which must be one for every vertex.
func (m *matcher) addInOrder(labels []string) error {
	if len(labels) != m.graph.Vertices() {
		return m.errorf("it lists %d labels without names, but the graph has %d vertices; give each row a vertex's name and its community",
			len(labels), m.graph.Vertices())
	}
	for v, label := range labels {
		m.columns[0].set(v, label)
	}
	if m.rows = len(labels); m.rows > 0 {
		m.note("the labels have no names and were taken in the graph's order, from %s to %s",
			table.Quote(m.graph.Name(0)), table.Quote(m.graph.Name(m.rows-1)))
	}
	return nil
}

func (m *matcher) finish() (*File, error) {
	f := &m.file
	switch {
	case m.Column != "" && !m.hasColumns:
		return nil, m.errorf("it has no header, so no column is %q; give the column's number", m.Column)
	case m.rows == 0 && m.graph.Vertices() > 0:
		return nil, m.errorf("it has no row with a vertex and its community")
	case m.rows == f.Unknown && m.graph.Vertices() > 0:
		return nil, m.errorf("none of its names, such as %s, is in the graph, whose first vertex is %s; does it belong to this graph?",
			f.firstUnknown, table.Quote(m.graph.Name(0)))
	}
	f.matched = m.rows - f.Unknown
	m.settleMissingLabels()
	f.Communities, f.Labels = m.columns[0].canonical()
	for _, column := range m.columns[1:] {
		level, _ := column.canonical()
		f.Levels = append(f.Levels, level)
	}
	if m.repeats > 0 {
		m.note("rows that repeat an earlier one were passed over (%d)", m.repeats)
	}
	m.noteStrayLabel()
	m.describeMismatches()
	return f, nil
}

// settleMissingLabels takes labels such as NA off their vertices. Among other words
// such a word may be a community's name, so there it stays unless the options say otherwise.
func (m *matcher) settleMissingLabels() {
	column := &m.columns[0]
	isWord := func(label string) bool { return !table.IsMissing(label) && !table.IsNumber(label) }
	keepsWords := m.Missing != graphio.MissingDrop && slices.ContainsFunc(column.labels, isWord)
	dropped := map[string]bool{}
	for _, label := range column.labels[1:] {
		switch {
		case !table.IsMissing(label):
		case keepsWords && table.MayBeName(label):
			m.note("the label %s often marks a missing value, but counts as a community; with --missing drop it means none", table.Quote(label))
		default:
			m.note("the label %s was taken to mean no community", table.Quote(label))
			dropped[label] = true
		}
	}
	if len(dropped) == 0 {
		return
	}
	for v := range column.ofVertex {
		if dropped[column.label(v)] {
			column.set(v, "")
		}
	}
	m.file.further = slices.DeleteFunc(m.file.further, func(row membership) bool { return dropped[row.label] })
}

// noteStrayLabel points at a word among numbers, such as "unknown", which is probably a gap.
func (m *matcher) noteStrayLabel() {
	labels := m.columns[0].labels[1:]
	words := slices.DeleteFunc(slices.Clone(labels), func(label string) bool { return table.IsNumber(label) || table.IsMissing(label) })
	if len(words) > 0 && 2*len(words) < len(labels) {
		m.note("the label %s is not a number like most others and counts as a community; an empty cell means none", table.Quote(words[0]))
	}
}

func (m *matcher) describeMismatches() {
	f, firstMissing := &m.file, ""
	for v := range m.graph.Vertices() {
		if !m.columns[0].has(v) {
			if f.Missing++; f.Missing == 1 {
				firstMissing = table.Quote(m.graph.Name(v))
			}
		}
	}
	describe := func(count int, one, many, first string) {
		if count == 1 {
			f.mismatches = append(f.mismatches, fmt.Sprintf("1 %s (%s)", one, first))
		} else if count > 1 {
			f.mismatches = append(f.mismatches, fmt.Sprintf("%d %s (the first is %s)", count, many, first))
		}
	}
	describe(f.Missing, "vertex of the graph has no community", "vertices of the graph have no community", firstMissing)
	describe(f.Unknown, "name is not in the graph", "names are not in the graph", f.firstUnknown)
	describe(f.Conflicts, "row gives a vertex a second community", "rows give a vertex a second community", m.firstConflict)
}

// labelColumn numbers the distinct labels of a column from 1; 0 is no label.
type labelColumn struct {
	ofVertex []uint32
	numbers  map[string]uint32
	labels   []string
}

func newLabelColumn(vertices int) labelColumn {
	return labelColumn{make([]uint32, vertices), make(map[string]uint32), []string{""}}
}

func (c *labelColumn) has(v int) bool { return c.ofVertex[v] != 0 }

func (c *labelColumn) label(v int) string { return c.labels[c.ofVertex[v]] }

func (c *labelColumn) set(v int, label string) {
	number, known := c.numbers[label]
	if !known && label != "" {
		label, number = strings.Clone(label), uint32(len(c.labels)) // not a whole chunk of the file
		c.numbers[label], c.labels = number, append(c.labels, label)
	}
	c.ofVertex[v] = number
}

func (c *labelColumn) canonical() (Partition, []string) {
	numbers, unused := slices.Clone(c.ofVertex), uint32(len(c.labels))
	for v, number := range numbers {
		if number == 0 {
			numbers[v] = unused
			unused++
		}
	}
	p := FromLabels(numbers)
	labels := make([]string, p.Count())
	for v, community := range p {
		labels[community] = c.label(v)
	}
	return p, labels
}

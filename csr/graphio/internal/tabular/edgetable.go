// Package tabular reads and writes graphs that are tables.
package tabular

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/naming"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/table"
)

// edgeTable is a file with an edge in each row.
type edgeTable struct {
	*load.Job
	layout
	lines    int // before the first row of edges
	width    int // of that row
	declares load.Direction

	// countLine is a first row that may count the vertices and edges instead of
	// being an edge. Only the end of the file can tell.
	countLine       load.Line
	countLineValues []int
	// numbered, unless 0, says that 1 to numbered are vertices, with or without edges.
	numbered int
	// guessedWeight means that nothing but its place makes the column a weight.
	guessedWeight bool

	counts rowCounts
}

// ReadEdgeList reads a table.
func ReadEdgeList(r *load.Job) error {
	t := &edgeTable{Job: r}
	if err := t.guessLayout(); err != nil {
		return err
	}
	if err := t.read(); err != nil {
		return err
	}
	if t.Count == 0 {
		return r.Faultf(load.Line{}, "the file holds no edges; it has only comments or a header")
	}
	if match := snapCounts.FindStringSubmatch(t.comments()); match != nil {
		if stated := numeral.ParseCounts(match[1:]); stated != nil && t.counts.edges != stated[0] && t.counts.edges != 2*stated[0] {
			r.Notef("a comment promises %s, but the file holds %d; is it complete?", load.Counted(stated[0], "edge"), t.counts.edges)
		}
	}
	return nil
}

var snapCounts = regexp.MustCompile(`# Nodes: \d+ Edges: (\d+)`)

// comments returns the comment lines that open the file.
func (t *edgeTable) comments() string {
	length := 0
	for text := range strings.Lines(t.Sample) {
		if load.IsContent(text, "#%") {
			break
		}
		length += len(text)
	}
	return t.Sample[:length]
}

// read parses the rows and numbers the vertices.
func (t *edgeTable) read() (err error) {
	names := naming.NewIndex(t.Bipartite)
	names.Sorted = t.SortNames
	var held []naming.RawBatch
	t.counts, err = parseRows(t.Job, t.lines, t.layout, names.Words, func(batch naming.RawBatch) error {
		if t.Visit == nil {
			held = append(held, batch)
			return nil
		}
		names.Admit(batch)
		return t.Add(batch.Batch, t.declares)
	})
	if err != nil {
		return err
	}

	found := t.collectNames(held, names)
	batches := make([]csr.Batch, len(held), len(held)+1)
	for i, batch := range held {
		batches[i] = batch.Batch
	}
	if edge := t.settleCountLine(found); edge.Edges != nil {
		found.Admit(edge)
		names.First = slices.Compact([]uint32{edge.Edges[0].From, edge.Edges[0].To})
		if t.Visit == nil {
			batches = append(batches, edge.Batch)
		} else if err := t.Add(edge.Batch, t.declares); err != nil {
			return err
		}
	}
	if _, least, greatest := found.Span(); least >= 1 && greatest <= t.numbered {
		t.includeRange(found, 1, t.numbered)
	}
	t.noteStrays(names.Texts)
	t.noteLookalikes(names.Texts)
	t.Vertices = found.Number(t.Team, batches)
	if names.Shared > 0 {
		t.NoteSidePrefixes()
	}
	t.noteRows()
	return t.AddAll(batches, t.declares)
}

// collectNames admits the batches to a bitmap if it can, and otherwise to names.
func (t *edgeTable) collectNames(batches []naming.RawBatch, names *naming.Index) naming.Collector {
	largest := max(t.counts.largest, t.numbered)
	if t.countLineValues != nil {
		largest = max(largest, t.countLineValues[0], t.countLineValues[1])
	}
	if t.Visit == nil && !t.Bipartite && len(names.Words.Known()) == 0 && naming.SuitsBitmap(largest, t.counts.edges) {
		present := naming.NewBitmap(largest)
		t.Team.Each(len(batches), func(_, i int) { present.Admit(batches[i]) })
		return present
	}
	for _, batch := range batches {
		t.Team.Check()
		names.Admit(batch)
	}
	return names
}

// includeRange makes vertices of the count names from first.
func (t *edgeTable) includeRange(found naming.Collector, first, count int) {
	if t.Bipartite || !load.Plausible(count, t.counts.edges) {
		return
	}
	for name := first; name < first+count; name++ {
		if name%(1<<16) == 0 {
			t.Team.Check()
		}
		found.Include(uint32(name))
	}
}

// settleCountLine returns the opening row as an edge, unless it counts what follows.
func (t *edgeTable) settleCountLine(found naming.Collector) (edge naming.RawBatch) {
	if t.countLineValues == nil {
		return edge
	}
	counts, rows, text := t.countLineValues, t.counts.edges, table.Quote(t.countLine.Text)
	vertices, edges := counts[0], counts[len(counts)-1]
	names, least, greatest := found.Span()
	inRange := least >= 0 && (greatest < vertices || greatest == vertices && least > 0)
	fits := inRange || vertices == names
	// In a small file an edge may match the counts by chance, so it takes a second sign.
	exact := vertices == names && !t.Bipartite
	unlikeEdge := edges > greatest || len(counts) != t.width || rows > chanceRows
	switch {
	case t.HasHeader, edges == rows && (exact || fits && unlikeEdge), 2*edges == rows && exact && unlikeEdge:
		t.Notef("line %d, %s, was taken as the counts of vertices and edges; --no-header makes it an edge", t.countLine.Number, text)
		if inRange && names < vertices {
			t.includeRange(found, min(least, 1), vertices)
		}
		return edge
	case fits && edges > max(greatest, names)+1, edges == rows && names <= vertices:
		t.Notef("line %d, %s, looks like a count of vertices and edges, but was taken as an edge, since %s on %d vertices follow; --header skips it",
			t.countLine.Number, text, load.Counted(rows, "row"), names)
	}
	edge.Edges = []csr.Edge{{From: uint32(counts[0]), To: uint32(counts[1])}}
	t.counts.edges++
	if len(counts) == 3 && t.weight == 2 {
		edge.Weights = []float64{float64(counts[2])}
		t.counts.weighted++
	}
	return edge
}

// chanceRows is the most rows whose number an edge's end may well equal by chance.
const chanceRows = 20

// noteStrays points out names among whole numbers that may be damaged ones, such as NaN and 7.0.
func (t *edgeTable) noteStrays(names []string) {
	strays, example := 0, ""
	for _, name := range names {
		if !numeral.IsInteger(name) {
			strays, example = strays+1, cmp.Or(example, name)
		}
	}
	if integers := len(names) - strays; strays > 0 && integers > 0 && !t.Bipartite && (2*strays <= integers || table.IsNumber(example)) {
		t.Notef("the names are whole numbers but for %d, such as %s; each spelling is a vertex of its own", strays, table.Quote(example))
	}
}

func (t *edgeTable) noteRows() {
	counts := t.counts
	t.Legacy = counts.legacy
	if counts.weighted > 0 && t.guessedWeight {
		t.Notef("column %d was taken as the weight; --unweighted ignores it", t.weight+1)
	}
	if counts.weighted > 0 && counts.weighted < counts.edges {
		t.Notef("%s without a weight given weight 1", load.Counted(counts.edges-counts.weighted, "row"))
	}
	if counts.tags > 0 {
		t.Notef("%s starting with # or %% taken as edges; a comment needs a space after its mark", load.Counted(counts.tags, "line"))
	}
	if counts.skippedTags > 0 {
		t.Notef("%s starting with # or %% taken as comments; put a name that starts so in quotes", load.Counted(counts.skippedTags, "line"))
	}
	if counts.repeatedHead {
		t.Notef("rows that repeat the header were skipped")
	}
}

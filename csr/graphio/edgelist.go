package graphio

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/table"
)

// edgeTable is a file with an edge in each row.
type edgeTable struct {
	*reading
	layout
	lines    int // before the first row of edges
	width    int // of that row
	declares direction

	// opening is a first row that may count the vertices and edges instead of
	// being an edge. Only the end of the file can tell.
	opening       line
	openingCounts []int
	// numbered, unless 0, says that 1 to numbered are vertices, with or without edges.
	numbered int
	// guessedWeight means that nothing but its place makes the column a weight.
	guessedWeight bool

	counts rowCounts
}

func readEdgeList(r *reading) error {
	t := &edgeTable{reading: r}
	if err := t.guessLayout(); err != nil {
		return err
	}
	if err := t.read(); err != nil {
		return err
	}
	if t.vertices == 0 {
		return r.faultf(line{}, "the file holds no edges; it has only comments or a header")
	}
	if match := snapCounts.FindStringSubmatch(t.comments()); match != nil {
		if stated := parseCounts(match[1:]); stated != nil && t.counts.edges != stated[0] && t.counts.edges != 2*stated[0] {
			r.notef("a comment promises %s, but the file holds %d; is it complete?", counted(stated[0], "edge"), t.counts.edges)
		}
	}
	return nil
}

var snapCounts = regexp.MustCompile(`# Nodes: \d+ Edges: (\d+)`)

// comments returns the comment lines that open the file.
func (t *edgeTable) comments() string {
	length := 0
	for text := range strings.Lines(t.sample) {
		if isContent(text, "#%") {
			break
		}
		length += len(text)
	}
	return t.sample[:length]
}

// read parses the rows and numbers the vertices.
func (t *edgeTable) read() (err error) {
	names := &roll{words: newInterner(), bipartite: t.Bipartite, ofSparse: map[uint32]uint32{}}
	var held []rawBatch
	t.counts, err = t.parseRows(t.lines, t.layout, names.words, func(batch rawBatch) error {
		if t.visit == nil {
			held = append(held, batch)
			return nil
		}
		names.admit(batch)
		return t.add(batch.Batch, t.declares)
	})
	if err != nil {
		return err
	}

	found := t.takeCensus(held, names)
	batches := make([]csr.Batch, len(held), len(held)+1)
	for i, batch := range held {
		batches[i] = batch.Batch
	}
	if edge := t.settleOpening(found); edge.Edges != nil {
		found.admit(edge)
		names.leaders = slices.Compact([]uint32{edge.Edges[0].From, edge.Edges[0].To})
		if t.visit == nil {
			batches = append(batches, edge.Batch)
		} else if err := t.add(edge.Batch, t.declares); err != nil {
			return err
		}
	}
	if _, least, greatest := found.span(); least >= 1 && greatest <= t.numbered {
		t.includeRange(found, 1, t.numbered)
	}
	t.noteStrays(names.texts)
	t.noteLookalikes(names.texts)
	t.vertexSet = found.number(t.team, batches)
	if names.shared > 0 {
		t.noteSidePrefixes()
	}
	t.noteRows()
	return t.addAll(batches, t.declares)
}

// takeCensus admits the batches to a bitmap if it can, and otherwise to names.
func (t *edgeTable) takeCensus(batches []rawBatch, names *roll) census {
	largest := max(t.counts.largest, t.numbered)
	if t.openingCounts != nil {
		largest = max(largest, t.openingCounts[0], t.openingCounts[1])
	}
	if t.visit == nil && !t.Bipartite && len(names.words.known()) == 0 && suitsBitmap(largest, t.counts.edges) {
		present := newBitmap(largest)
		t.team.Each(len(batches), func(_, i int) { present.admit(batches[i]) })
		return present
	}
	for _, batch := range batches {
		t.team.Check()
		names.admit(batch)
	}
	return names
}

// includeRange makes vertices of the count names from first.
func (t *edgeTable) includeRange(found census, first, count int) {
	if t.Bipartite || !believable(count, t.counts.edges) {
		return
	}
	for name := first; name < first+count; name++ {
		if name%(1<<16) == 0 {
			t.team.Check()
		}
		found.include(uint32(name))
	}
}

// settleOpening returns the opening row as an edge, unless it counts what follows.
func (t *edgeTable) settleOpening(found census) (edge rawBatch) {
	if t.openingCounts == nil {
		return edge
	}
	counts, rows, text := t.openingCounts, t.counts.edges, table.Quote(t.opening.text)
	vertices, edges := counts[0], counts[len(counts)-1]
	names, least, greatest := found.span()
	inRange := least >= 0 && (greatest < vertices || greatest == vertices && least > 0)
	fits := inRange || vertices == names
	// In a small file an edge may match the counts by chance, so it takes a second sign.
	exact := vertices == names && !t.Bipartite
	unlikeEdge := edges > greatest || len(counts) != t.width || rows > chanceRows
	switch {
	case t.Header == HeaderPresent, edges == rows && (exact || fits && unlikeEdge), 2*edges == rows && exact && unlikeEdge:
		t.notef("line %d, %s, was taken as the counts of vertices and edges; --no-header makes it an edge", t.opening.number, text)
		if inRange && names < vertices {
			t.includeRange(found, min(least, 1), vertices)
		}
		return edge
	case fits && edges > max(greatest, names)+1, edges == rows && names <= vertices:
		t.notef("line %d, %s, looks like a count of vertices and edges, but was taken as an edge, since %s on %d vertices follow; --header skips it",
			t.opening.number, text, counted(rows, "row"), names)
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
		if !isInteger(name) {
			strays, example = strays+1, cmp.Or(example, name)
		}
	}
	if integers := len(names) - strays; strays > 0 && integers > 0 && !t.Bipartite && (2*strays <= integers || table.IsNumber(example)) {
		t.notef("the names are whole numbers but for %d, such as %s; each spelling is a vertex of its own", strays, table.Quote(example))
	}
}

func (t *edgeTable) noteRows() {
	counts := t.counts
	t.legacy = counts.legacy
	if counts.weighted > 0 && t.guessedWeight {
		t.notef("column %d was taken as the weight; --unweighted ignores it", t.weight+1)
	}
	if counts.weighted > 0 && counts.weighted < counts.edges {
		t.notef("%s without a weight given weight 1", counted(counts.edges-counts.weighted, "row"))
	}
	if counts.tags > 0 {
		t.notef("%s starting with # or %% taken as edges; a comment needs a space after its mark", counted(counts.tags, "line"))
	}
	if counts.skippedTags > 0 {
		t.notef("%s starting with # or %% taken as comments; put a name that starts so in quotes", counted(counts.skippedTags, "line"))
	}
	if counts.repeatedHead {
		t.notef("rows that repeat the header were skipped")
	}
}

package tabular

import (
	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/naming"
	"github.com/plouvain/plouvain/csr/graphio/internal/shape"
	"github.com/plouvain/plouvain/internal/files/table"
)

// edgeTable is a file that names the ends of its edges: an edge table, an adjacency list or an edge index.
type edgeTable struct {
	*load.Job
	layout
	// numbered, unless 0, says that 1 to numbered[0] are vertices, with or without
	// edges. In a bipartite graph, numbered[1] says the same of the second side.
	numbered [2]int
	// combine, unless nil, rewrites the edges once all are read.
	combine func([]csr.Batch) []csr.Batch

	counts  rowCounts
	overlap overlap
}

// read parses the rows and numbers the vertices.
func (t *edgeTable) read() (err error) {
	names := naming.NewIndex(t.Team, t.Bipartite)
	defer names.Words.Free()
	names.Sorted, names.WholeNumbers = t.SortNames, true
	var held []*naming.RawBatch
	deliver := func(batch *naming.RawBatch) error {
		if t.Visit == nil {
			held = append(held, batch)
			return nil
		}
		names.Admit(batch)
		return t.add(batch.WithoutLone())
	}
	if t.Kind == shape.EdgeIndex {
		t.counts, err = t.parseEdgeIndex(names.Words, deliver)
	} else {
		t.counts, err = parseRows(t.Job, t.Lines, t.layout, names.Words, deliver)
	}
	if err != nil {
		return err
	}

	found := t.collectNames(held, names)
	batches := make([]csr.Batch, len(held), len(held)+1)
	t.Team.Each(len(held), func(_, i int) { batches[i] = held[i].WithoutLone() })
	if edge := t.settleCountLine(found); edge.Edges != nil {
		edge.Edges[0] = found.AdmitFirst(edge.Edges[0])
		if t.Visit == nil {
			batches = append(batches, edge)
		} else if err := t.add(edge); err != nil {
			return err
		}
	}
	t.includeNumbered(found, names)
	t.Vertices = found.Number(batches)
	t.noteNames(names)
	t.noteRows()
	if t.combine != nil {
		batches = t.combine(batches)
	}
	if err := t.add(batches...); err != nil {
		return err
	}
	t.warnOfOverlap(names)
	return nil
}

func (t *edgeTable) add(batches ...csr.Batch) error {
	if t.TwoKinds {
		t.overlap.mark(t.Team, batches)
	}
	return t.AddAll(batches, t.Declares)
}

// includeNumbered makes vertices of the numbers that a header declares, if the names fit them.
func (t *edgeTable) includeNumbered(found naming.Collector, names *naming.Index) {
	switch _, least, greatest := found.Span(); {
	case least < 1 || greatest > max(t.numbered[0], t.numbered[1]):
	case !t.Bipartite:
		t.includeRange(found, 1, t.numbered[0])
	case t.numbered[1] > 0 && load.Plausible(t.numbered[0]+t.numbered[1], t.counts.edges):
		names.IncludeSides(t.numbered[0], t.numbered[1])
	}
}

// collectNames admits the batches, unless they have been visited.
func (t *edgeTable) collectNames(batches []*naming.RawBatch, names *naming.Index) naming.Collector {
	if t.Visit != nil {
		return names
	}
	largest := max(t.counts.largest, t.numbered[0])
	if t.CountLineValues != nil {
		largest = max(largest, t.CountLineValues[0], t.CountLineValues[1])
	}
	return names.Collect(batches, largest)
}

// includeRange makes vertices of the count names from first.
func (t *edgeTable) includeRange(found naming.Collector, first, count int) {
	if !t.Bipartite && load.Plausible(count, t.counts.edges) {
		found.Include(first, count)
	}
}

// settleCountLine returns the first row as an edge, unless it counts what follows.
func (t *edgeTable) settleCountLine(found naming.Collector) (edge csr.Batch) {
	if t.CountLineValues == nil {
		return edge
	}
	counts, rows, text := t.CountLineValues, t.counts.edges, table.Quote(t.CountLine.Text)
	vertices, edges := counts[0], counts[len(counts)-1]
	names, least, greatest := found.Span()
	inRange := least >= 0 && (greatest < vertices || greatest == vertices && least > 0)
	fits := inRange || vertices == names
	// In a small file an edge may match the counts by chance, so it takes a second sign.
	exact := vertices == names && !t.Bipartite
	unlikeEdge := edges > greatest || len(counts) != t.FirstWidth || rows > chanceRows
	switch {
	case t.HasHeader, edges == rows && (exact || fits && unlikeEdge), 2*edges == rows && exact && unlikeEdge:
		t.Notef("line %d, %s, was taken as the counts of vertices and edges; --no-header makes it an edge", t.CountLine.Number, text)
		if inRange && names < vertices {
			t.includeRange(found, min(least, 1), vertices)
		}
		return edge
	case fits && edges > max(greatest, names)+1, edges == rows && names <= vertices:
		t.Notef("line %d, %s, looks like a count of vertices and edges, but was taken as an edge, since %s on %d vertices follow; --header skips it",
			t.CountLine.Number, text, load.Counted(rows, "row"), names)
	}
	edge.Edges = []csr.Edge{{From: uint32(counts[0]), To: uint32(counts[1])}}
	t.counts.edges++
	if len(counts) == 3 && t.WeightColumn == 2 {
		edge.Weights = []float64{float64(counts[2])}
		t.counts.weighted++
	}
	return edge
}

// chanceRows is the most rows whose number an edge's end may well equal by chance.
const chanceRows = 20

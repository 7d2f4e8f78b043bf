package numbered

import (
	"cmp"
	"math"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/naming"
	"github.com/plouvain/plouvain/internal/random"
)

// checksum sums a hash of each entry, with opposite signs for the two
// directions. The sums vanish if every edge is listed alike at both ends.
type checksum struct {
	ends, weights  uint64
	entries, loops int
}

func (m *metisFile) sumEntries() (total checksum) {
	balances := make([]checksum, len(m.chunks))
	m.Team.Each(len(m.chunks), func(_, i int) {
		chunk, sum := m.chunks[i], checksum{entries: len(m.chunks[i].Edges)}
		naming.Shift(chunk.Edges, uint32(chunk.firstVertex), 0)
		for j, edge := range chunk.Edges {
			sign := uint64(cmp.Compare(edge.From, edge.To))
			hash := random.Derive(0, uint64(min(edge.From, edge.To))<<32|uint64(max(edge.From, edge.To)))
			sum.ends += sign * hash
			sum.loops += int(^sign & 1)
			if chunk.Weights != nil {
				sum.weights += sign * random.Derive(hash, math.Float64bits(chunk.Weights[j]))
			}
		}
		balances[i] = sum
	})
	for _, sum := range balances {
		total = checksum{total.ends + sum.ends, total.weights + sum.weights, total.entries + sum.entries, total.loops + sum.loops}
	}
	return total
}

// pairEntries checks the entries against the header and each other, and adds one edge for each pair.
func (m *metisFile) pairEntries() error {
	sum, edges := m.sumEntries(), m.header.edges
	paired := sum.ends == 0
	// Tools count a self-loop as one entry, as half an edge or not at all.
	agrees := sum.entries == 2*edges || sum.entries+sum.loops == 2*edges || sum.entries-sum.loops == 2*edges || sum.entries == 2*edges+1 && sum.loops > 0
	switch {
	case m.listed < m.header.vertices && (!paired || !agrees):
		return m.Faultf(m.headerLine, "the header promises %d vertices, but the file lists %d; is it cut short? For a list of edges use --format edgelist",
			m.header.vertices, m.listed)
	case !paired && !m.Directed:
		return m.unpaired()
	case !agrees && (!m.Directed || sum.entries != edges):
		return m.Faultf(m.headerLine, "the header promises %s, each listed at both ends, but the lists hold %d neighbours; mend the header",
			load.Counted(edges, "edge"), sum.entries)
	case m.listed < m.header.vertices:
		m.Notef("the last %d vertices have no lines and were taken to have no edges", m.header.vertices-m.listed)
	}
	if err := m.CheckDeclared(m.headerLine, m.header.vertices, m.listed); err != nil {
		return err
	}
	batches := make([]csr.Batch, len(m.chunks))
	if !m.Directed && sum.weights != 0 {
		m.Notef("some edges have a different weight at each end; the heavier was kept")
		m.keepHeavier()
	}
	m.Team.Each(len(m.chunks), func(_, i int) {
		if batches[i] = m.chunks[i].Batch; !m.Directed {
			batches[i] = load.Forward(batches[i])
		}
	})
	return m.AddAll(batches, load.Unstated)
}

// entriesOf returns v's list.
func (m *metisFile) entriesOf(v uint32) (list csr.Batch) {
	chunk := m.chunkOf(int(v))
	bySource := func(edge csr.Edge, v uint32) int { return cmp.Compare(edge.From, v) }
	lo, _ := slices.BinarySearchFunc(chunk.Edges, v, bySource)
	hi, _ := slices.BinarySearchFunc(chunk.Edges, v+1, bySource)
	if list.Edges = chunk.Edges[lo:hi]; chunk.Weights != nil {
		list.Weights = chunk.Weights[lo:hi]
	}
	return list
}

// keepHeavier raises each forward entry to the weight of its backward twin.
func (m *metisFile) keepHeavier() {
	for _, chunk := range m.chunks {
		for i, edge := range chunk.Edges {
			if edge.From > edge.To {
				m.Team.Check()
				list := m.entriesOf(edge.To)
				if twin := slices.Index(list.Edges, csr.Edge{From: edge.To, To: edge.From}); twin >= 0 {
					list.Weights[twin] = max(list.Weights[twin], chunk.Weights[i])
				}
			}
		}
	}
}

// unpaired returns a fault at the first entry that has no twin.
func (m *metisFile) unpaired() error {
	const mend = "METIS lists each edge at both ends: add it, or read the lists as arcs with --directed"
	for _, chunk := range m.chunks {
		for _, edge := range chunk.Edges {
			m.Team.Check()
			if !slices.Contains(m.entriesOf(edge.To).Edges, csr.Edge{From: edge.To, To: edge.From}) {
				return m.Faultf(m.lineOf(int(edge.From)), "vertex %d lists %d, but %[2]d does not list %[1]d; %[3]s", edge.From+1, edge.To+1, mend)
			}
		}
	}
	return m.Faultf(load.Line{}, "a neighbour is repeated at only one end of its edge; %s", mend)
}

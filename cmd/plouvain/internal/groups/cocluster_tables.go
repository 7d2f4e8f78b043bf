package groups

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/engine/cocluster"
	"github.com/plouvain/plouvain/partition"
)

// clusterColumn returns a side's clusters as a column in which None is -1.
func clusterColumn(name string, side cocluster.Side) partition.Column {
	column := partition.Column{Name: name, Communities: make(partition.Partition, len(side.Cluster))}
	for v, cluster := range side.Cluster {
		column.Communities[v] = uint32(cluster - cocluster.None)
	}
	for cluster := cocluster.None; cluster < len(side.Sizes); cluster++ {
		column.Labels = append(column.Labels, strconv.Itoa(cluster))
	}
	return column
}

// listsEmptyBlocks is false only for grids of over 2,000 clusters a side, whose
// full table could be far larger than the graph.
func listsEmptyBlocks(m *cocluster.Model) bool {
	return len(m.Sources.Sizes)*len(m.Targets.Sizes) <= 2000*2000
}

// eachBlock visits the rows of the block table in order.
func eachBlock(m *cocluster.Model, visit func(cocluster.Block)) {
	if !listsEmptyBlocks(m) {
		for _, b := range m.Blocks {
			visit(b)
		}
		return
	}
	rest := m.Blocks
	for source := range m.Sources.Sizes {
		for target := range m.Targets.Sizes {
			b := cocluster.Block{Source: source, Target: target}
			if len(rest) > 0 && rest[0].Source == source && rest[0].Target == target {
				b, rest = rest[0], rest[1:]
			}
			visit(b)
		}
	}
}

// writeBlocks writes the table of observed against expected arcs.
func writeBlocks(w io.Writer, m *cocluster.Model, format partition.Format) error {
	names := []string{"source_cluster", "target_cluster", "sources", "targets", "observed", "expected", "ratio"}
	verbs := []string{"%d", "%d", "%d", "%d", "%d", "%.10g", "%.6g"}
	separator := "\t"
	if format != partition.TSV {
		separator = ","
	}
	head, row, between, tail := strings.Join(names, separator), "\n"+strings.Join(verbs, separator), "", "\n"
	if format == partition.JSON {
		for i, name := range names {
			verbs[i] = strconv.Quote(name) + ":" + verbs[i]
		}
		head, row, between, tail = "[", "\n{"+strings.Join(verbs, separator)+"}", ",", "\n]\n"
	}

	out, before := bufio.NewWriter(w), "" // out keeps its first error for Flush
	_, _ = out.WriteString(head)
	eachBlock(m, func(b cocluster.Block) {
		expected := m.Expected(b.Source, b.Target)
		_, _ = out.WriteString(before)
		_, _ = fmt.Fprintf(out, row, b.Source, b.Target, m.Sources.Sizes[b.Source], m.Targets.Sizes[b.Target],
			b.Arcs, expected, float64(b.Arcs)/expected)
		before = between
	})
	_, _ = out.WriteString(tail)
	return out.Flush()
}

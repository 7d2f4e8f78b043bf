package groups

import (
	"strconv"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/engine/cocluster"
	"github.com/plouvain/plouvain/internal/files/records"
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

// listedBlocks returns the rows of the block table in order.
func listedBlocks(m *cocluster.Model) []cocluster.Block {
	if !listsEmptyBlocks(m) {
		return m.Blocks
	}
	targets := len(m.Targets.Sizes)
	blocks := make([]cocluster.Block, len(m.Sources.Sizes)*targets)
	for i := range blocks {
		blocks[i] = cocluster.Block{Source: i / targets, Target: i % targets}
	}
	for _, b := range m.Blocks {
		blocks[b.Source*targets+b.Target] = b
	}
	return blocks
}

// fillBlocks writes the table of observed against expected arcs, unless out is nil.
func fillBlocks(c *cli.Context, out *cli.Output, m *cocluster.Model) error {
	if out == nil {
		return nil
	}
	if !listsEmptyBlocks(m) {
		cli.Note(c, "the grid is so large that the block table leaves out the blocks without arcs")
	}
	blocks := listedBlocks(m)
	expected := func(i int) float64 { return m.Expected(blocks[i].Source, blocks[i].Target) }
	return out.FillTable(c, len(blocks), []records.Column{
		records.Integers("source_cluster", func(i int) int { return blocks[i].Source }),
		records.Integers("target_cluster", func(i int) int { return blocks[i].Target }),
		records.Integers("sources", func(i int) int { return m.Sources.Sizes[blocks[i].Source] }),
		records.Integers("targets", func(i int) int { return m.Targets.Sizes[blocks[i].Target] }),
		records.Integers("observed", func(i int) int { return int(blocks[i].Arcs) }),
		records.Figures("expected", func(i int) float64 { return cli.Rounded(expected(i), 10) }),
		records.Figures("ratio", func(i int) float64 { return cli.Rounded(float64(blocks[i].Arcs)/expected(i), 6) }),
	})
}

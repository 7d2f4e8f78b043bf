package score

// The tables of score have a row for each community, for each vertex, or for each value of an attribute in a community.

import (
	"slices"
	"strconv"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/internal/files/records"
	"github.com/plouvain/plouvain/partition"
)

// tables lists the flags that ask for a table.
var tables = []struct {
	flag, usage string
	fill        func(*assessment, *cli.Context, *cli.Output) error
}{
	{"per-community", "write each community's size, weights, density, central members and more to `FILE`", (*assessment).fillCommunities},
	{"per-vertex", "write each vertex's share of weight inside its community, and its second community, to `FILE`", (*assessment).fillVertices},
	{"per-value", "write how often each value of --attributes occurs in each community to `FILE`", (*assessment).fillValues},
}

func tableFlags() (flags []cli.Flag) {
	for _, table := range tables {
		flags = append(flags, cli.FileFlag(table.flag, table.usage))
	}
	return append(flags, cli.FormulaGuardFlag())
}

func (a *assessment) nameColumn(heading string) records.Column {
	return records.Texts(heading, a.graph.Vertices(), a.graph.AppendName)
}

func (a *assessment) fillCommunities(c *cli.Context, out *cli.Output) error {
	profiles, err := partition.Profiles(c.Context, a.graph, a.cover, a.options.Threads)
	if err != nil {
		return err
	}
	measures, isText := a.measures.Communities, out.TableFormat() == partition.TSV || out.TableFormat() == partition.CSV
	columns := []records.Column{
		records.Labels("community", a.labels),
		records.Integers("size", func(i int) int { return measures[i].Size }),
		records.Figures("conductance", func(i int) float64 {
			if isText {
				return roundedScore(measures[i].Conductance)
			}
			return measures[i].Conductance
		}),
		records.Integers("pieces", func(i int) int { return measures[i].Pieces }),
		records.Booleans("strong", func(i int) bool { return a.strong[i] }),
		records.Figures("inside", func(i int) float64 { return profiles[i].Inside }),
		records.Figures("outside", func(i int) float64 { return profiles[i].Outside }),
	}
	if a.graph.Directed() {
		columns = append(columns,
			records.Figures("outside_in", func(i int) float64 { return profiles[i].In }),
			records.Figures("outside_out", func(i int) float64 { return profiles[i].Out }))
	}
	columns = append(columns, records.Figures("density", func(i int) float64 { return profiles[i].Density }))
	for rank, heading := range []string{"central", "central_2", "central_3"} {
		columns = append(columns, a.nameColumn(heading).Optional(func(i int) int {
			if rank >= len(profiles[i].Central) {
				return -1
			}
			return int(profiles[i].Central[rank])
		}))
	}
	if a.stability != nil {
		columns = append(columns, records.Figures("stability", func(i int) float64 { return a.stability.ofCommunity[i] }))
	}
	for _, column := range a.standoutColumns() {
		for slices.ContainsFunc(columns, func(other records.Column) bool { return other.Name == column.Name }) {
			column.Name = "attribute_" + column.Name
		}
		columns = append(columns, column)
	}
	return out.FillTable(c, len(profiles), columns)
}

// roundedScore returns the number that scoreText shows.
func roundedScore(value float64) float64 {
	rounded, err := strconv.ParseFloat(scoreText(value), 64)
	if err != nil { // it is undefined
		return value
	}
	return rounded
}

func (a *assessment) fillVertices(c *cli.Context, out *cli.Output) error {
	rows, err := partition.Placements(c.Context, a.graph, a.cover, a.options.Threads)
	if err != nil {
		return err
	}
	columns := []records.Column{a.nameColumn("vertex").Picked(func(i int) int { return int(rows[i].Vertex) })}
	if a.network.HasTime() {
		columns = append(columns, a.network.TimeColumn().Picked(func(i int) int {
			_, window := a.network.At(int(rows[i].Vertex))
			return window
		}))
	}
	return out.FillTable(c, len(rows), append(columns,
		records.Labels("community", a.labels).Picked(func(i int) int { return int(rows[i].Community) }),
		records.Figures("share_inside", func(i int) float64 { return rows[i].ShareInside }),
		records.Labels("second", a.labels).Optional(func(i int) int { return rows[i].Second }),
		records.Figures("share_second", func(i int) float64 { return rows[i].ShareSecond }),
	))
}

func (a *assessment) fillValues(c *cli.Context, out *cli.Output) error {
	rows := a.valueCounts
	return out.FillTable(c, len(rows), []records.Column{
		records.Labels("community", a.labels).Picked(func(i int) int { return rows[i].Community }),
		records.Texts("attribute", len(rows), func(dst []byte, i int) []byte { return append(dst, rows[i].Attribute...) }),
		records.Texts("value", len(rows), func(dst []byte, i int) []byte { return append(dst, rows[i].Value...) }),
		records.Integers("count", func(i int) int { return rows[i].Count }),
		records.Integers("known", func(i int) int { return rows[i].Known }),
		records.Figures("share", func(i int) float64 { return rows[i].Share() }),
		records.Integers("graph_count", func(i int) int { return rows[i].GraphCount }),
		records.Integers("graph_known", func(i int) int { return rows[i].GraphKnown }),
		records.Figures("graph_share", func(i int) float64 { return rows[i].GraphShare() }),
		records.Floats("p_value", func(i int) float64 { return rows[i].PValue }),
		records.Booleans("stands_out", func(i int) bool { return rows[i].StandsOut }),
	})
}

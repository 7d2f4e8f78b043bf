package score

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/cmd/plouvain/internal/copies"
	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/files/records"
	"github.com/plouvain/plouvain/internal/files/table"
	"github.com/plouvain/plouvain/partition"
)

const (
	// listedValues is how many values of an attribute sum a community up. --per-value has them all.
	listedValues = 3
	// listedCommunities is how many communities the text shows, so that it fits a few screens.
	listedCommunities = 20
)

// loadAttributes returns the attributes of the graph's vertices. With --time, a row of the table
// holds for all the copies of its vertex.
func (a *assessment) loadAttributes(c *cli.Context) ([]partition.Attribute, error) {
	if !a.network.HasTime() || !c.IsSet("attributes") {
		return cli.LoadAttributes(c, a.graph)
	}
	copied := copies.Of(a.network.Network)
	named, _, err := csr.Build(c.Context, nil, csr.Options{Vertices: len(copied.First), Names: copied.Names(a.graph)})
	if err != nil {
		return nil, err
	}
	attributes, err := cli.LoadAttributes(c, named)
	return copies.PickAttributes(attributes, copied.Vertex), err
}

// countValues fills a.valueCounts, and tells of the attributes that have no counts. With --time it counts
// a vertex once, or the same person in a hundred windows would pass for a hundred pieces of evidence.
func (a *assessment) countValues(c *cli.Context) (err error) {
	cover, attributes := a.cover, a.attributes
	if a.network.HasTime() && attributes != nil {
		copied := copies.Of(a.network.Network)
		cover, attributes = copied.Cover(cover), copies.PickAttributes(attributes, copied.First)
	}
	a.valueCounts, err = partition.CountValues(c.Context, cover, attributes, a.options.Threads)
	if err != nil {
		return err
	}
	var unused []string
	for _, attribute := range a.attributes {
		if !a.isCounted(attribute) {
			unused = append(unused, table.Quote(attribute.Name))
		}
	}
	if unused != nil {
		cli.Note(c, "no two members share a value of %s, so none can stand out", cli.Either(unused))
	}
	return nil
}

func (a *assessment) isCounted(attribute partition.Attribute) bool {
	return slices.ContainsFunc(a.valueCounts, func(count partition.ValueCount) bool { return count.Attribute == attribute.Name })
}

// standouts returns the values that stand out in each community, as lists of one attribute each.
func (a *assessment) standouts() (lists [][]partition.ValueCount) {
	for _, count := range a.valueCounts {
		last := len(lists) - 1
		switch {
		case !count.StandsOut:
		case last >= 0 && lists[last][0].Community == count.Community && lists[last][0].Attribute == count.Attribute:
			lists[last] = append(lists[last], count)
		default:
			lists = append(lists, []partition.ValueCount{count})
		}
	}
	return lists
}

// standoutColumns returns two columns of communities for each attribute: the value
// that stands out most, and the first few with their counts.
func (a *assessment) standoutColumns() (columns []records.Column) {
	lists := a.standouts()
	for _, attribute := range a.attributes {
		if !a.isCounted(attribute) {
			continue
		}
		values, summaries := []string{""}, []string{""} // an empty first item keeps a column text even if nothing stands out
		items := slices.Repeat([]int{-1}, len(a.cover))
		for _, list := range lists {
			if list[0].Attribute == attribute.Name {
				items[list[0].Community] = len(values)
				values, summaries = append(values, list[0].Value), append(summaries, summariseValues(list))
			}
		}
		column := func(heading string, texts []string) records.Column {
			return records.Texts(heading, len(texts), func(dst []byte, i int) []byte { return append(dst, texts[i]...) }).
				Optional(func(community int) int { return items[community] })
		}
		columns = append(columns, column(attribute.Name, values), column(attribute.Name+"_counts", summaries))
	}
	return columns
}

func summariseValues(list []partition.ValueCount) string {
	var parts []string
	for _, v := range list[:min(len(list), listedValues)] {
		parts = append(parts, fmt.Sprintf("%s: %d of %d (graph %d of %d)", v.Value, v.Count, v.Known, v.GraphCount, v.GraphKnown))
	}
	if len(list) > listedValues {
		parts = append(parts, fmt.Sprintf("%d more", len(list)-listedValues))
	}
	return strings.Join(parts, "; ")
}

// standoutText lists, for below the figures, the values that stand out in the largest communities that have any.
func (a *assessment) standoutText() string {
	if a.attributes == nil {
		return ""
	}
	lists := a.standouts()
	if lists == nil {
		return "\nNo value is more common in a community than chance explains.\n"
	}
	lines := []string{"community\tattribute\tvalue\tin the community\tin the graph"}
	communities, unlisted := 0, 0
	for i, list := range lists {
		if i == 0 || list[0].Community != lists[i-1][0].Community {
			communities++
		}
		for rank, v := range list {
			if communities > listedCommunities || rank >= listedValues {
				unlisted++
				continue
			}
			lines = append(lines, fmt.Sprintf("%s\t%s\t%s\t%d of %d (%.3g%%)\t%d of %d (%.3g%%)", printable(a.labels[v.Community]), printable(v.Attribute),
				printable(v.Value), v.Count, v.Known, 100*v.Share(), v.GraphCount, v.GraphKnown, 100*v.GraphShare()))
		}
	}
	if unlisted > 0 {
		lines = append(lines, cli.Counted(unlisted, "more value stands", "more values stand")+" out; --per-value FILE lists all.")
	}
	return "\n" + cli.Aligned(lines) + "\n"
}

// printable quotes a user's text if it could break a line or steer the terminal.
func printable(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return !strconv.IsGraphic(r) }) {
		return strconv.Quote(text)
	}
	return text
}

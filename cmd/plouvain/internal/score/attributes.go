package score

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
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

// countValues fills a.valueCounts, and tells of the attributes that have no counts.
func (a *assessment) countValues(c *cli.Context) (err error) {
	cover, attributes := a.withoutCopies()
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
		values, summaries := []string{""}, []string{""} // which keeps the columns text, even if nothing stands out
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

// writeStandouts lists, below the figures, the values that stand out in the largest communities that have any.
func (a *assessment) writeStandouts(w io.Writer) error {
	if a.attributes == nil {
		return nil
	}
	lists := a.standouts()
	if lists == nil {
		_, err := io.WriteString(w, "\nNo value is more common in a community than chance explains.\n")
		return err
	}
	var text strings.Builder
	text.WriteString("\ncommunity\tattribute\tvalue\tin the community\tin the graph\n")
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
			fmt.Fprintf(&text, "%s\t%s\t%s\t%d of %d (%.3g%%)\t%d of %d (%.3g%%)\n", printable(a.labels[v.Community]), printable(v.Attribute),
				printable(v.Value), v.Count, v.Known, 100*v.Share(), v.GraphCount, v.GraphKnown, 100*v.GraphShare())
		}
	}
	if unlisted > 0 {
		fmt.Fprintf(&text, "%s out; --per-value FILE lists all.\n", cli.Counted(unlisted, "more value stands", "more values stand"))
	}
	aligned := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if _, err := io.WriteString(aligned, text.String()); err != nil {
		return err
	}
	return aligned.Flush()
}

// printable quotes a user's text if it could break a line or steer the terminal.
func printable(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return !strconv.IsGraphic(r) }) {
		return strconv.Quote(text)
	}
	return text
}

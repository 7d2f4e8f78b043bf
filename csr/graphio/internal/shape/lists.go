package shape

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr/graphio/internal/naming"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/files/table"
)

// networkxHeading is the second line of the comment that networkx puts above an adjacency list.
var networkxHeading = regexp.MustCompile(`(?m)^# GMT \w{3} \w{3} `)

// listEvidence returns the signs of an adjacency list, if any, and whether they settle it.
func (d *decider) listEvidence() (evidence string, sure bool) {
	rows := d.guess.Rows
	switch {
	case networkxHeading.MatchString(Comments(d.Sample)):
		return "the comment on top is that of networkx's adjacency lists", true
	case len(rows) > 1 && openWithColons(rows):
		return "every row opens with a name and a colon", true
	}
	body := rows[max(d.guess.Titles(), min(1, len(rows)-1)):] // past a title, a header or a count line
	heads := profile(body, 0)
	if evidence := packedEvidence(body, heads); evidence != "" {
		d.Packed = true
		return evidence, true
	}
	if heads.counts[cellAt(rows[0], 1)] > 0 && countLineValues(rows[0].Fields) == nil && (heads.kind == words || numeral.IsInteger(rows[0].Fields[0])) {
		body, heads = rows, profile(rows, 0)
	}
	lists := surveyLists(body, heads)
	if d.Extension() == ".adjlist" && lists.names && heads.neverRepeats() {
		return "the file's name ends in .adjlist", true
	}
	// A row or two of another width are more likely damage, or edges that lack a weight.
	ragged := lists.irregular >= 2 && 50*lists.irregular >= len(body) || lists.widths[1] >= 2
	switch {
	case !lists.names:
	case heads.neverRepeats() && ragged && (lists.widest > 3 || lists.widest == 3 && (lists.narrowest == 1 || heads.kind == words)):
		return "the rows differ in length, and no vertex opens two of them", true
	case heads.neverRepeats() && lists.irregular >= 2 && lists.widest == 3 && lists.ascending:
		return "the rows differ in length, and no vertex opens two of them", false
	case ragged && lists.widest > 4 && len(lists.widths) > 3:
		if heads.kind == words && d.Separator == table.Blanks {
			return "the rows differ in length (if that is because names hold spaces, separate the columns with tabs)", false
		}
		return "the rows differ in length", false
	case heads.neverRepeats() && len(body) >= fewRows && lists.narrowest > 3 && neighbourColumns(body, lists.narrowest):
		return "no vertex opens two rows, and the other columns all hold like names", false
	}
	return "", false
}

// packedEvidence returns the sign that the second of two columns holds lists such as "a,b,c", or "".
func packedEvidence(rows []table.Row, heads *column) string {
	lists := 0
	for _, row := range rows {
		if len(row.Fields) > 2 {
			return ""
		}
		names := Unpack(cellAt(row, 1))
		if len(names) > 1 && (slices.ContainsFunc(names, func(name string) bool { return heads.counts[name] > 0 }) ||
			len(names) > 2 && heads.kind == wholeNumbers && numeral.ParseCounts(names) != nil) {
			lists++
		}
	}
	if lists < 2 || 10*lists < len(rows) || !heads.neverRepeats() {
		return ""
	}
	return "no vertex opens two rows, and column 2 holds lists of them"
}

// Unpack splits a cell such as a,b,c or ['a', 'b'] into names.
func Unpack(cell string) []string {
	names := strings.Split(strings.Trim(cell, "[]{}"), ",")
	for i, name := range names {
		names[i] = strings.Trim(name, ` '"`)
	}
	return names
}

// isTriangle reports whether the rows are the lower half of a matrix, without the other's cells.
func isTriangle(rows []table.Row) bool {
	for i, row := range rows {
		if len(row.Fields) != len(rows[0].Fields)+i || !table.IsNumber(row.Fields[len(row.Fields)-1]) && i > 0 {
			return false
		}
	}
	last := rows[len(rows)-1].Fields[1:]
	_, repeats := naming.Repeated(last)
	return len(rows) > 3 && (repeats || numeral.ParseCounts(last) == nil)
}

func openWithColons(rows []table.Row) bool {
	return allCells(rows, 0, func(cell string) bool { return strings.HasSuffix(cell, ":") })
}

// rowLengths is how rows would do as lists of neighbours.
type rowLengths struct {
	widths            map[int]int // the number of rows of each
	narrowest, widest int
	irregular         int  // rows that differ from the most common width
	names             bool // the cells after the second look like names of vertices
	ascending         bool // each row's neighbours are whole numbers in order
}

func surveyLists(rows []table.Row, heads *column) rowLengths {
	lists := rowLengths{widths: map[int]int{}, narrowest: math.MaxInt, names: true, ascending: heads.kind == wholeNumbers}
	later, recurring, common := 0, 0, 0
	for _, row := range rows {
		width := len(row.Fields)
		lists.widths[width]++
		common = max(common, lists.widths[width])
		lists.narrowest, lists.widest = min(lists.narrowest, width), max(lists.widest, width)
		for i := 2; i < width; i++ {
			cell, before := row.Fields[i], row.Fields[i-1]
			if later++; heads.counts[cell] > 0 {
				recurring++
			}
			lists.names = lists.names && cell != "" && cell[0] != '{' && before != "" && (heads.kind != wholeNumbers || numeral.IsInteger(cell))
			lists.ascending = lists.ascending && cmp.Or(cmp.Compare(len(before), len(cell)), cmp.Compare(before, cell)) < 0
		}
	}
	lists.irregular = len(rows) - common
	if heads.kind != wholeNumbers && len(lists.widths) < manyWidths {
		lists.names = lists.names && (later == 0 || recurring > 0 && 100*recurring >= later)
	}
	return lists
}

// manyWidths is more widths than edges have whose names hold spaces, so that
// words need not recur to count as names.
const manyWidths = 10

// neighbourColumns reports whether the columns after the first are all like the second.
func neighbourColumns(rows []table.Row, width int) bool {
	second := profile(rows, 1)
	if second.rising && second.recurs() {
		return false // the rows are sorted by it
	}
	for _, at := range []int{2, 3, width - 1} {
		if other := profile(rows, at); !couldBeEnds(second, other) || loops(second, other) > 0 || !alike(second, other) {
			return false
		}
	}
	return true
}

// listWords name the second column of an adjacency list.
var listWords = []string{"neighbours", "neighbors", "friends", "targets", "links"}

func (d *decider) planList() error {
	rows, titles := d.guess.Rows, 0
	numbered := func(row table.Row) bool { return numeral.IsInteger(strings.TrimSuffix(row.Fields[0], ":")) }
	if first := slices.IndexFunc(rows, numbered); first > 0 && first <= table.MaxTitles && !d.NoHeader &&
		len(rows) > 2*first && !slices.ContainsFunc(rows[first:], func(row table.Row) bool { return !numbered(row) }) {
		titles = first
	}
	header := titles == 0 && (d.HasHeader || !d.NoHeader && slices.Contains(listWords, columnKey(cellAt(rows[0], 1))))
	d.Packed = d.Packed || packedEvidence(rows, profile(rows, 0)) != ""
	rows = d.dropTitles(titles)
	if at := slices.IndexFunc(rows, func(row table.Row) bool { return strings.HasPrefix(cellAt(row, 1), "{") }); at >= 0 {
		return d.refuse(rows[at], "networkx's multiline adjacency lists cannot be read; save the graph with write_edgelist or write_gml")
	}
	d.Colons, d.NoBareWords = openWithColons(rows), !hasBareWords(rows[min(1, len(rows)-1):], 0)
	d.Kind, d.Layout.Source, d.Layout.Target = AdjacencyList, "column 1", "the other columns"
	if d.TagWidth > 0 && d.Separator == table.Blanks {
		d.TagWidth = 0 // TagWidth tells #tag from a comment by the row's width, and lists have any width
	}
	if d.detected {
		d.Notef("each row was taken as a vertex and its neighbours; --source 1 --target 2 reads one edge from each")
	}
	d.startAt(rows[0], header)
	return nil
}

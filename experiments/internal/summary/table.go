package summary

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// table is a section of the report. Its first row is the header.
type table struct {
	title, caption string
	rows           [][]string
}

// unknown stands for a figure that was not measured.
const unknown = "-"

// writeMarkdown writes aligned columns, which also read well in a terminal. It
// leaves out a column that has no figure, and a table that has no row.
func (t table) writeMarkdown(out *strings.Builder) {
	if len(t.rows) < 2 {
		return
	}
	lines := make([]string, len(t.rows)+1)
	for column := range t.rows[0] {
		if !slices.ContainsFunc(t.rows[1:], func(row []string) bool { return row[column] != unknown }) {
			continue
		}
		cells, width := []string{}, len("---")
		for _, row := range t.rows {
			cell := strings.ReplaceAll(row[column], "|", `\|`)
			cells, width = append(cells, cell), max(width, utf8.RuneCountInString(cell))
		}
		for i, cell := range slices.Insert(cells, 1, strings.Repeat("-", width)) {
			lines[i] += fmt.Sprintf("| %-*s ", width, cell)
		}
	}
	fmt.Fprintf(out, "\n## %s\n\n%s\n\n%s|\n", t.title, t.caption, strings.Join(lines, "|\n"))
}

// fixed prints x with a number of decimals.
func fixed(x float64, decimals int) string {
	if !finite(x) {
		return unknown
	}
	if math.Round(x*math.Pow10(decimals)) == 0 {
		x = 0 // not -0.00
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

// Brief prints x with three significant digits and no exponent.
func Brief(x float64) string {
	if x == 0 || !finite(x) {
		return fixed(x, 0)
	}
	return fixed(x, max(0, 2-int(math.Floor(math.Log10(math.Abs(x))))))
}

// difference prints a difference in modularity, with its sign.
func difference(x float64) string {
	text := fixed(x, 4)
	if text[0] != '-' {
		return "+" + text
	}
	return text
}

func percent(share float64) string {
	if !finite(share) {
		return unknown
	}
	return fixed(100*share, 1) + "%"
}

func between(low, high string) string {
	if low == high {
		return unknown
	}
	return low + " to " + high
}
